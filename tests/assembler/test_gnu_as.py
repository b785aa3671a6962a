"""The same source gives the same bytes as under GNU as and ld."""
import random
import re

import pytest

from assembler.building import (FULL_ISA, SAMPLES, TEXT, binutils, gnu_image_of, image_of)
from harness.tools import ROOT
from oracles.table import COMPRESSED, CSR_NAMES, ROWS

X_NAMES = ("zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5 a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 "
           "s11 t3 t4 t5 t6").split()
F_NAMES = ("ft0 ft1 ft2 ft3 ft4 ft5 ft6 ft7 fs0 fs1 fa0 fa1 fa2 fa3 fa4 fa5 fa6 fa7 fs2 fs3 fs4 "
           "fs5 fs6 fs7 fs8 fs9 fs10 fs11 ft8 ft9 ft10 ft11").split()

# Written from the RISC-V assembly manual. Capital letters are operands; see `Operands`.
PSEUDO = {
    "nop ret unimp scall sbreak fence fence.tso pause": [""],
    "li": ["X,W", "X,I"],
    "la lla": ["X,A", "X,W"],
    "mv move not neg seqz snez sltz sgtz zext.b": ["X,X"],
    "sgt sgtu": ["X,X,X"],
    "add and or xor slt sltu": ["X,X,I"],
    "sll srl sra ror bclr bext binv bset": ["X,X,H"],
    "beqz bnez bgez bltz blez bgtz": ["X,P"],
    "bgt bgtu ble bleu": ["X,X,P"],
    "j jal": ["P"],
    "jr": ["X", "X,I", "I(X)"],
    "jalr": ["X", "X,X", "X,X,I", "X,I", "I(X)"],
    "call": ["A", "X,A"],
    "tail": ["A"],
    "jump": ["A,X"],
    "lb lh lw lbu lhu": ["X,A", "X,(X)", "X,%lo(A)(X)"],
    "sb sh sw": ["X,A,X", "X,(X)", "X,%lo(W)(X)"],
    "flw fld fsw fsd": ["F,A,X"],
    "lui": ["X,%hi(A)", "X,%hi(W)"],
    "csrr": ["X,C"],
    "csrw csrs csrc": ["C,X", "C,H"],
    "csrwi csrsi csrci": ["C,H"],
    "csrrw csrrs csrrc": ["X,C,H"],
    "rdcycle rdcycleh rdtime rdtimeh rdinstret rdinstreth frcsr frsr frrm frflags": ["X"],
    "fscsr fssr fsrm fsflags": ["X", "X,X"],
    "fsrmi fsflagsi": ["H", "X,H"],
    "fmv.s fneg.s fabs.s fmv.d fneg.d fabs.d": ["F,F"],
    "fgt.s fge.s fgt.d fge.d": ["X,F,F"],
    "fmv.x.s": ["X,F"],
    "fmv.s.x": ["F,X"],
}
TESTED_ELSEWHERE = {"b", "lga", "la.tls.ie", "c.nop", "c.unimp"}


