"""Pointers, and values as they lie in memory."""
from dataclasses import dataclass
from typing import Any, Hashable, NamedTuple

from . import terms
from .terms import Term, Unmodelled


class Place(NamedTuple):
    """An offset into a block, or with `element` an element of a block that is a Z3 array."""
    block: Hashable
    offset: int
    element: Term = None


@dataclass(frozen=True, eq=False)
class Pointer:
    """The places that it may point to, each with its condition. Exactly one condition holds."""
    targets: tuple[tuple[Term, Place], ...]


def pointer_to(block: Hashable, offset: int = 0) -> Pointer:
    return Pointer(((1, Place(block, offset)),))


def moved(pointer: Pointer, distance: int) -> Pointer:
    if not distance:
        return pointer
    return Pointer(tuple((when, Place(place.block, place.offset + distance, place.element))
                         for when, place in pointer.targets))


class Piece(NamedTuple):
    """Successive bytes that hold one value, if `written` holds."""
    value: Any
    size: int
    written: Term = 1


# Structures travel in this form, so that their known fields stay known and their padding unread.
Bytes = tuple[Piece, ...]

# A term, a Pointer or Bytes.
Value = Any


def unwritten(size: int) -> Bytes:
    return (Piece(0, size, 0),)


def as_bytes(value: Value, size: int) -> Bytes:
    return value if isinstance(value, tuple) else (Piece(value, size),)


def size_of(data: Bytes) -> int:
    return sum(piece.size for piece in data)


def cut(data: Bytes, start: int, size: int) -> Bytes:
    pieces = []
    for piece in data:
        low, high = max(start, 0), min(start + size, piece.size)
        if high - low == piece.size:
            pieces.append(piece)
        elif low < high:
            if isinstance(piece.value, Pointer):
                raise Unmodelled("part of a pointer")
            pieces.append(Piece(terms.extract(piece.value, 8 * low, 8 * (high - low)), high - low,
                                piece.written))
        start -= piece.size
    return tuple(pieces)


def overwrite(data: Bytes, start: int, new: Bytes) -> Bytes:
    end = start + size_of(new)
    return cut(data, 0, start) + new + cut(data, end, size_of(data) - end)


def join(data: Bytes) -> Value:
    """The little-endian value of the bytes, whether or not they were written."""
    value, size = data[0].value, data[0].size
    for piece in data[1:]:
        if isinstance(value, Pointer) or isinstance(piece.value, Pointer):
            raise Unmodelled("a pointer read as an integer")
        value = terms.concatenate(piece.value, 8 * piece.size, value, 8 * size)
        size += piece.size
    return value


def choose_value(condition: Term, then: Value, otherwise: Value, width: int) -> Value:
    if isinstance(then, Pointer) != isinstance(otherwise, Pointer):
        raise Unmodelled("a choice between a pointer and an integer")
    if not isinstance(then, Pointer) or then is otherwise:
        return terms.choose(condition, then, otherwise, width)
    sides = ((condition, then), (terms.negation(condition), otherwise))
    return Pointer(tuple((terms.conjunction([side, when]), place)
                         for side, pointer in sides for when, place in pointer.targets))


def choose_piece(condition: Term, then: Piece, otherwise: Piece) -> Piece:
    written = terms.choose(condition, then.written, otherwise.written, 1)
    for blank, other in ((then, otherwise), (otherwise, then)):
        if terms.known(blank.written) and not blank.written:
            return Piece(other.value, other.size, written)
    return Piece(choose_value(condition, then.value, otherwise.value, 8 * then.size), then.size,
                 written)


def choose_bytes(condition: Term, then: Bytes, otherwise: Bytes) -> Bytes:
    pieces = []
    while then:
        size = min(then[0].size, otherwise[0].size)
        left, right = cut(then[:1], 0, size)[0], cut(otherwise[:1], 0, size)[0]
        pieces.append(left if left is right else choose_piece(condition, left, right))
        then = cut(then[:1], size, then[0].size) + then[1:]
        otherwise = cut(otherwise[:1], size, otherwise[0].size) + otherwise[1:]
    return tuple(pieces)
