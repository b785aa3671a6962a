"""Unedited compiler output behaves as it does when the toolchain builds it."""
import pytest

from assembler.building import SAMPLES, assemble, binutils
from harness.gdb import Gdb
from harness.server import Server
from harness.tools import BARE, cross_compile, execute, rv32dbg, tool

SOURCE = SAMPLES / "workout.c"
COMPILERS = {"gcc": ("riscv64-unknown-elf-gcc",), "clang": ("clang", "--target=riscv32")}


def compile_to_assembly(folder, compiler, *flags):
    name, *words = COMPILERS[compiler]
    result = execute(tool(name), *words, "-march=rv32imafdc", "-mabi=ilp32d", "-ffreestanding",
                     *flags, "-S", SOURCE, "-o", folder / "workout.s")
    assert result.returncode == 0, result.stderr
    return folder / "workout.s"


@pytest.fixture(scope="module")
def expected():
    program = cross_compile(SOURCE, *BARE, "-ffreestanding", "-mno-relax",
                            SAMPLES / "workout_start.s", march="rv32imafdc", mabi="ilp32d")
    result = execute(tool("qemu-riscv32"), program)
    assert result.returncode == 41 and "triangle" in result.stdout
    return result


@pytest.mark.parametrize("compiler", COMPILERS)
@pytest.mark.parametrize("flags", ["-O0", "-O2", "-O2 -g -fPIE -ffunction-sections -fcommon",
                                   "-Os -gdwarf-4 -mcmodel=medany -fdata-sections -fverbose-asm"])
def test_same_output_and_status(tmp_path, expected, compiler, flags):
    program = assemble(tmp_path, compile_to_assembly(tmp_path, compiler, *flags.split()))
    binutils("readelf", "--all", "--debug-dump=info,line,frames", program)
    for engine in "interpreter", "auto":
        result = rv32dbg("run", program, "--engine", engine)
        assert (result.returncode, result.stdout, result.stderr) == (41, expected.stdout, "")


@pytest.mark.parametrize("compiler", COMPILERS)
def test_debug_information_for_the_c_source_is_kept(tmp_path, compiler):
    program = assemble(tmp_path, compile_to_assembly(tmp_path, compiler, "-O0", "-g"))
    with Server(program) as server, Gdb(program, server) as gdb:
        gdb("break triangle", "continue")
        assert gdb.line() == "return side * (side + 1) / 2;"
        assert "workout.c" in gdb("up") and gdb.value("i") == 1
        assert "<triangle>" in gdb("print shapes[1]")
