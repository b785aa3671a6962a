"""Random programs leave the same registers, flags and memory as under qemu-riscv32."""
import functools
import os
import struct
import subprocess

import pytest

from harness.tools import RV32DBG, tool
from oracles.assemble import assemble
from oracles.programs import Program

# The extension, an ISA that has it, and how often each of its instructions is in a program.
SUITES = {
    "I": ("rv32i", 30), "M": ("rv32im", 40), "A": ("rv32ia", 30), "C": ("rv32ifdc_zicsr", 20),
    "F": ("rv32if_zicsr", 50), "D": ("rv32ifd_zicsr", 50), "ZICSR": ("rv32if_zicsr", 30),
    "ZIFENCEI": ("rv32i_zifencei", 20), "ZBA": ("rv32i_zba", 40), "ZBB": ("rv32i_zbb", 40),
    "ZBS": ("rv32i_zbs", 40),
}
SEEDS = range(int(os.environ.get("RV32DBG_SEEDS", 2)))


def words_written_by(*command):
    result = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=60)
    assert result.returncode == 0, result.stderr
    return struct.unpack(f"<{len(result.stdout) // 4}I", result.stdout)


@functools.cache
def reference(extension, seed):
    isa, rounds = SUITES[extension]
    program = Program(extension, rounds, seed)
    elf = assemble(f"random-{extension}-{seed}", program.source(), isa)
    return elf, program.words, words_written_by(tool("qemu-riscv32"), elf)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("extension", SUITES)
def test_random_program(extension, seed, engine):
    elf, meanings, expected = reference(extension, seed)
    actual = words_written_by(RV32DBG, "run", "--engine", engine, "--isa", SUITES[extension][0],
                              elf)
    for meaning, theirs, ours in zip(meanings, expected, actual, strict=True):
        if ours != theirs:
            pytest.fail(f"QEMU has {theirs:#010x} and rv32dbg {ours:#010x} for {meaning}")
