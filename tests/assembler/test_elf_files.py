"""Files that are not RV32 executables are refused with the cause and the remedy."""
import struct

import pytest

from assembler.building import binutils, write
from harness.tools import RV32DBG, rv32dbg


def build(folder, as_flags=("-march=rv32i",), ld_flags=("-melf32lriscv",)):
    source = write(folder, ".globl _start\n_start: li a0, 5\nli a7, 93\necall\n")
    binutils("as", *as_flags, source, "-o", folder / "program.o")
    binutils("ld", *ld_flags, folder / "program.o", "-o", folder / "program")
    return folder / "program"


def assert_refused(path, *phrases):
    result = rv32dbg("run", path)
    assert (result.returncode, result.stdout) == (125, "")
    assert all(phrase in result.stderr for phrase in (path.name, *phrases)), result.stderr


def test_other_targets(tmp_path):
    assert_refused(build(tmp_path, ["-march=rv64i"], []), "64-bit", "-march=rv32imac -mabi=ilp32")
    assert_refused(build(tmp_path, ["-march=rv32i", "-mbig-endian"], ["-melf32briscv"]),
                   "big-endian", "-mbig-endian")
    assert_refused(build(tmp_path, ["-march=rv32gq", "-mabi=ilp32q"]), "quad", "-mabi=ilp32d")
    assert_refused(tmp_path / "program.o", "object file", "-c")
    assert_refused(RV32DBG, "not RISC-V", "cross compiler")


@pytest.mark.parametrize("layout, offset, value, phrases", [
    ("<H", 16, 3, ("position-independent", "-static")),
    ("<H", 16, 4, ("core dump",)),
    ("<I", 52, 3, ("dynamically linked", "-static")),
    ("<I", 84, 0, ("nothing to load",)),
    ("<I", 84 + 4, 1 << 20, ("truncated",)),
    ("<I", 84 + 12, 0xfffffff8, ("end of memory",)),
    ("<I", 84 + 20, 1, ("damaged",)),
])
def test_changed_headers(tmp_path, layout, offset, value, phrases):
    data = bytearray(build(tmp_path).read_bytes())
    struct.pack_into(layout, data, offset, value)
    assert_refused(write(tmp_path, bytes(data), "changed"), *phrases)


def test_truncated_files(tmp_path):
    program = build(tmp_path)
    assert rv32dbg("run", program).returncode == 5
    data = program.read_bytes()
    for size in 4, 51, 60, 120, len(data) - 1:
        assert_refused(write(tmp_path, data[:size], "short"), "truncated", "again")


def test_raw_images(tmp_path):
    binutils("objcopy", "-O", "binary", build(tmp_path), tmp_path / "image")
    assert rv32dbg("run", "--raw", "0x2000", tmp_path / "image").returncode == 5
    for address, phrase in ("0x2001", "odd address"), ("0xfffffffc", "end of memory"):
        assert phrase in rv32dbg("run", "--raw", address, tmp_path / "image").stderr
