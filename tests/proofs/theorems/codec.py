"""Encoding and decoding are the manual's, and each other's inverses."""
from dataclasses import dataclass
from functools import partial
from typing import Iterator

import z3

from ..manual.encodings import OPERANDS, Compressed, Instruction, Operands
from ..manual.listings import COMPRESSED, INSTRUCTIONS
from ..prover import Claim, Goal, Theorem, equal_parts
from ..subject import Record, Run, Subject
from ..symbolic.terms import Term

WORD, HALF = z3.BitVec("word", 32), z3.BitVec("halfword", 16)
NEXT_HALF = z3.BitVec("next halfword", 16)
NO_OPERANDS = {name: z3.BitVecVal(0, value.size()) for name, value in OPERANDS.items()}
FIELDS = {"opcode": (6, 0), "rd": (11, 7), "funct3": (14, 12), "rs1": (19, 15), "rs2": (24, 20),
          "funct7": (31, 25), "rs3": (31, 27)}


@dataclass(frozen=True)
class Decoding:
    """If `condition` holds, isa_decode(fetched) is this instruction. Each is proved here, and is
    all that the theorems about a step assume of isa_decode."""
    name: str
    condition: Term
    fetched: Term
    base: str
    operands: Operands
    length: int

    @property
    def bits(self) -> Term:
        return self.fetched if self.length == 4 else self.fetched & 0xffff

    def insn(self, subject: Subject) -> Record:
        op = subject.facts["OP_ILLEGAL"] if self.base == "illegal" else subject.ops[self.base]
        return {"op": op, **self.operands, "length": self.length, "bits": self.bits}

    def goal(self, subject: Subject, *claims: Claim) -> Goal:
        decoded = equal_parts(self.insn(subject), subject.decoder(self.fetched), "decoded ")
        return Goal([self.condition], [*claims, *decoded], [], self.shown(), self.name)

    def shown(self) -> Record:
        return {"word": self.bits, **{name: value for name, value in self.operands.items()
                                      if not z3.is_bv_value(value) or value.as_long()}}


def of_instruction(instruction: Instruction) -> Decoding:
    return Decoding(instruction.name, instruction.is_legal(), instruction.word(), instruction.name,
                    instruction.operands, 4)


def of_compressed(short: Compressed) -> Decoding:
    return Decoding(short.name, short.is_legal(), z3.Concat(NEXT_HALF, short.word()), short.base,
                    short.base_operands(), 2)


def of_illegal_word() -> Decoding:
    unlisted = [z3.Not(instruction.matches(WORD)) for instruction in INSTRUCTIONS.values()]
    return Decoding("illegal word", z3.And(WORD & 3 == 3, *unlisted), WORD, "illegal",
                    NO_OPERANDS, 4)


def of_illegal_half() -> Decoding:
    unlisted = [z3.Not(short.matches(HALF)) for short in COMPRESSED]
    return Decoding("illegal halfword", z3.And(HALF & 3 != 3, *unlisted),
                    z3.Concat(NEXT_HALF, HALF), "illegal", NO_OPERANDS, 2)


def encode(run: Run, insn: Record) -> Term:
    return run.term(32, "isa_encode", *run.subject.by_value("insn", insn))


def inversion(instruction: Instruction, subject: Subject) -> Goal:
    run = Run(subject)
    encoded = encode(run, {"op": subject.ops[instruction.name], **OPERANDS})
    goal = of_instruction(instruction).goal(subject, Claim("encoding", instruction.word(), encoded))
    goal.hazards = run.hazards
    return goal


def expansion(short: Compressed, subject: Subject) -> Goal:
    expected = INSTRUCTIONS[short.base].word(short.base_operands())
    return of_compressed(short).goal(
        subject, Claim("expansion", expected, subject.expander(short.word())["word"]))


def getter(name: str, subject: Subject) -> Goal:
    run, (high, low) = Run(subject), FIELDS[name]
    claim = Claim(name, z3.ZeroExt(31 - high + low, z3.Extract(high, low, WORD)),
                  run.term(32, f"get_{name}", WORD))
    return Goal([], [claim], run.hazards, {"word": WORD})


def reencoding(subject: Subject) -> Goal:
    run, word = Run(subject), z3.Concat(z3.Extract(31, 2, WORD), z3.BitVecVal(3, 2))
    insn = subject.decoder(word)
    return Goal([insn["op"] != subject.facts["OP_ILLEGAL"]],
                [Claim("encoding", word, encode(run, insn))], run.hazards, {"word": word})


def unambiguous(subject: Subject) -> Goal:
    run = Run(subject)
    matches = [WORD & run.term(32, "pattern_mask", row["format"]) == row["pattern"]
               for row in subject.rows]
    earlier, twice = z3.BoolVal(False), []
    for match in matches:
        twice.append(z3.And(earlier, match))
        earlier = z3.Or(earlier, match)
    return Goal([], [Claim("matches two rows", False, z3.Or(twice))], run.hazards, {"word": WORD})


def decoder_defined(subject: Subject) -> Goal:
    decoder = subject.decoder
    in_table = z3.ULT(decoder.results["op"], subject.facts["OP_COUNT"])
    return Goal([], [Claim("op is in the table", True, in_table)], decoder.hazards,
                {"word": decoder.argument}, "isa_decode")


def expander_defined(subject: Subject) -> Goal:
    expander = subject.expander
    is_legal = z3.Or([short.matches(expander.argument) for short in COMPRESSED])
    return Goal([], [Claim("expands", is_legal, expander.results["word"] != 0)], expander.hazards,
                {"halfword": expander.argument}, "isa_expand")


def theorems() -> Iterator[Theorem]:
    yield Theorem("codec/re-encode", "every legal word re-encodes to itself", reencoding)
    yield Theorem("codec/unambiguous", "no word matches two rows of the table", unambiguous)
    yield Theorem("codec/illegal-word", "every word that the manual does not list is illegal",
                  lambda subject: of_illegal_word().goal(subject))
    yield Theorem("codec/illegal-halfword", "every halfword that it does not list is illegal",
                  lambda subject: of_illegal_half().goal(subject))
    yield Theorem("codec/decode-defined", "isa_decode is defined on every word", decoder_defined)
    yield Theorem("codec/expand-defined",
                  "isa_expand is defined on every halfword, and is 0 on just the illegal ones",
                  expander_defined)
    for name, (high, low) in FIELDS.items():
        yield Theorem(f"field/{name}", f"get_{name} gives bits {high}-{low}", partial(getter, name))
    for short in COMPRESSED:
        yield Theorem(f"expansion/{short.name}",
                      f"it expands to the manual's {short.base}, and decodes as that",
                      partial(expansion, short))
    for name, instruction in INSTRUCTIONS.items():
        yield Theorem(f"inversion/{name}",
                      "it encodes as the manual lists it, and decodes to the masked operands",
                      partial(inversion, instruction))
