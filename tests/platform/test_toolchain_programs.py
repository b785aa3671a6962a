"""Programs from the real cross compiler, with QEMU as the oracle where it has the same calls."""
import functools
import time

import pytest

from harness.dialogue import Child
from harness.gdb import Gdb
from harness.tools import BARE, PICOLIBC, RV32DBG, cross_compile, execute, rv32dbg, tool
from harness.virt import FIRMWARE, IN_VIRT_RAM

MULTILIBS = [("rv32i", "ilp32"), ("rv32e", "ilp32e"), ("rv32imac", "ilp32"),
             ("rv32imafc", "ilp32f"), ("rv32imafdc", "ilp32d")]
CONSOLES = {
    "semihosting": ("-serial", "none", "-chardev", "stdio,id=console", "-semihosting-config",
                    "enable=on,chardev=console,arg=first,arg=second"),
    "uart": ("-serial", "stdio"),
}


@functools.cache
def under_qemu(program, console, text=""):
    return execute(tool("qemu-system-riscv32"), "-M", "virt", "-bios", "none", "-display", "none",
                   "-monitor", "none", *CONSOLES[console], "-kernel", program, input=text)


def firmware(level):
    return cross_compile("platform/virt.c", level, *FIRMWARE, march="rv32imac_zicsr")


@pytest.mark.parametrize("march, mabi", MULTILIBS)
def test_picolibc_prints_what_it_prints_under_qemu(engine, march, mabi):
    program = cross_compile("platform/libc.c", "-O2", *PICOLIBC, IN_VIRT_RAM, "-lm", march=march,
                            mabi=mabi)
    expected = under_qemu(program, "semihosting")
    assert "argument 2 is second" in expected.stdout and expected.returncode == 43
    result = rv32dbg("run", "--engine", engine, program, "--", "first", "second")
    assert (result.stdout, result.stderr, result.returncode) == (expected.stdout, "", 43)


@pytest.mark.parametrize("level", ["-O0", "-O2"])
def test_firmware_runs_as_on_qemus_virt_board(engine, level):
    expected = under_qemu(firmware(level), "uart", "shout\n")
    assert expected.stdout == "hart 0\nsoftware\ntick\ntick\ntick\nSHOUT"
    result = rv32dbg("run", "--engine", engine, firmware(level), input="shout\n")
    assert (result.stdout, result.returncode) == (expected.stdout, expected.returncode)


def test_firmware_takes_the_same_steps_however_its_input_arrives(engine, tmp_path):
    command = ("run", "--engine", engine, firmware("-O0"), "--report")
    rv32dbg(*command, tmp_path / "at-once", input="ab\n")
    with Child([RV32DBG, *command, tmp_path / "slowly"]) as child:
        child.output.until("tick\ntick\ntick\n")
        for letter in "ab":
            time.sleep(0.02)
            child.type(letter)
            child.output.until(letter.upper())
        child.type("\n")
        assert child.wait() == 2
    assert (tmp_path / "slowly").read_text() == (tmp_path / "at-once").read_text()


def test_firmware_that_waits_for_input_after_its_end_is_stopped(engine):
    result = rv32dbg("run", "--engine", engine, firmware("-O2"), input="no newline")
    assert result.returncode == 128 + 31 and "the input has ended" in result.stderr


def test_firmware_reads_its_uart_through_the_debugger(engine):
    with Gdb.under_debug("--engine", engine, firmware("-O2")) as gdb:
        gdb.start("continue")
        gdb.output.until("tick\ntick\ntick\n")
        gdb.type("abc\n")
        text = gdb.answer()
        assert "ABC" in text and "exited with code 03" in text


def test_htif_prints_and_exits(engine):
    result = rv32dbg("run", "--engine", engine, cross_compile("platform/htif.S", *FIRMWARE))
    assert (result.stdout, result.returncode) == ("odd and even\n", 21)


@pytest.mark.parametrize("march, mabi", [("rv32imac", "ilp32"), ("rv32e", "ilp32e")])
def test_newlibs_calls(engine, march, mabi, tmp_path):
    program = cross_compile("platform/newlib_calls.c", "-O1", *BARE, "-ffreestanding",
                            "-Wl,--no-relax", march=march, mabi=mabi)
    (tmp_path / "alias").symlink_to("other")
    (tmp_path / "loop").symlink_to("loop")
    result = rv32dbg("run", "--engine", engine, "--allow-dir", ".", program, "--", "two words",
                     input="0123\n5678\n", cwd=tmp_path)
    assert (result.returncode, result.stdout, result.stderr) == (0, "0123\n5678\n", "two words")
    assert (tmp_path / "other").read_text() == "abcde"


def test_malloc_and_printf_on_newlibs_calls(engine):
    program = cross_compile("platform/newlib_stdio.c", "--specs=picolibc.specs",
                            "-Wl,--defsym=__stack=0x7fff0000")
    result = rv32dbg("run", "--engine", engine, program)
    assert (result.returncode, result.stdout) == (7, f"{(3 << 20) - 1} 1.50 full\n")


@pytest.mark.parametrize("outside", ["secret", "box/../secret", "box/link"])
def test_stdio_reaches_only_allowed_files(engine, outside, tmp_path):
    program = cross_compile("platform/stdio_files.c", "-O1", *PICOLIBC)
    for folder in ("box", "spare"):
        (tmp_path / folder).mkdir()
    (tmp_path / "secret").write_text("safe")
    (tmp_path / "box/link").symlink_to("../secret")
    result = rv32dbg("run", "--engine", engine, "--allow-dir", "spare", "--allow-dir",
                     tmp_path / "box", program, "--", outside, input="typed\n", cwd=tmp_path)
    assert result.returncode == 0
    assert result.stderr.count("--allow-dir") == 1 and result.stderr.endswith("\ntyped\n")
    assert (tmp_path / "box/kept").read_text() == "one\ntwo\n"
    assert (tmp_path / "secret").read_text() == "safe"