class Operands:
    def __init__(self, seed, lines):
        self.random = random.Random(seed)
        self.lines = lines
        self.line = 0
        self.last = 8

    def number(self, low, high):
        small = self.random.randint(-40, 40) * self.random.choice([1, 4, 8, 16])
        return self.random.choice([low, high, 0, self.random.randint(low, high),
                                   *[min(max(small, low), high)] * 3])

    def register(self, names, prefix):
        self.last = self.random.choice([self.last, self.last, self.random.randrange(8, 16),
                                        self.random.randrange(3), self.random.randrange(32)])
        return self.random.choice([names[self.last], f"{prefix}{self.last}"])

    def label(self):
        reach = self.random.choice([3, 60, 500, 1100, self.lines])
        return f"line{min(max(self.line + self.random.randint(-reach, reach), 0), self.lines)}"

    def word(self):
        value = self.random.choice([self.number(-2**31, 2**31 - 1), self.number(-32, 31) << 12,
                                    0x800, 0x7ffff800, -0x801, self.random.getrandbits(32) - 2**31])
        return self.random.choice([str, hex])(value)

    def __call__(self, match):
        choice = self.random.choice
        return str({
            "X": lambda: self.register(X_NAMES, "x"),
            "F": lambda: self.register(F_NAMES, "f"),
            "I": lambda: self.number(-2048, 2047),
            "H": lambda: self.number(0, 31),
            "U": lambda: hex(choice([self.number(0, 0xfffff), 0xfffff - self.number(0, 40)])),
            "W": self.word,
            "P": self.label,
            "A": lambda: f"{choice([self.label(), 'data'])}+{2 * self.number(0, 4096)}",
            "C": lambda: choice([choice(sorted(CSR_NAMES)), "pmpaddr9", self.number(0, 4095)]),
            "M": lambda: choice(["", ",rne", ",rtz", ",rdn", ",rup", ",rmm", ",dyn"]),
            "S": lambda: choice(["r", "w", "rw", "io", "ow", "iorw"]),
            "O": lambda: choice(["", ".aq", ".rl", ".aqrl"]),
        }[match[0]]())


def template(row):
    shape = row.format
    fields = {"X": "X", "F": "F", "LITERAL": "H", "NO": ""}
    letters = {"d": fields[shape.rd], "s": fields[shape.rs1], "t": fields[shape.rs2], "r": "F",
               "f": "S,S", "e": ""}
    ordering = "O" if shape.immediate == "ORDER" else ""
    return f"{row.mnemonic}{ordering} " + "".join(letters.get(c, c.upper()) for c in shape.syntax)


def seeded_program(seed, copies):
    templates = [template(row) for row in ROWS.values()]
    templates += [f"{name} {form}" for names, forms in PSEUDO.items() for name in names.split()
                  for form in forms]
    short = {ROWS[row.base].mnemonic for row in COMPRESSED}
    templates += [text for text in templates if text.split()[0] in short] * 4
    operands = Operands(seed, len(templates) * copies)
    lines = operands.random.sample(templates * copies, operands.lines)
    for operands.line, text in enumerate(lines):
        lines[operands.line] = f"line{operands.line}: " + re.sub("[A-Z]", operands, text)
    return "\n".join([*lines, f"line{len(lines)}: .balign 8", ".data", "data: .word 1\n"])


def assert_same(folder, text, *options, march=FULL_ISA):
    ours, theirs = image_of(folder, text, *options), gnu_image_of(folder, text, march)
    if ours.segments[TEXT] != theirs.segments[TEXT]:
        listings = [re.sub(r"[ \t]*[#<].*", "", binutils("objdump", "-d", folder / name))
                    for name in ("ours.elf", "gnu.elf")]
        for mine, other in zip(*(listing.splitlines()[3:] for listing in listings)):
            assert mine == other
    assert ours.segments == theirs.segments


@pytest.mark.parametrize("seed", [1, 2])
def test_every_instruction_and_pseudo_instruction(tmp_path, seed):
    assert_same(tmp_path, seeded_program(seed, 12))


@pytest.mark.parametrize("seed", [3, 4])
def test_compression_chooses_the_same_instructions(tmp_path, seed):
    # GNU as shortens these two copies differently from addi with the same operands.
    text = re.sub(r"(?m)((mv|move) \w+,(zero|x0)|add \w+,\w+,0)$", "nop", seeded_program(seed, 12))
    assert_same(tmp_path, text, "--compress", march=FULL_ISA.replace("fd", "fdc"))


def test_no_pseudo_instruction_is_left_out():
    table = (ROOT / "core/program/assembler/pseudo.def").read_text()
    tested = {name for names in PSEUDO for name in names.split()}
    assert set(re.findall(r'^PSEUDO\("(.*?)"', table, re.M)) - tested == TESTED_ELSEWHERE


