"""Loads, stores and address arithmetic, each with the check that it stays inside its object."""
from dataclasses import dataclass
from typing import Hashable, NamedTuple

import z3

from . import terms
from .ir import Module, Type
from .paths import Path
from .terms import Term, Unmodelled
from .values import (Bytes, Piece, Place, Pointer, Value, choose_bytes, cut, join, moved,
                     overwrite, size_of, unwritten)


class Hazard(NamedTuple):
    """Something that must never happen, and the condition under which it does."""
    what: str
    condition: Term


@dataclass(frozen=True)
class Array:
    """An array inside a block that is kept as a Z3 array, and so is a block of its own."""
    name: str
    index_width: int  # it has 2^index_width elements
    element_size: int


class Memory:
    def __init__(self, module: Module, arrays: dict[tuple[Hashable, int], Array]):
        self.module = module
        self.arrays = arrays  # by the block and offset at which each lies
        self.hazards: list[Hazard] = []
        self.function = ""

    def forbid(self, path: Path, what: str, *conditions: Term) -> None:
        condition = terms.conjunction([*conditions, *path.guard])
        if not terms.known(condition) or condition:
            self.hazards.append(Hazard(f"{what} in {self.function}", condition))

    def use(self, path: Path, value: Value) -> Value:
        """The value as a term or a pointer, which it is only if all its bytes were written."""
        if not isinstance(value, tuple):
            return value
        for piece in value:
            self.forbid(path, "use of an uninitialised value", terms.negation(piece.written))
        return join(value)

    def index(self, path: Path, pointer: Pointer, kind: Type, indices: list[Term]) -> Pointer:
        """getelementptr, with 64-bit indices."""
        if not terms.known(indices[0]):
            raise Unmodelled("pointer arithmetic with an unknown distance")
        pointer = moved(pointer, terms.signed(indices[0], 64) * kind.size)
        for index in indices[1:]:
            if kind.element:
                pointer, kind = self.element(path, pointer, kind, index), kind.element
            else:
                offset, kind = kind.fields[index]
                pointer = moved(pointer, offset)
        return pointer

    def element(self, path: Path, pointer: Pointer, kind: Type, index: Term) -> Pointer:
        assert kind.element
        targets = []
        for when, place in pointer.targets:
            array = self.arrays.get((place.block, place.offset))
            length = 1 << array.index_width if array else kind.length
            self.forbid(path, "index out of bounds", when, terms.apply("uge", index, length, 64))
            if array:
                targets.append((when, Place(array, 0, index)))
                continue
            for value in [index] if terms.known(index) else range(length):
                targets.append((terms.conjunction([when, terms.apply("eq", index, value, 64)]),
                                Place(place.block, place.offset + value * kind.element.size)))
        return Pointer(tuple(targets))

    def load(self, path: Path, pointer: Pointer, size: int) -> Bytes:
        if len(pointer.targets) == 1:
            return self.load_from(path, *pointer.targets[0], size)
        # Many rows of a table hold the same value, which then needs only one choice.
        found: dict[Hashable, tuple[Bytes, list[Term]]] = {}
        for when, place in pointer.targets:
            data = self.load_from(path, when, place, size)
            is_known = all(terms.known(p.value) and terms.known(p.written) for p in data)
            found.setdefault(data if is_known else len(found), (data, []))[1].append(when)
        *others, (result, _) = sorted(found.values(), key=lambda entry: len(entry[1]))
        for data, conditions in others:
            result = choose_bytes(terms.disjunction(conditions), data, result)
        return result

    def load_from(self, path: Path, when: Term, place: Place, size: int) -> Bytes:
        block = place.block
        if isinstance(block, Array):
            return tuple(Piece(path.memory[block][index], block.element_size)
                         for index in self.elements(path, when, place, block, size))
        if block in path.memory:
            data = path.memory[block]
        elif isinstance(block, str):
            data = self.module.constant(block)
        else:
            data = ()  # a local of a function that has returned
        if not self.is_inside(path, when, place, data, size):
            return unwritten(size)
        return cut(data, place.offset, size)

    def store(self, path: Path, pointer: Pointer, new: Bytes) -> None:
        size = size_of(new)
        for when, place in pointer.targets:
            block, data = place.block, new
            if len(pointer.targets) > 1:
                data = choose_bytes(when, new, self.load_from(path, when, place, size))
            if isinstance(block, Array):
                step = block.element_size
                for count, index in enumerate(self.elements(path, when, place, block, size)):
                    value = terms.lift(self.use(path, cut(data, count * step, step)), 8 * step)
                    path.memory[block] = z3.Store(path.memory[block], index, value)
            elif self.is_inside(path, when, place, path.memory.get(block, ()), size):
                path.memory[block] = overwrite(path.memory[block], place.offset, data)

    def is_inside(self, path: Path, when: Term, place: Place, data: Bytes, size: int) -> bool:
        for (block, start), array in self.arrays.items():
            end = start + (array.element_size << array.index_width)
            if block == place.block and start - size < place.offset < end:
                raise Unmodelled(f"an access to {array.name} that is not by index")
        if 0 <= place.offset <= size_of(data) - size:
            return True
        self.forbid(path, "access outside any object", when)
        return False

    def elements(self, path: Path, when: Term, place: Place, array: Array, size: int) -> list[Term]:
        if place.offset or size % array.element_size:
            raise Unmodelled(f"an access to part of an element of {array.name}")
        count, width = size // array.element_size, array.index_width
        self.forbid(path, f"access past the end of {array.name}", when,
                    terms.apply("ugt", place.element, (1 << width) - count, 64))
        first = terms.lift(terms.extract(place.element, 0, width), width)
        return [first + distance if distance else first for distance in range(count)]
