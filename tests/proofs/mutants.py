"""One-line bugs that the theorems must catch. Each is planted in a copy of the C."""
import shutil
import tempfile
from pathlib import Path
from typing import NamedTuple

from .prover import Verdict, decide
from .subject import ROOT, Subject
from .theorems import THEOREMS


class Mutant(NamedTuple):
    bug: str
    theorem: str  # that must be refuted
    file: str
    right: str
    wrong: str


MUTANTS = [
    Mutant("lb does not extend the sign", "step/lb", "hart/exec_base.h",
           "load(h, i, 1, SIGN_FILL)", "load(h, i, 1, ZERO_FILL)"),
    Mutant("a shift amount is not masked", "step/sll", "hart/exec_base.h",
           "value << (amount & 31)", "value << amount"),
    Mutant("jalr writes rd before it reads rs1", "step/jalr", "hart/exec_base.h",
           "return jump(h, i, (rs1", "set_rd(h, i, read_pc(h) + 4); return jump(h, i, (rs1"),
    Mutant("bgeu falls through on equal operands", "step/bgeu", "hart/exec_base.h",
           "rs1(h, i) >= rs2(h, i)", "rs1(h, i) > rs2(h, i)"),
    Mutant("add overflows a signed integer", "step/add", "hart/exec_base.h",
           "rs1(h, i) + rs2(h, i)", "(uint32_t)((int32_t)rs1(h, i) + (int32_t)rs2(h, i))"),
    Mutant("sh writes four bytes", "step/sh", "hart/exec_base.h",
           "store(h, i, 2,", "store(h, i, 4,"),
    Mutant("a misaligned jump target does not fault", "step/jal", "hart/effects.h",
           "if (!is_instruction_aligned(hart, target))", "if (target % 2)"),
    Mutant("a compressed call links to pc + 4", "step/c.jal", "hart/effects.h",
           "read_pc(hart) + insn.length", "read_pc(hart) + 4"),
    Mutant("a fault counts as a step", "step/lw", "hart/step.c",
           "if (outcome != FAULTED)", "if (true)"),
    Mutant("x0 can be written", "state/x/x0", "hart/hart.h",
           "if (number % REG_COUNT != REG_ZERO)", "if (number != REG_ZERO)"),
    Mutant("a word at the end of memory does not wrap", "state/word/reads-bytes", "hart/hart.h",
           "address > UINT32_MAX - 3))\n        return", "address > UINT32_MAX - 2))\nreturn"),
    Mutant("div traps on INT32_MIN / -1", "step/div", "hart/exec_multiply.h",
           "b == UINT32_MAX ? -a :", "b == 1 ? a :"),
    Mutant("mulhsu takes rs2 as signed", "step/mulhsu", "hart/exec_multiply.h",
           "(rs1(h, i)), rs2(h, i))", "(rs1(h, i)), widen_signed(rs2(h, i)))"),
    Mutant("clz passes zero to the builtin", "step/clz", "hart/exec_bits.h",
           "rs1(h, i) ? (uint32_t)__builtin_clz", "i.rs1 ? (uint32_t)__builtin_clz"),
    Mutant("sc.w keeps the reservation", "step/sc.w", "hart/exec_atomic.h",
           "h->reserved = 0;", "h->reserved = succeeds;"),
    Mutant("an exception is vectored", "trap/entry", "hart/trap.c",
           " && (cause & CAUSE_INTERRUPT);", ";"),
    Mutant("x16 exists on RV32E", "step/addi", "isa/codec.c", "insn.rd >= 16", "insn.rd > 16"),
    Mutant("a branch offset takes bit 11 from the wrong place", "inversion/beq", "isa/fields.h",
           "bits(word, 7, 7) << 11", "bits(word, 8, 8) << 11"),
    Mutant("a reserved funct7 passes for a shift", "codec/illegal-word", "isa/fields.h",
           "return bits(imm, 4, 0) << 20;", "return bits(imm, 5, 0) << 20;"),
    Mutant("two bits of c.lw's offset are swapped", "expansion/c.lw", "isa/compressed.c",
           "x,  2,  6,  x,", "x,  6,  2,  x,"),
]


def catch(mutant: Mutant) -> Verdict:
    with tempfile.TemporaryDirectory() as copy:
        for folder in ("core/isa", "core/hart", "core/support"):
            shutil.copytree(ROOT / folder, Path(copy, folder))
        file = Path(copy, "core", mutant.file)
        text = file.read_text()
        if text.count(mutant.right) != 1:
            return Verdict(False, f"{mutant.file} must hold '{mutant.right}' exactly once")
        file.write_text(text.replace(mutant.right, mutant.wrong))
        verdict = decide(THEOREMS[mutant.theorem].goal(Subject(Path(copy))))
    return Verdict(verdict.refuted, verdict.explanation or f"{mutant.theorem} still holds")