def test_compressed_instructions_by_name(tmp_path):
    text = """.option rvc
        top: c.addi4spn s0, sp, 1020; c.fld fs0, 248(a5); c.lw a0, 124(s1); c.flw fa5, (a0)
        c.fsd fs1, 8(a0); c.sw a5, 4(s0); c.fsw fa0, 64(a1); c.addi t6, -32; c.jal top; c.li ra, 31
        c.addi16sp sp, -512; c.lui t0, 0xfffe0; c.srli a0, 31; c.srai s1, 1; c.andi a2, -1
        c.sub a0, a1; c.xor s0, a5; c.or a3, a4; c.and a5, s1; c.j end; c.beqz a0, top
        c.bnez s0, end; c.slli t1, 7; c.fldsp ft0, 504(sp); c.lwsp ra, 252(sp); c.flwsp ft11, (sp)
        c.jr ra; c.mv t0, t6; c.ebreak; c.jalr a0; c.add sp, t0; c.fsdsp fs11, 8(sp)
        c.swsp zero, 4(sp); c.fswsp fa0, 252(sp); c.nop; c.unimp
        end: .balign 4
    """
    assert {row.mnemonic for row in COMPRESSED} <= set(re.findall(r"c\.\w+", text))
    assert_same(tmp_path, text)


def test_extensions_by_shifts_without_zbb(tmp_path):
    text = "sext.b a0, a1; sext.h a2, a3; zext.h a4, a5\n"
    assert_same(tmp_path, text, "--isa", "rv32i", march="rv32i")
    assert_same(tmp_path, '.attribute arch, "rv32i2p1"\n' + text, march="rv32i")


def test_directives_macros_and_expressions(tmp_path):
    assert_same(tmp_path, (SAMPLES / "directives.s").read_text())


def test_branches_at_the_edge_of_their_reach(tmp_path):
    blocks = [f"beq a0, a1, 1f; .space {size}; 1: .space {size}; bne a0, a1, 1b"
              for size in (4088, 4092, 4096, 4100)]
    assert_same(tmp_path, "\n".join(blocks) + "\n")


@pytest.mark.parametrize("mode", ["norvc", "rvc"])
def test_insn_with_fields(tmp_path, mode):
    text = f""".option {mode}
        top: .insn r CUSTOM_0, 5, 0x55, t6, fa1, s5; .insn r 0x33, 0, 0, a0, a0, a1
        .insn r MADD, 1, 2, fa0, fa1, fa2, ft11; .insn r4 NMSUB, 7, 3, a0, a1, a2, a3
        .insn i OP_IMM, 0, a0, a0, 1; .insn i CUSTOM_1, 6, s1, t2, -2048
        .insn i LOAD, 2, a0, 4(a1); .insn i JALR, 0, ra, (t0); .insn i 0x7b, 3, a0, %lo(end)(a1)
        .insn s STORE_FP, 3, fs2, -7(sp); .insn s CUSTOM_2, 1, a0, %lo(top)(t3)
        .insn b BRANCH, 5, a0, a1, top; .insn sb CUSTOM_3, 3, t4, s0, end
        .insn b BRANCH, 6, a0, a1, far; .insn u LUI, a0, 0xfffff; .insn u 0x2b, t1, %hi(end)
        .insn j JAL, ra, end; .insn uj CUSTOM_0, s3, top; .insn 4, 0x0000000b
        .option rvc
        .insn cr C2, 9, t6, a1; .insn ci C1, 2, s7, -21; .insn ciw C0, 0, a5, 0xa7
        .insn css C2, 6, t3, 0x2d; .insn cl C0, 2, a0, 22(s1); .insn cs 0, 6, fa2, 13(a3)
        .insn ca C1, 0x23, 2, a4, s1; .insn cb C1, 7, a3, top; .insn cb C1, 6, s0, end
        .insn cj C1, 1, end; .insn cj C1, 5, top; .insn 2, 0x0001
        end: .space 5000
        far: .balign 4
    """
    assert_same(tmp_path, text)
