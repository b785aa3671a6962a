"""The state of a hart, and the words in which the manual says how an instruction changes it."""
import z3

from ..symbolic.terms import Term
from .encodings import Operands

# Each part of the hart by its name: "x", "f" and "memory" are arrays, the others bit-vectors.
State = dict[str, Term]

MISALIGNED_FETCH, ILLEGAL, BREAKPOINT, MISALIGNED_LOAD, MISALIGNED_STORE = 0, 2, 3, 4, 6
ECALL_FROM_USER, ECALL_FROM_MACHINE = 8, 11
USER, MACHINE = 0, 3


def word(value: int) -> Term:
    return z3.BitVecVal(value, 32)


def read_bytes(memory: Term, address: Term, size: int) -> Term:
    """Memory is little-endian and circular."""
    parts = [memory[address + offset] for offset in reversed(range(size))]
    return z3.Concat(parts) if size > 1 else parts[0]


def write_bytes(memory: Term, address: Term, value: Term) -> Term:
    for offset in range(value.size() // 8):
        memory = z3.Store(memory, address + offset, z3.Extract(8 * offset + 7, 8 * offset, value))
    return memory


def well_formed(state: State) -> Term:
    modes = (state["csr.privilege"], z3.Extract(12, 11, state["csr.mstatus"]))
    flags = ("ms.stopped", "trap_misaligned", "reserved", "csr.msip")
    return z3.And(state["x"][0] == 0, z3.ULT(state["csr.frm"], 8), z3.ULT(state["csr.fflags"], 32),
                  *(z3.ULE(state[flag], 1) for flag in flags),
                  *(z3.Or(mode == USER, mode == MACHINE) for mode in modes))


class Step:
    """One instruction at work. It reads the state before it and writes the state after it."""

    def __init__(self, before: State, has: dict[str, Term], operands: Operands, length: int):
        self.before, self.has, self.operands = before, has, operands
        self.pc, self.imm = before["pc"], operands["imm"]
        self.next_pc = self.pc + length
        self.after = {**before, "pc": self.next_pc, "steps": before["steps"] + 1}
        self.exceptions: list[tuple[Term, Term, Term]] = []  # the first that applies is raised
        self.illegal: list[Term] = []
        self.access: dict[str, Term] = {"reads": z3.BoolVal(False), "writes": z3.BoolVal(False)}

    def number(self, operand: str) -> Term:
        return z3.Extract(4, 0, self.operands[operand])

    def x_number(self, operand: str) -> Term:
        self.illegal.append(z3.And(self.has["E"], z3.UGE(self.number(operand), 16)))
        return self.number(operand)

    @property
    def rs1(self) -> Term:
        return self.before["x"][self.x_number("rs1")]

    @property
    def rs2(self) -> Term:
        return self.before["x"][self.x_number("rs2")]

    def set_rd(self, value: Term) -> None:
        rd = self.x_number("rd")
        self.after["x"] = z3.If(rd == 0, self.before["x"], z3.Store(self.before["x"], rd, value))

    def raise_if(self, condition: Term, cause: Term, value: Term) -> None:
        self.exceptions.append((condition, cause, value))

    def is_misaligned_target(self, address: Term) -> Term:
        return address & z3.If(self.has["C"], word(1), word(3)) != 0

    def branch(self, taken: Term, target: Term) -> None:
        self.raise_if(z3.And(taken, self.is_misaligned_target(target)), MISALIGNED_FETCH, target)
        self.after["pc"] = z3.If(taken, target, self.next_pc)

    def check_alignment(self, address: Term, size: int, cause: int, atomic: bool) -> None:
        if size > 1:
            traps = z3.Or(atomic, self.before["trap_misaligned"] == 1)
            self.raise_if(z3.And(traps, z3.URem(address, size) != 0), cause, address)

    def load(self, address: Term, size: int, atomic: bool = False,
             cause: int = MISALIGNED_LOAD) -> Term:
        self.check_alignment(address, size, cause, atomic)
        self.access.update(reads=z3.BoolVal(True), address=address, size=word(size))
        return read_bytes(self.before["memory"], address, size)

    def store(self, address: Term, value: Term, atomic: bool = False, when: Term = True) -> None:
        self.check_alignment(address, value.size() // 8, MISALIGNED_STORE, atomic)
        self.access.update(writes=z3.And(when), address=address, size=word(value.size() // 8))
        memory = self.before["memory"]
        self.after["memory"] = z3.If(when, write_bytes(memory, address, value), memory)

    def use_fpu(self) -> None:
        self.illegal.append(z3.Extract(14, 13, self.before["csr.mstatus"]) == 0)

    def f(self, operand: str, width: int) -> Term:
        self.use_fpu()
        return z3.Extract(width - 1, 0, self.before["f"][self.number(operand)])

    def set_fd(self, value: Term) -> None:
        """A single is NaN-boxed, and mstatus.FS becomes Dirty."""
        self.use_fpu()
        boxed = z3.Concat(word(-1), value) if value.size() == 32 else value
        self.after["f"] = z3.Store(self.before["f"], self.number("rd"), boxed)
        self.after["csr.mstatus"] = self.before["csr.mstatus"] | 0b11 << 13

    def all_exceptions(self, bits: Term) -> list[tuple[Term, Term, Term]]:
        """In order of priority. Only a debugger can misalign pc itself."""
        return [(self.is_misaligned_target(self.pc), MISALIGNED_FETCH, self.pc),
                (z3.Or(self.illegal), ILLEGAL, bits), *self.exceptions]

    def outcome(self, bits: Term) -> State:
        """An exception sets ms, and changes nothing else."""
        state = self.after
        for condition, cause, value in reversed(self.all_exceptions(bits)):
            stopped = {**self.before, "ms.stopped": word(1), "ms.cause": word(0) + cause,
                       "ms.pc": self.pc, "ms.value": value}
            state = {name: part if part is stopped[name] else z3.If(condition, stopped[name], part)
                     for name, part in state.items()}
        return state
