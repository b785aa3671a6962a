"""LLVM's integer operations, on Python ints where the operands are known and on Z3 terms otherwise.

A known value is unsigned. An i1 is 0, 1 or a Z3 Boolean.
"""
import operator
from typing import Any, Callable, Iterable

import z3

Term = Any


class Unmodelled(Exception):
    """The code does something that the executor cannot express. Never caught by a proof."""


def known(term: Term) -> bool:
    return isinstance(term, int)


def lift(term: Term, width: int) -> Term:
    if not known(term):
        return term
    return z3.BoolVal(bool(term)) if width == 1 else z3.BitVecVal(term, width)


def signed(value: int, width: int) -> int:
    return value - (value >> (width - 1) << width)


def negation(term: Term) -> Term:
    return int(not term) if known(term) else z3.Not(term)


def conjunction(terms: Iterable[Term]) -> Term:
    unknown = []
    for term in terms:
        if not known(term):
            unknown.append(term)
        elif not term:
            return 0
    return z3.And(unknown) if len(unknown) > 1 else unknown[0] if unknown else 1


def disjunction(terms: list[Term]) -> Term:
    return z3.Or([lift(term, 1) for term in terms]) if len(terms) > 1 else terms[0]


def choose(condition: Term, then: Term, otherwise: Term, width: int) -> Term:
    if known(condition):
        return then if condition else otherwise
    if then is otherwise or (known(then) and known(otherwise) and then == otherwise):
        return then
    return z3.If(condition, lift(then, width), lift(otherwise, width))


def extract(term: Term, low: int, width: int) -> Term:
    if known(term):
        return term >> low & ((1 << width) - 1)
    bits = z3.Extract(low + width - 1, low, term)
    return bits == 1 if width == 1 else bits


def extend(term: Term, width: int, wider: int, is_signed: bool) -> Term:
    if known(term):
        return signed(term, width) % (1 << wider) if is_signed else term
    if width == 1:
        return choose(term, (1 << wider) - 1 if is_signed else 1, 0, wider)
    return (z3.SignExt if is_signed else z3.ZeroExt)(wider - width, term)


def concatenate(high: Term, high_width: int, low: Term, low_width: int) -> Term:
    if known(high) and known(low):
        return high << low_width | low
    return z3.Concat(lift(high, high_width), lift(low, low_width))


def truncated_quotient(a: int, b: int) -> int:
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


Binary = Callable[[Any, Any], Any]

# Name: (on ints, on terms, whether the ints are taken as signed).
OPERATIONS: dict[str, tuple[Binary, Binary, bool]] = {
    "add": (operator.add, operator.add, False),
    "sub": (operator.sub, operator.sub, False),
    "mul": (operator.mul, operator.mul, False),
    "and": (operator.and_, operator.and_, False),
    "or": (operator.or_, operator.or_, False),
    "xor": (operator.xor, operator.xor, False),
    "shl": (operator.lshift, operator.lshift, False),
    "lshr": (operator.rshift, z3.LShR, False),
    "ashr": (operator.rshift, operator.rshift, True),
    "udiv": (operator.floordiv, z3.UDiv, False),
    "urem": (operator.mod, z3.URem, False),
    "sdiv": (truncated_quotient, operator.truediv, True),
    "srem": (lambda a, b: a - b * truncated_quotient(a, b), z3.SRem, True),
    "eq": (operator.eq, operator.eq, False),
    "ne": (operator.ne, operator.ne, False),
    "ult": (operator.lt, z3.ULT, False),
    "ule": (operator.le, z3.ULE, False),
    "ugt": (operator.gt, z3.UGT, False),
    "uge": (operator.ge, z3.UGE, False),
    "slt": (operator.lt, operator.lt, True),
    "sle": (operator.le, operator.le, True),
    "sgt": (operator.gt, operator.gt, True),
    "sge": (operator.ge, operator.ge, True),
}
BOOLEAN_OPERATIONS: dict[str, Binary] = {"and": z3.And, "or": z3.Or, "xor": z3.Xor}


def apply(name: str, a: Term, b: Term, width: int) -> Term:
    on_ints, on_terms, is_signed = OPERATIONS[name]
    if known(a) and known(b):
        if is_signed:
            a, b = signed(a, width), signed(b, width)
        return on_ints(a, b) % (1 << width)
    if width == 1:
        if name not in BOOLEAN_OPERATIONS:
            raise Unmodelled(f"{name} on i1")
        on_terms = BOOLEAN_OPERATIONS[name]
    return on_terms(lift(a, width), lift(b, width))


def undefined_when(name: str, flags: tuple[str, ...], a: Term, b: Term,
                   width: int) -> list[tuple[str, Term]]:
    """The ways in which an arithmetic instruction has no defined result."""
    ways = []
    if name in ("shl", "lshr", "ashr"):
        ways.append(("shift out of range", apply("uge", b, width, width)))
    if name in ("udiv", "urem", "sdiv", "srem"):
        ways.append(("division by zero", apply("eq", b, 0, width)))
    if name in ("sdiv", "srem"):
        ways.append(("signed overflow", conjunction([apply("eq", a, 1 << (width - 1), width),
                                                     apply("eq", b, (1 << width) - 1, width)])))
    for flag in flags:
        if flag not in ("nsw", "nuw") or name not in ("add", "sub", "mul", "shl"):
            raise Unmodelled(f"{name} {flag}")
        is_signed, wide = flag == "nsw", 2 * width
        if known(b) and name == "shl" and b >= width:
            continue
        exact = apply(name, extend(a, width, wide, is_signed), extend(b, width, wide, is_signed),
                      wide)
        wrapped = extend(apply(name, a, b, width), width, wide, is_signed)
        ways.append(("signed overflow" if is_signed else "unsigned overflow",
                     apply("ne", exact, wrapped, wide)))
    return ways


def count_bits(name: str, value: Term, width: int) -> Term:
    """llvm.ctlz, llvm.cttz and llvm.ctpop."""
    count = 0 if name == "ctpop" else width
    for position in range(width):
        bit = extract(value, width - 1 - position if name == "cttz" else position, 1)
        if name == "ctpop":
            count = apply("add", count, extend(bit, 1, width, False), width)
        else:
            count = choose(bit, width - 1 - position, count, width)
    return count


def swap_bytes(value: Term, width: int) -> Term:
    swapped = extract(value, 0, 8)
    for low in range(8, width, 8):
        swapped = concatenate(swapped, low, extract(value, low, 8), 8)
    return swapped
