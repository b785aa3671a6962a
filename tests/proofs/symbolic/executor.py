"""Runs a function on all inputs at once. Both sides of a branch are followed, and merged where they
meet, so the result is one term and the solver is not asked on the way."""
import itertools
from dataclasses import dataclass, field
from typing import Callable, Hashable

from . import terms
from .ir import POINTER, Function, Instruction, Module
from .memory import Array, Memory
from .paths import Path, merge
from .terms import Term, Unmodelled
from .values import Piece, Value, as_bytes, choose_value, cut, pointer_to, unwritten

# Stands in for a function about which the result that it gives has been proved.
Contract = Callable[["Executor", Path, list[Value]], Value]


@dataclass
class Frame:
    function: Function
    registers: dict[str, Value]
    arrivals: dict[str, list[Path]] = field(default_factory=dict)  # at blocks still to run
    locals: list[int] = field(default_factory=list)

    def raw(self, operand: Value) -> Value:
        return self.registers[operand] if isinstance(operand, str) else operand


class Executor(Memory):
    def __init__(self, module: Module, arrays: dict[tuple[Hashable, int], Array]):
        super().__init__(module, arrays)
        self.contracts: dict[str, Contract] = {}
        self.fresh_blocks = itertools.count()

    def call(self, path: Path, name: str, arguments: list[Value]) -> Value:
        """Returns the function's result, and leaves the memory after it in `path`."""
        if name in self.contracts:
            return self.contracts[name](self, path, arguments)
        function = self.module.function("@" + name)
        if len(arguments) != len(function.parameters):
            raise Unmodelled(f"a call of {name} with {len(arguments)} arguments")
        caller, self.function = self.function, name
        frame = Frame(function, dict(zip(function.parameters, arguments)))
        frame.arrivals[next(iter(function.blocks))] = [Path(path.guard, path.memory)]
        returns = []
        for label, block in function.blocks.items():
            if label in frame.arrivals:
                here = merge(frame.arrivals.pop(label), len(path.guard))
                self.run_block(frame, here, label, block)
                if block[-1].opcode == "ret":
                    returns.append((here, [frame.raw(value) for value in block[-1].operands]))
        if frame.arrivals or len(returns) != 1:
            raise Unmodelled(f"a loop, or not exactly one return, in {name}")
        # Every path that did not get here ended in a hazard, so the caller's guard holds again.
        end, results = returns[0]
        path.memory = end.memory
        for local in frame.locals:
            del path.memory[local]
        self.function = caller
        return results[0] if results else None

    def run_block(self, frame: Frame, path: Path, label: str, block: list[Instruction]) -> None:
        for instruction in block[:-1]:
            handler = HANDLERS.get(instruction.opcode, Executor.arithmetic)
            frame.registers[instruction.result] = handler(self, frame, path, instruction)
        exits = self.exits(frame, path, block[-1])
        for target, condition in exits:
            onward = path.fork(condition) if len(exits) > 1 else path
            onward.phis = {
                phi.result: (self.use(onward, frame.raw(phi.operands[phi.labels.index(label)])),
                             phi.type.width)
                for phi in frame.function.blocks[target] if phi.opcode == "phi"}
            frame.arrivals.setdefault(target, []).append(onward)

    def exits(self, frame: Frame, path: Path, last: Instruction) -> list[tuple[str, Term]]:
        if last.opcode == "unreachable":
            self.forbid(path, "unreachable code")
        if last.opcode not in ("br", "switch"):
            return []
        if not last.operands:
            return [(last.labels[0], 1)]
        value, *cases = self.operands(frame, path, last)
        if last.opcode == "br":
            conditions = [value, terms.negation(value)]
        else:
            hits = [terms.apply("eq", value, case, last.types[0].width) for case in cases]
            conditions = [terms.conjunction(map(terms.negation, hits)), *hits]
        return [(label, condition) for label, condition in zip(last.labels, conditions)
                if not terms.known(condition) or condition]

    def operands(self, frame: Frame, path: Path, instruction: Instruction) -> list[Value]:
        return [self.use(path, frame.raw(operand)) for operand in instruction.operands]

    def arithmetic(self, frame: Frame, path: Path, instruction: Instruction) -> Value:
        a, b = self.operands(frame, path, instruction)
        name, width = instruction.opcode, instruction.types[0].width
        if not width:
            raise Unmodelled(f"{name} on something other than an integer")
        if name == "icmp":
            return terms.apply(instruction.words[0], a, b, width)
        for what, condition in terms.undefined_when(name, instruction.words, a, b, width):
            self.forbid(path, what, condition)
            if terms.known(condition) and condition:
                return 0
        return terms.apply(name, a, b, width)

    def cast(self, frame: Frame, path: Path, instruction: Instruction) -> Value:
        value, = self.operands(frame, path, instruction)
        source, target = instruction.types[0], instruction.type
        if instruction.opcode == "trunc":
            return terms.extract(value, 0, target.width)
        if instruction.opcode != "bitcast":
            return terms.extend(value, source.width, target.width, instruction.opcode == "sext")
        if source != POINTER or target != POINTER:
            raise Unmodelled("a bitcast of something other than a pointer")
        return value

    def select(self, frame: Frame, path: Path, instruction: Instruction) -> Value:
        condition, then, otherwise = self.operands(frame, path, instruction)
        return choose_value(condition, then, otherwise, instruction.types[1].width)

    def phi(self, frame: Frame, path: Path, instruction: Instruction) -> Value:
        return path.phis[instruction.result][0]

    def extractvalue(self, frame: Frame, path: Path, instruction: Instruction) -> Value:
        whole, index = map(frame.raw, instruction.operands)
        kind = instruction.types[0]
        offset, member = kind.member(index)
        return cut(as_bytes(whole, kind.size), offset, member.size)

    def alloca(self, frame: Frame, path: Path, instruction: Instruction) -> Value:
        if instruction.operands:
            raise Unmodelled("a local of variable size")
        frame.locals.append(next(self.fresh_blocks))
        path.memory[frame.locals[-1]] = unwritten(instruction.type.size)
        return pointer_to(frame.locals[-1])

    def getelementptr(self, frame: Frame, path: Path, instruction: Instruction) -> Value:
        pointer, *indices = self.operands(frame, path, instruction)
        return self.index(path, pointer, instruction.type,
                          [terms.extend(index, kind.width, 64, True) if kind.width < 64 else index
                           for index, kind in zip(indices, instruction.types[1:])])

    def load_value(self, frame: Frame, path: Path, instruction: Instruction) -> Value:
        pointer, = self.operands(frame, path, instruction)
        data = self.load(path, pointer, instruction.type.size)
        if instruction.type.width == 1:
            return terms.extract(self.use(path, data), 0, 1)
        is_plain = len(data) == 1 and terms.known(data[0].written) and data[0].written
        return data[0].value if is_plain else data

    def store_value(self, frame: Frame, path: Path, instruction: Instruction) -> None:
        value, pointer = map(frame.raw, instruction.operands)
        if instruction.types[0].width == 1:
            value = terms.extend(value, 1, 8, False)
        self.store(path, self.use(path, pointer), as_bytes(value, instruction.types[0].size))

    def call_function(self, frame: Frame, path: Path, instruction: Instruction) -> Value:
        name = instruction.words[0]
        if name.startswith("@llvm."):
            return self.intrinsic(path, name.split(".")[1], instruction.type.width,
                                  self.operands(frame, path, instruction))
        if not name.startswith("@"):
            raise Unmodelled("a call through a pointer")
        return self.call(path, name[1:], [frame.raw(value) for value in instruction.operands])

    def intrinsic(self, path: Path, name: str, width: int, arguments: list[Value]) -> Value:
        if name in ("memcpy", "memset") and terms.known(arguments[2]):
            target, source, size = arguments[:3]
            return self.store(path, target, self.load(path, source, size) if name == "memcpy"
                              else (Piece(source, 1),) * size)
        if name in ("ctlz", "cttz"):
            self.forbid(path, f"{name} of zero", arguments[1],
                        terms.apply("eq", arguments[0], 0, width))
        if name in ("ctlz", "cttz", "ctpop"):
            return terms.count_bits(name, arguments[0], width)
        if name == "bswap":
            return terms.swap_bytes(arguments[0], width)
        if name == "ubsantrap":
            return self.forbid(path, "shift out of range")  # the one check that clang is asked for
        raise Unmodelled(f"the intrinsic llvm.{name}")


HANDLERS: dict[str, Callable[[Executor, Frame, Path, Instruction], Value]] = {
    "alloca": Executor.alloca,
    "bitcast": Executor.cast,
    "call": Executor.call_function,
    "extractvalue": Executor.extractvalue,
    "getelementptr": Executor.getelementptr,
    "load": Executor.load_value,
    "phi": Executor.phi,
    "select": Executor.select,
    "sext": Executor.cast,
    "store": Executor.store_value,
    "trunc": Executor.cast,
    "zext": Executor.cast,
}
