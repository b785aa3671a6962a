"""Checks the executor: on concrete inputs, the terms that it makes must evaluate to what the same
functions give when the host's compiler has optimised them."""
import ctypes
import random
import subprocess
import tempfile
from typing import Iterator

import z3

from .manual.encodings import OPERANDS
from .manual.listings import INSTRUCTIONS
from .prover import Verdict
from .subject import ARRAYS, ROOT, SOURCES, Record, Run, Subject
from .symbolic.terms import Term
from .theorems.codec import NEXT_HALF, Decoding, encode
from .theorems.step import PRIVILEGED, SPECIFIED, run_step

STATES_PER_INSTRUCTION = 4
REST_OF_THE_HART = ["core/hart/hart.c", "core/hart/softfloat.c", "core/hart/softfloat_convert.c",
                    "core/support/reserve.c"]
# What was compared, what the executor made of it, and what the machine code did.
Comparison = tuple[str, dict[str, int], dict[str, int]]


class Insn(ctypes.Structure):
    _fields_ = [("low", ctypes.c_uint64), ("high", ctypes.c_uint64)]


def evaluate(record: Record, inputs: list[tuple[Term, Term]]) -> dict[str, int]:
    joined = z3.Concat(z3.BitVecVal(0, 1), *record.values())
    value, values = z3.simplify(z3.substitute(joined, *inputs)).as_long(), {}
    for name, term in reversed(record.items()):
        value, values[name] = divmod(value, 1 << term.size())
    return values


def assign(variables: Record, values: dict[str, int]) -> list[tuple[Term, Term]]:
    return [(variables[name], z3.BitVecVal(value, variables[name].size()))
            for name, value in values.items()]


