"""What each instruction does. On Z3's bit-vectors <, >=, >> and / are the signed operations."""
from typing import Callable

import z3

from ..symbolic.terms import Term
from .state import (BREAKPOINT, ECALL_FROM_MACHINE, ECALL_FROM_USER, MACHINE, MISALIGNED_STORE,
                    USER, State, Step, word)

Semantics = Callable[[Step], None]
Binary = Callable[[Term, Term], Term]


def low(value: Term, width: int) -> Term:
    return z3.Extract(width - 1, 0, value)


def sext(value: Term, width: int = 32) -> Term:
    return z3.SignExt(width - value.size(), value)


def zext(value: Term, width: int = 32) -> Term:
    return z3.ZeroExt(width - value.size(), value)


def shamt(value: Term) -> Term:
    return zext(low(value, 5))


def flag(condition: Term) -> Term:
    return z3.If(condition, word(1), word(0))


def upper(product: Term) -> Term:
    return z3.Extract(63, 32, product)


def overflows(a: Term, b: Term) -> Term:
    return z3.And(a == -2**31, b == -1)


def leading_zeros(value: Term) -> Term:
    width = value.size()
    if width == 1:
        return flag(value == 0)
    high = z3.Extract(width - 1, width // 2, value)
    return z3.If(high == 0, width // 2 + leading_zeros(low(value, width // 2)), leading_zeros(high))


def parts(value: Term, width: int) -> list[Term]:
    """From the least significant, so that concatenating them reverses their order."""
    return [z3.Extract(bit + width - 1, bit, value) for bit in range(0, 32, width)]


# rd gets the function of rs1 and rs2.
REGISTER_OPERATIONS: dict[str, Binary] = {
    "add": lambda a, b: a + b,
    "sub": lambda a, b: a - b,
    "slt": lambda a, b: flag(a < b),
    "sltu": lambda a, b: flag(z3.ULT(a, b)),
    "and": lambda a, b: a & b,
    "or": lambda a, b: a | b,
    "xor": lambda a, b: a ^ b,
    "sll": lambda a, b: a << shamt(b),
    "srl": lambda a, b: z3.LShR(a, shamt(b)),
    "sra": lambda a, b: a >> shamt(b),
    "mul": lambda a, b: a * b,
    "mulh": lambda a, b: upper(sext(a, 64) * sext(b, 64)),
    "mulhsu": lambda a, b: upper(sext(a, 64) * zext(b, 64)),
    "mulhu": lambda a, b: upper(zext(a, 64) * zext(b, 64)),
    "div": lambda a, b: z3.If(b == 0, word(-1), z3.If(overflows(a, b), word(-2**31), a / b)),
    "divu": lambda a, b: z3.If(b == 0, word(2**32 - 1), z3.UDiv(a, b)),
    "rem": lambda a, b: z3.If(b == 0, a, z3.If(overflows(a, b), word(0), z3.SRem(a, b))),
    "remu": lambda a, b: z3.If(b == 0, a, z3.URem(a, b)),
    "sh1add": lambda a, b: b + 2 * a,
    "sh2add": lambda a, b: b + 4 * a,
    "sh3add": lambda a, b: b + 8 * a,
    "andn": lambda a, b: a & ~b,
    "orn": lambda a, b: a | ~b,
    "xnor": lambda a, b: ~(a ^ b),
    "max": lambda a, b: z3.If(a > b, a, b),
    "maxu": lambda a, b: z3.If(z3.UGT(a, b), a, b),
    "min": lambda a, b: z3.If(a > b, b, a),
    "minu": lambda a, b: z3.If(z3.UGT(a, b), b, a),
    "rol": lambda a, b: a << shamt(b) | z3.LShR(a, 32 - shamt(b)),
    "ror": lambda a, b: z3.LShR(a, shamt(b)) | a << (32 - shamt(b)),
    "bclr": lambda a, b: a & ~(1 << shamt(b)),
    "bext": lambda a, b: flag(a & 1 << shamt(b) != 0),
    "binv": lambda a, b: a ^ 1 << shamt(b),
    "bset": lambda a, b: a | 1 << shamt(b),
}

# The same operations, with the immediate in place of rs2.
IMMEDIATE_FORMS = {"sltiu": "sltu", **{name + "i": name for name in (
    "add", "slt", "and", "or", "xor", "sll", "srl", "sra", "ror", "bclr", "bext", "binv", "bset")}}

UNARY_OPERATIONS: dict[str, Callable[[Term], Term]] = {
    "clz": leading_zeros,
    "ctz": lambda a: leading_zeros(z3.Concat(parts(a, 1))),
    "cpop": lambda a: z3.Sum([flag(bit == 1) for bit in parts(a, 1)]),
    "sext.b": lambda a: sext(low(a, 8)),
    "sext.h": lambda a: sext(low(a, 16)),
    "zext.h": lambda a: zext(low(a, 16)),
    "orc.b": lambda a: z3.Concat([z3.If(byte == 0, byte, 0xff) for byte in reversed(parts(a, 8))]),
    "rev8": lambda a: z3.Concat(parts(a, 8)),
}

BRANCH_CONDITIONS: dict[str, Binary] = {
    "beq": lambda a, b: a == b,
    "bne": lambda a, b: a != b,
    "blt": lambda a, b: a < b,
    "bge": lambda a, b: a >= b,
    "bltu": z3.ULT,
    "bgeu": z3.UGE,
}

ATOMIC_OPERATIONS: dict[str, Binary] = {"amoswap.w": lambda old, operand: operand, **{
    f"amo{name}.w": REGISTER_OPERATIONS[name]
    for name in ("add", "xor", "and", "or", "min", "max", "minu", "maxu")}}


def on_registers(operation: Binary) -> Semantics:
    return lambda s: s.set_rd(operation(s.rs1, s.rs2))


def on_immediate(operation: Binary) -> Semantics:
    return lambda s: s.set_rd(operation(s.rs1, s.imm))


def on_register(operation: Callable[[Term], Term]) -> Semantics:
    return lambda s: s.set_rd(operation(s.rs1))


def branch(condition: Binary) -> Semantics:
    return lambda s: s.branch(condition(s.rs1, s.rs2), s.pc + s.imm)


def jump_and_link(s: Step, target: Term) -> None:
    s.branch(z3.BoolVal(True), target)
    s.set_rd(s.next_pc)


def atomically(operation: Binary) -> Semantics:
    def semantics(s: Step) -> None:
        old = s.load(s.rs1, 4, atomic=True, cause=MISALIGNED_STORE)
        s.store(s.rs1, operation(old, s.rs2), atomic=True)
        s.set_rd(old)
    return semantics


def load_reserved(s: Step) -> None:
    s.set_rd(s.load(s.rs1, 4, atomic=True))
    s.after.update(reserved=word(1), reserved_address=s.rs1)


def store_conditional(s: Step) -> None:
    """The reservation set is the one word. Whether it succeeds or fails, sc.w gives it up."""
    succeeds = z3.And(s.before["reserved"] == 1, s.before["reserved_address"] == s.rs1)
    s.store(s.rs1, s.rs2, atomic=True, when=succeeds)
    s.set_rd(flag(z3.Not(succeeds)))
    s.after["reserved"] = word(0)


def environment_call(s: Step) -> None:
    cause = z3.If(s.before["csr.privilege"] == USER, word(ECALL_FROM_USER), ECALL_FROM_MACHINE)
    s.raise_if(z3.BoolVal(True), cause, word(0))


MSTATUS_FIELDS = {"MIE": (3, 3), "MPIE": (7, 7), "MPP": (12, 11), "MPRV": (17, 17)}


def status(state: State, field: str) -> Term:
    return zext(z3.Extract(*MSTATUS_FIELDS[field], state["csr.mstatus"]))


def status_with(state: State, **fields: Term) -> Term:
    mstatus = state["csr.mstatus"]
    for field, value in fields.items():
        top, bottom = MSTATUS_FIELDS[field]
        mstatus = mstatus & ~((2 << top) - (1 << bottom)) | value << bottom
    return mstatus


def take_trap(before: State, has: dict[str, Term], cause: Term, value: Term) -> State:
    base, is_vectored = before["csr.mtvec"] & ~3, low(before["csr.mtvec"], 1) == 1
    return {**before, **{name: word(0) for name in before if name.startswith("ms.")},
            "pc": z3.If(z3.And(is_vectored, cause < 0), base + 4 * zext(low(cause, 31)), base),
            "csr.mepc": before["pc"] & z3.If(has["C"], word(-2), word(-4)),
            "csr.mcause": cause, "csr.mtval": value, "csr.privilege": word(MACHINE),
            "csr.mstatus": status_with(before, MIE=0, MPIE=status(before, "MIE"),
                                       MPP=before["csr.privilege"]),
            "reserved": word(0), "steps": before["steps"] + 1}


def machine_return(s: Step) -> None:
    s.illegal.append(s.before["csr.privilege"] != MACHINE)
    mode = status(s.before, "MPP")
    s.after["pc"], s.after["csr.privilege"] = s.before["csr.mepc"], mode
    s.after["csr.mstatus"] = status_with(s.before, MIE=status(s.before, "MPIE"), MPIE=1, MPP=USER,
                                         MPRV=z3.If(mode == MACHINE, status(s.before, "MPRV"), 0))


SEMANTICS: dict[str, Semantics] = {
    **{name: on_registers(operation) for name, operation in REGISTER_OPERATIONS.items()},
    **{name: on_immediate(REGISTER_OPERATIONS[form]) for name, form in IMMEDIATE_FORMS.items()},
    **{name: on_register(operation) for name, operation in UNARY_OPERATIONS.items()},
    **{name: branch(condition) for name, condition in BRANCH_CONDITIONS.items()},
    **{name: atomically(operation) for name, operation in ATOMIC_OPERATIONS.items()},
    "lui": lambda s: s.set_rd(s.imm),
    "auipc": lambda s: s.set_rd(s.pc + s.imm),
    "jal": lambda s: jump_and_link(s, s.pc + s.imm),
    "jalr": lambda s: jump_and_link(s, z3.LShR(s.rs1 + s.imm, 1) << 1),
    "lb": lambda s: s.set_rd(sext(s.load(s.rs1 + s.imm, 1))),
    "lh": lambda s: s.set_rd(sext(s.load(s.rs1 + s.imm, 2))),
    "lw": lambda s: s.set_rd(s.load(s.rs1 + s.imm, 4)),
    "lbu": lambda s: s.set_rd(zext(s.load(s.rs1 + s.imm, 1))),
    "lhu": lambda s: s.set_rd(zext(s.load(s.rs1 + s.imm, 2))),
    "sb": lambda s: s.store(s.rs1 + s.imm, low(s.rs2, 8)),
    "sh": lambda s: s.store(s.rs1 + s.imm, low(s.rs2, 16)),
    "sw": lambda s: s.store(s.rs1 + s.imm, s.rs2),
    "fence": lambda s: None,
    "fence.i": lambda s: None,
    "ecall": environment_call,
    "ebreak": lambda s: s.raise_if(z3.BoolVal(True), BREAKPOINT, s.pc),
    "mret": machine_return,
    "lr.w": load_reserved,
    "sc.w": store_conditional,
    "flw": lambda s: s.set_fd(s.load(s.rs1 + s.imm, 4)),
    "fld": lambda s: s.set_fd(s.load(s.rs1 + s.imm, 8)),
    "fsw": lambda s: s.store(s.rs1 + s.imm, s.f("rs2", 32)),
    "fsd": lambda s: s.store(s.rs1 + s.imm, s.f("rs2", 64)),
    "fmv.x.w": lambda s: s.set_rd(s.f("rs1", 32)),
    "fmv.w.x": lambda s: s.set_fd(s.rs1),
}
