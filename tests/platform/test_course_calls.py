"""The ecalls of RARS and Venus, in assembly programs."""
import pytest

from harness.gdb import Gdb
from harness.server import Server
from harness.tools import rv32dbg

BAD_CALL = 128 + 31
MACROS = """
.macro sys number
    li a7, \\number
    ecall
.endm
.macro show
    sys 1
    li a0, ' '
    sys 11
.endm
.macro venus number
    li a0, \\number
    ecall
.endm
.macro venus_show
    mv a1, a0
    venus 1
    li a1, ' '
    venus 11
.endm
.data
name:   .asciz "notes"
text:   .asciz "hello"
buffer: .space 64
.text
"""


@pytest.fixture
def write(tmp_path):
    def write_program(code):
        (tmp_path / "course.s").write_text(MACROS + code.replace(";", "\n") + "\n")
        return tmp_path / "course.s"
    return write_program


@pytest.fixture
def run(engine, write, tmp_path):
    def run_program(code, *options, input=""):
        return rv32dbg("run", "--engine", engine, *options, write(code), input=input, cwd=tmp_path)
    return run_program


def test_printing(run):
    result = run("li a0, -2; sys 1; sys 34; sys 35; sys 36; la a0, text; sys 4;"
                 "li t0, 0x40490fdb; fmv.w.x fa0, t0; sys 2; fcvt.d.s fa0, fa0; sys 3;"
                 "li a0, 300; sys 93")
    assert result.stdout == ("-2" "0xfffffffe" + "1" * 31 + "0" "4294967294" "hello"
                             "3.1415927" "3.1415927410125732")
    assert result.returncode == 300 % 256


def test_characters_end_with_minus_one(run):
    assert run("sys 12; show;" * 4 + "sys 10", input="ab\n").stdout == "97 98 10 -1 "


def test_all_input_calls_share_one_stream(run):
    result = run("sys 5; show; sys 12; show;"
                 "li a0, 0; la a1, buffer; li a2, 3; sys 63; show; la a0, buffer; sys 4;"
                 "sys 5; show; sys 6; sys 2; sys 7; sys 3;"
                 "la a0, buffer; li a1, 64; sys 8; sys 4; sys 10",
                 input=" -12 \r\nxabc34\n1.5\n-2e10\nlast line")
    assert (result.stdout, result.returncode) == ("-12 120 3 abc34 1.5-2.0E10last line\n", 0)


def test_input_that_is_no_number_is_named(run):
    result = run("sys 5; sys 10", input="twelve\n")
    assert result.returncode == BAD_CALL and '"twelve"' in result.stderr


def test_heap_clock_and_random_numbers(run):
    result = run("li a0, 5; sys 9; sys 34; li a0, 0; sys 9; sys 34;"
                 "li a0, 86400000; sys 32; sys 30; show;"
                 "li a0, 1; li a1, 42; sys 40; sys 41; show; sys 10")
    assert result.stdout == "0x100400000x1004000886400000 -1170105035 "


FILES = "".join(f"la a0, name; li a1, {flags}; sys 1024; mv s0, a0;"
                "la a1, text; li a2, 5; sys 64; show; mv a0, s0; sys 57;" for flags in (1, 1, 9))


def test_files_with_rars_flags(run, tmp_path):
    result = run(FILES + "la a0, name; li a1, 0; sys 1024; mv s0, a0;"
                 "li a1, 3; li a2, 0; sys 62; show;"
                 "mv a0, s0; la a1, buffer; li a2, 64; sys 63; show; la a0, buffer; sys 4; sys 10",
                 "--allow-dir", ".")
    assert result.stdout == "5 5 5 3 7 lohello"
    assert (tmp_path / "notes").read_text() == "hellohello"


def test_files_need_the_flag(run, tmp_path):
    result = run(FILES + "sys 10")
    assert result.stdout == "-1 -1 -1 " and result.stderr.count("--allow-dir") == 1
    assert not (tmp_path / "notes").exists()


@pytest.mark.parametrize("code, limit", [
    ("1: la a0, name; li a1, 1; sys 1024; sys 57; la a0, name; sys 1026; j 1b", "1024 files"),
    ("la a0, name; li a1, 1; sys 1024; mv s0, a0; li a1, 0x7000000f; li a2, 0; sys 62;"
     "mv a0, s0; la a1, text; li a2, 1; sys 64", "256 MiB")])
def test_endless_files_end_in_a_clear_stop(run, code, limit):
    result = run(code, "--allow-dir", ".")
    assert result.returncode >= 124 and limit in result.stderr


def test_an_unknown_call_gives_its_number_and_a_hint(run):
    result = run("li a0, 1000; sys 777")
    assert result.returncode == BAD_CALL and "777" in result.stderr and "a7" in result.stderr


def test_a_venus_call_needs_the_option(run):
    code = "la a1, text; li a7, 0; venus 4; li a1, 6; venus 17"
    result = run(code, "--ecalls", "venus")
    assert (result.stdout, result.returncode) == ("hello", 6)
    result = run(code)
    assert result.returncode == BAD_CALL and result.stdout == ""
    assert all(word in result.stderr for word in ("a7", "a0", "RARS", "--ecalls venus"))


def test_venus_files(run, tmp_path):
    read = "mv a1, s0; la a2, buffer; li a3, 64; venus 14; venus_show;"
    result = run("la a1, name; li a2, 1; venus 13; mv a1, a0;"
                 "la a2, text; li a3, 2; li a4, 2; venus 15; mv s1, a0; venus 18; venus 16;"
                 "venus_show; mv a0, s1; venus_show;"
                 "la a1, name; li a2, 0; venus 13; mv s0, a0;" + read + read +
                 "mv a1, s0; venus 19; venus_show; mv a1, s0; venus 20; venus_show;"
                 "li a1, 0xbeef; venus 34; venus 10", "--ecalls", "venus", "--allow-dir", ".")
    assert result.stdout == "0 2 4 -1 1 0 0x0000BEEF"
    assert (tmp_path / "notes").read_text() == "hell"


def test_a_file_that_was_closed_is_open_again_in_the_past(engine, write, tmp_path):
    (tmp_path / "notes").write_text("abcdef")
    program = write("la a0, name; li a1, 0; sys 1024; la a1, buffer; li a2, 2;"
                    "reading: sys 63; done: li a0, 3; sys 57; closed: sys 10")
    assert rv32dbg("asm", program, "-o", tmp_path / "course.elf").returncode == 0
    with Server(program, "--engine", engine, "--allow-dir", ".", cwd=tmp_path) as server, \
            Gdb(tmp_path / "course.elf", server) as gdb:
        gdb("tbreak *closed", "continue", "tbreak *reading", "reverse-continue")
        gdb("set $a2 = 4", "tbreak *done", "continue")
        assert '"abcd"' in gdb("x/s &buffer")
