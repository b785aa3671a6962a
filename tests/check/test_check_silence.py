"""--check has nothing to say about what compilers make of correct C."""
import functools

import pytest

from harness.tools import GUESTS, PICOLIBC, cross_compile, execute, rv32dbg, tool
from harness.virt import FIRMWARE, IN_VIRT_RAM

IDIOMS = GUESTS / "check/idioms.c"
CLANG = ("--target=riscv32", "-mno-relax", "-isystem",
         "/usr/lib/picolibc/riscv64-unknown-elf/include")
BUILDS = [("-O0", "rv32imac", "ilp32"), ("-O1", "rv32i", "ilp32"), ("-O2", "rv32imafdc", "ilp32d"),
          ("-Os", "rv32imafc", "ilp32f"), ("-Os -msave-restore", "rv32imac", "ilp32")]


def compile_with(compiler, output, *flags):
    command = ([tool("clang"), *CLANG] if compiler == "clang" else
               [tool("riscv64-unknown-elf-gcc"), "--specs=picolibc.specs"])
    result = execute(*command, *flags, IDIOMS, "-o", output)
    assert result.returncode == 0, result.stderr
    return output


def assert_unchanged_by_checking(engine, program):
    plain = rv32dbg("run", "--engine", engine, program)
    checked = rv32dbg("run", "--engine", engine, "--check", program)
    assert "rv32dbg" not in checked.stderr
    assert (checked.stdout, checked.returncode) == (plain.stdout, plain.returncode)
    return checked


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    @functools.cache
    def build_idioms(compiler, level, march, mabi):
        source, flags = IDIOMS, [*level.split(), "-misa-spec=2.2"]
        if compiler == "clang":
            source = compile_with(compiler, tmp_path_factory.mktemp("clang") / "idioms.o", "-c",
                                  *level.split(), f"-march={march}", f"-mabi={mabi}")
        return cross_compile(source, *flags, *PICOLIBC, IN_VIRT_RAM, "-lm", march=march, mabi=mabi)
    return build_idioms


@pytest.mark.parametrize("compiler, level, march, mabi", [
    *((compiler, *row) for compiler in ("gcc", "clang") for row in BUILDS),
    ("gcc", "-O2", "rv32e", "ilp32e")])
def test_compiled_c_with_picolibc(engine, build, compiler, level, march, mabi):
    program = build(compiler, level, march, mabi)
    result = assert_unchanged_by_checking(engine, program)
    assert result.stdout.endswith(" interrupted\n") and result.returncode == 0
    result = rv32dbg("run", "--engine", engine, "--check", program, "--", "mistake")
    assert "never written, and was read at make_a_mistake" in result.stderr


@pytest.mark.parametrize("compiler", ["gcc", "clang"])
def test_compiler_output_through_the_built_in_assembler(engine, compiler, tmp_path):
    source = compile_with(compiler, tmp_path / "idioms.s", "-S", "-O2", "-DALONE",
                          "-march=rv32imafd", "-mabi=ilp32d")
    assert assert_unchanged_by_checking(engine, source).returncode in range(100)


def test_threads_and_a_hand_written_handler(engine):
    program = cross_compile("check/threads.S", *FIRMWARE, march="rv32imac_zicsr")
    assert 10 < assert_unchanged_by_checking(engine, program).returncode < 124
