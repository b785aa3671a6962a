"""The disassembler writes what GNU objdump writes."""
import random
import re

from harness.tools import execute, rv32dbg, tool
from oracles.assemble import assemble
from oracles.table import CSR_NAMES, ROWS

EVERY_EXTENSION = "rv32gc_zba_zbb_zbs"
FIELD_BITS = {"rd": 31 << 7, "rs1": 31 << 15, "rs2": 31 << 20, "rs3": 31 << 27}
IMMEDIATE_BITS = {"NONE": 0, "I": 0xfff00000, "UNSIGNED": 0xfff00000, "S": 0xfe000f80,
                  "B": 0xfe000f80, "U": 0xfffff000, "J": 0xfffff000, "SHAMT": 31 << 20,
                  "ORDER": 3 << 25}


def instructions(listing):
    """The text at each address, without comments, symbols, spacing and 0x before a target."""
    found = {}
    for address, text in re.findall(r"^ *([0-9a-f]+):\s+[0-9a-f]+\s+([^<#\n]*)", listing, re.M):
        text = " ".join(text.split()).replace(", ", ",")
        if re.match(r"(c\.)?(j|jal|b(eq|ne|lt|ge)[uz]?) ", text):
            text = text.replace("0x", "")
        found[int(address, 16)] = "illegal" if text.startswith(".") else text
    return found


def differences(name, encodings):
    """Each encoding for which the two differ, with our text and objdump's."""
    source = ".globl _start\n_start:\n" + "".join(f".insn {each:#x}\n" for each in encodings)
    elf = assemble(name, source, EVERY_EXTENSION, "-Wl,-Ttext=0x1000000")
    ours = instructions(rv32dbg("disasm", elf).stdout)
    theirs = instructions(
        execute(tool("riscv64-unknown-elf-objdump"), "-dz", "-M", "no-aliases", elf).stdout)
    return [(encoding, ours[address], text) for encoding, (address, text)
            in zip(encodings, theirs.items(), strict=True) if ours[address] != text]


def test_every_halfword():
    for half, ours, theirs in differences("halves", [h for h in range(1 << 16) if h & 3 != 3]):
        if ours == "illegal":
            # objdump shows these too, which the manual reserves on RV32.
            assert re.fullmatch(r"c\.unimp|c\.addi16sp sp,0|c\.s..i \w+,0x[23].", theirs), hex(half)
        else:
            # It writes a shift by zero as RV128's shift by 64.
            assert theirs == ours.replace(" ", "64 ").removesuffix(",0x0"), hex(half)


def samples(row, choose):
    """Words of this row, with each operand bit alone, with all of them, and with some."""
    shape = row.format
    mask = IMMEDIATE_BITS[shape.immediate] | sum(bits for field, bits in FIELD_BITS.items()
                                                 if getattr(shape, field) != "NO")
    for operands in (0, mask, *(1 << n for n in range(32)), *choose.sample(range(1 << 32), 40)):
        rounding = choose.choice([0, 1, 2, 3, 4, 7]) if shape.syntax.endswith("m") else 0
        yield int(row.pattern, 16) | operands & mask | rounding << 12


def test_every_row():
    choose = random.Random(1)
    words = [word for row in ROWS.values() if not row.id.startswith("FENCE")
             for word in samples(row, choose)]
    # objdump knows only the fences whose reserved fields are zero, and none with an empty set.
    words += [0x100f, 0x8330000f, *(sets << 20 | 0xf for sets in range(16, 256) if sets & 15)]
    words += [number << 20 | 0x2573 for number in range(1 << 12)]
    for word, ours, theirs in differences("words", words):
        # It also has names for the CSRs of extensions that we lack.
        assert word & 0x7f == 0x73, f"{word:#x}: {ours} is not {theirs}"
        assert ours == re.sub(r",\w+,", f",{word >> 20:#x},", theirs)
        assert theirs.split(",")[1] not in CSR_NAMES