class Native:
    def __init__(self, subject: Subject):
        self.subject, self.random = subject, random.Random(1)
        with tempfile.NamedTemporaryFile(suffix=".so") as library:
            subprocess.run(["cc", "-O2", "-D_GNU_SOURCE", "-I.", "-shared", "-fPIC", *SOURCES,
                            *REST_OF_THE_HART, "-lm", "-o", library.name], cwd=ROOT, check=True)
            self.c = ctypes.CDLL(library.name)
        self.c.hart_create.restype = ctypes.c_void_p
        self.c.isa_decode.restype = Insn
        self.c.isa_encode.restype = self.c.isa_expand.restype = ctypes.c_uint32
        self.hart: int = self.c.hart_create(0, False)

    def bits(self, width: int) -> int:
        """Often a value at which arithmetic or addresses have a corner."""
        corner = self.random.choice([0, 1 << (width - 1)]) + self.random.randint(-3, 2)
        return self.random.choice([corner % (1 << width), self.random.getrandbits(width)])

    def codec(self) -> Iterator[Comparison]:
        subject, layout = self.subject, self.subject.layout("insn")
        variables = {name: z3.BitVec(name, 8 * size) for name, (_, size) in layout.items()}
        encoded = {"word": encode(Run(subject), variables)}
        for name in INSTRUCTIONS:
            insn = {member: self.bits(8 * size) for member, (_, size) in layout.items()}
            insn["op"] = subject.ops[name]
            packed = sum(insn[member] << 8 * offset for member, (offset, _) in layout.items())
            word = self.c.isa_encode(Insn(packed, packed >> 64))
            yield f"isa_encode({insn})", evaluate(encoded, assign(variables, insn)), {"word": word}
            half = self.random.getrandbits(16)
            expanded = subject.expander(z3.BitVecVal(half, 16))
            yield f"isa_expand({half:#x})", evaluate(expanded, []), \
                {"word": self.c.isa_expand(half)}
            for fetched in (word, self.random.getrandbits(32)):
                raw = bytes(self.c.isa_decode(fetched))
                yield f"isa_decode({fetched:#x})", \
                    evaluate(subject.decoder(z3.BitVecVal(fetched, 32)), []), \
                    {member: int.from_bytes(raw[offset:offset + size], "little")
                     for member, (offset, size) in layout.items()}

    def any_operands(self, decoding: Decoding) -> list[tuple[Term, Term]]:
        variables = {**OPERANDS, "next": NEXT_HALF}
        while True:
            values = {name: self.bits(term.size()) for name, term in variables.items()}
            if decoding.name.startswith("csr"):
                values["imm"] = self.random.choice([0x3, 0x300, 0x344, 0xb00, 0xb82, 0xc01])
            operands = assign(variables, values)
            if z3.is_true(z3.simplify(z3.substitute(decoding.condition, *operands))):
                return operands

    def any_scalars(self) -> dict[str, int]:
        scalars = {name: self.bits(8 * size) for name, (_, size) in self.subject.scalars.items()}
        usual = ~self.subject.facts["EXT_E"] % 2**32
        return {**scalars, "ms.stopped": 0, "pc": scalars["pc"] & ~1,
                "trap_misaligned": self.random.randrange(2),
                "csr.privilege": self.random.choice([0, 3, 3]),
                "extensions": self.random.choice([usual, usual, usual, self.bits(32)])}

    def step(self, decoding: Decoding, after: Record) -> Comparison:
        subject, inputs, scalars = self.subject, self.any_operands(decoding), self.any_scalars()
        insn = evaluate({"word": decoding.fetched, **decoding.operands}, inputs)
        # Only the elements that the instruction can reach are set and compared.
        registers = sorted({0, insn["rd"], insn["rs1"], insn["rs2"]})
        x = {number: self.bits(32) if number else 0 for number in registers}
        memory = {(x[insn["rs1"]] + offset + n) % 2**32: self.bits(8)
                  for offset in (0, insn["imm"]) for n in range(8)}
        memory |= {(scalars["pc"] + n) % 2**32: insn["word"] >> 8 * n & 255 for n in range(4)}
        elements = {"x": x, "f": {number: self.bits(64) for number in registers}, "memory": memory}

        inputs += assign(subject.any_state, scalars)
        cells = {name: (*subject.scalars[name], value) for name, value in scalars.items()}
        outputs = {name: after[name] for name in scalars}
        for array in ARRAYS:
            start, size = subject.offset_of(array), array.element_size
            content = z3.K(z3.BitVecSort(array.index_width), z3.BitVecVal(0, 8 * size))
            for index, value in elements[array.name].items():
                content = z3.Store(content, index, value)
                cells[f"{array.name}[{index:#x}]"] = start + index * size, size, value
                outputs[f"{array.name}[{index:#x}]"] = after[array.name][index]
            inputs.append((subject.any_state[array.name], content))
        return f"{decoding.name} ({insn['word']:#x})", evaluate(outputs, inputs), self.run(cells)

    def run(self, cells: dict[str, tuple[int, int, int]]) -> dict[str, int]:
        """Sets each (offset, size, value) in the hart, steps it, and reads them back."""
        for offset, size, value in cells.values():
            ctypes.memmove(self.hart + offset, value.to_bytes(size, "little"), size)
        self.c.hart_step(ctypes.c_void_p(self.hart))
        return {name: int.from_bytes(ctypes.string_at(self.hart + offset, size), "little")
                for name, (offset, size, _) in cells.items()}

    def comparisons(self) -> Iterator[Comparison]:
        yield from self.codec()
        for decode in (*SPECIFIED.values(), *PRIVILEGED.values()):
            decoding = decode()
            after = run_step(self.subject, decoding).state()
            for _ in range(STATES_PER_INSTRUCTION):
                yield self.step(decoding, after)


def check_executor(subject: Subject) -> Verdict:
    count = 0
    for count, (what, symbolic, native) in enumerate(Native(subject).comparisons(), 1):
        if symbolic != native:
            return Verdict(False, "\n".join(
                f"{what}: {name} is {native[name]:#x}, but the executor has {symbolic[name]:#x}"
                for name in native if native[name] != symbolic[name]))
    return Verdict(count > 0, f"{count} calls agree")
