"""The manual's instruction listings, in its own notation: the fields from bit 31 or 15 down."""
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Callable, Iterator

import z3

from ..symbolic.terms import Term

# The operands of any instruction, each wider than its field, so that theorems cover the masking.
OPERANDS = {**{name: z3.BitVec(name, 8) for name in ("rd", "rs1", "rs2", "rs3", "rm")},
            "imm": z3.BitVec("imm", 32)}
Operands = dict[str, Term]


@dataclass(frozen=True)
class Field:
    operand: str  # empty for fixed bits
    high: int
    low: int
    fixed: int = 0


def parse_fields(listing: str) -> Iterator[Field]:
    for text in listing.split():
        if scattered := re.fullmatch(r"u?imm\[(.*)\]", text):
            for bits in scattered[1].split("|"):
                high, _, low = bits.partition(":")
                yield Field("imm", int(high), int(low or high))
        elif text.isdigit():
            yield Field("", len(text) - 1, 0, int(text, 2))
        else:
            yield Field(text.rstrip("'"), 2 if text == "rm" or text.endswith("'") else 4, 0)


@dataclass(frozen=True)
class Encoding:
    name: str
    listing: str

    @cached_property
    def fields(self) -> list[Field]:
        return list(parse_fields(self.listing))

    def word(self, operands: Operands = OPERANDS) -> Term:
        parts = [z3.Extract(field.high, field.low, operands[field.operand]) if field.operand
                 else z3.BitVecVal(field.fixed, field.high + 1) for field in self.fields]
        return z3.simplify(z3.Concat(parts))

    def immediate(self) -> Term:
        """The bits of imm that the word holds, sign-extended unless the listing says uimm."""
        held = {bit for field in self.fields if field.operand == "imm"
                for bit in range(field.low, field.high + 1)}
        value = OPERANDS["imm"] & sum(1 << bit for bit in held)
        if not held or "uimm" in self.listing:
            return value
        return z3.SignExt(31 - max(held), z3.Extract(max(held), 0, value))

    @cached_property
    def operands(self) -> Operands:
        """What the word holds of OPERANDS. Operands that it lacks are zero."""
        held = {name: z3.BitVecVal(0, 8) for name in OPERANDS}
        for field in self.fields:
            if field.operand not in ("", "imm"):
                held[field.operand] = OPERANDS[field.operand] & ((2 << field.high) - 1)
                if f"{field.operand}'" in self.listing:
                    held[field.operand] |= 8
        held["imm"] = self.immediate()
        return {name: z3.simplify(value) for name, value in held.items()}

    def is_legal(self) -> Term:
        """Rounding modes 101 and 110 are reserved."""
        return z3.And(self.operands["rm"] != 0b101, self.operands["rm"] != 0b110)

    def matches(self, word: Term) -> Term:
        """Whether the word is this instruction with some legal operands."""
        low, mask, pattern = word.size(), 0, 0
        operands: Operands = {}
        for field in self.fields:
            width = field.high - field.low + 1
            low -= width
            if not field.operand:
                mask |= ((1 << width) - 1) << low
                pattern |= field.fixed << low
            else:
                held = z3.ZeroExt(OPERANDS[field.operand].size() - width,
                                  z3.Extract(low + width - 1, low, word))
                operands[field.operand] = operands.get(field.operand, 0) | held << field.low
        pairs = [(OPERANDS[name], value) for name, value in operands.items()]
        return z3.And(word & mask == pattern, z3.substitute(self.is_legal(), *pairs))


@dataclass(frozen=True)
class Instruction(Encoding):
    extension: str


@dataclass(frozen=True)
class Compressed(Encoding):
    base: str
    implied: str = ""  # operands of the base form that have no field of their own, as in "rs1=rd"
    condition: Callable[[Operands], Term] = lambda operands: z3.BoolVal(True)

    def is_legal(self) -> Term:
        return self.condition(self.operands)

    def base_operands(self) -> Operands:
        operands = dict(self.operands)
        for name, value in (pair.split("=") for pair in self.implied.split()):
            operands[name] = operands[value] if value in operands else z3.BitVecVal(value[1:], 8)
        return operands
