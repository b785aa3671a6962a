"""What the assembler says about source that it cannot accept."""
import re

import pytest

from assembler.building import errors_of, run, write
from harness.tools import rv32dbg

# A line, the text that the caret is under, and part of the message.
MISTAKES = [
    ("addi t0, t0, 2048", "2048", "it must be -2048 to 2047"),
    ("sw t0, 0xfff(sp)", "0xfff", "4095 is out of range"),
    ("addi t0, t0, main", "main", "-2048 to 2047; put it in a register with la"),
    ("lw t0, main(t1)", "main", "the address 0x00400000 is out of range"),
    ("flw ft0, main", "main", "flw ft0, label, t0"),
    ("slli t0, t0, 32", "32", "0 to 31"),
    ("lui t0, 0x100000", "0x100000", "to 1048575"),
    ("li t0, 0x100000000", "0x1", "-2147483648 to 4294967295"),
    ("csrwi mie, 32", "32", "0 to 31"),
    ("j main + 0x200000", "main", "call and tail reach any address"),
    ("beq t0, t1, main + 1", "main", "odd number of bytes"),
    ("c.lw t0, 2(a0)", "2(", "0 to 124, in steps of 4"),
    (".word 1, 1 << 32", "1 <<", "out of range for 32 bits"),
    (".byte 256, 0, 0, 0", "256", "-128 to 255"),
    (".half main, 0", "main", "-32768 to 65535"),
    (".float 1e39", "1e39", "3.4e38"),
    (".float 1.2.3", "1.2.3", "is not a number"),
    ('.ascii "\\x100"', "\\x", "0 to 255"),
    (".word 99999999999999999999", "9", "64 bits"),
    (".insn r 0x30, 0, 0, a0, a1, a2", "0x30", "two low bits"),
    (".insn r OP, 8, 0, a0, a1, a2", "8", "0 to 7"),
    (".insn s STORE, 2, a0, a1", "a1", "like '.insn s STORE, 2, a0, 4(a1)'"),
    (".insn ca C1, 0x23, 0, t0, a1", "t0", "x8 to x15"),
    (".insn 2, 0x13", "2", "is 4 bytes long"),
    ("li t0, 09", "09", "octal"),
    ("li t0, 1.5", "1.5", ".float"),
    ("li t0, 1 / 0", "/", "division by zero"),
    ("li t0, 1 << 64", "<<", "0 to 63"),
    ("adid t0, t0, 1", "adid", "did you mean 'addi'?"),
    (".wrod 1", ".wrod", "did you mean '.word'?"),
    ("j mian", "mian", "did you mean 'main'?"),
    ("j Main", "Main", "did you mean 'main'?"),
    ("mv t0, zeor", "zeor", "did you mean 'zero'?"),
    ("csrr t0, mcuase", "mcuase", "did you mean 'mcause'?"),
    ("csrr t0, uepc", "uepc", "write m for the u"),
    ("mv t7, t0", "t7", "t0-t6"),
    ("addi t0, t0, t1", "t1", "'t1' is a register"),
    ("sub t0, t0, 1", "1", "write 'sub rd, rs1, rs2'"),
    ("fadd.s fa0, a1, fa2", "a1", "a floating-point register"),
    ("lw t0, [sp]", "[", "offset(register)"),
    ("again addi t0, t0, 1", "again", "put a ':' after it"),
    ("main", "main", "put a ':' after it"),
    ("my-loop: nop", "my", "cannot contain '-'"),
    ("nop ; waits a bit", "waits", "a comment starts with '#'"),
    ("main: nop", "main", "already defined"),
    ("j 7f", "7f", "no label '7:' after"),
    ("call printf", "printf", "no C library"),
    ("addi t0, t0, %pcrel_lo(main)", "%", "label of the auipc"),
    ("addi t0, t0, %hi(main)", "%", "%lo"),
    ("li $v0, 10", "$v0", "MIPS"),
    ("syscall", "syscall", "MIPS: RISC-V has ecall"),
    ("ld a0, 0(sp)", "ld", "RV64"),
    ("addiw a0, a0, 1", "addiw", "leave out the w"),
    ("addi t0, t0, \u20131", "\u2013", "U+2013 (en dash); type a plain -"),
    (".string \u201chi\u201d", "\u201c", "left double quotation mark"),
    ('.string "hi\u201d', "\u201d", "right double quotation mark"),
    ("li a0, \u2018a\u2019", "\u2018", "left single quotation mark"),
    ('.string "hi', '"', "no closing"),
    ("li a0, 'ab'", "'", "one character"),
    (".equ p, q; .equ q, p; .word p + 0", "p + 0", "in terms of itself"),
    (".if later; .endif", "later", "define it on an earlier line"),
    (".endif", ".endif", "no .if"),
    (".balign 3", "3", "power of two"),
    (".space -1", "-1", "0 to 4294967295"),
    (".org 4", "4", "backwards"),
    (".cfi_offset ra, -4", ".cfi", ".cfi_startproc"),
    ('.error "stop here"', ".error", "stop here"),
    (".bss; .word 1; .text", ".word", "only zeros"),
    (".byte 1; ecall", "ecall", "odd address"),
    (".rept 2", ".rept", "no .endr"),
]


def test_all_errors_come_in_one_pass_in_order_with_a_caret(tmp_path):
    errors = errors_of(tmp_path, "\n".join(["main: nop", *(line for line, _, _ in MISTAKES)]))
    found = re.findall(r"^program\.s:(\d+):(\d+): error: (.*)\n +\d+ \| (.*)\n +\| (.*)\n", errors,
                       re.M)
    for number, (mistake, report) in enumerate(zip(MISTAKES, found), 2):
        line, culprit, message = mistake
        column = line.index(culprit)
        assert report[:2] == (str(number), str(column + 1)), (mistake, report)
        assert message in report[2] and report[3:] == (line, " " * column + "^")
    assert len(found) == errors.count("error:") == len(MISTAKES)


def test_an_error_in_a_macro_shows_the_way_there(tmp_path):
    write(tmp_path, ".macro bump(%r, %n)\n\taddi %r, %r, %n\n.end_macro\n", "macros.s")
    assert errors_of(tmp_path, '.include "macros.s"\nbump(t0, 5000)\nbump(t0)\nmv t0\n') == """\
macros.s:2:15: error: 5000 is out of range for a 12-bit immediate: it must be -2048 to 2047; \
put the value in a register with li or la
    2 | \taddi t0, t0, 5000
      | \t             ^
program.s:2:1: note: expanded from here
    2 | bump(t0, 5000)
      | ^
program.s:3:1: error: the macro 'bump' takes 2 arguments
    3 | bump(t0)
      | ^
program.s:4:6: error: expected a register, but the line ends; write 'mv rd, rs1'
    4 | mv t0
      |      ^
"""


@pytest.mark.parametrize("text, options, message", [
    ("#define N 5\nli a0, N", (), "1:1: warning: lines for the C preprocessor"),
    ("mul a0, a0, a0", ("--isa", "rv32i"), "in the M extension; give --isa rv32im"),
    ("c.nop", ("--isa", "rv32im"), "give --isa rv32imc"),
    ("mv a6, a0", ("--isa", "rv32e"), "x0 to x15"),
    ('.attribute arch, "rv64imac"\nsd ra, 8(sp)', (), "-march=rv32imac"),
    ("", (), "no instructions"),
    ("_start:", (), "no instructions follow it"),
    (".data\nli a0, 1", (), "code goes after .text"),
    (b"\x93\x00\x00\x00\x73\x00\x10\x01", (), "--raw"),
    (b"li a0, \x961", (), "en dash"),
    ("nop\n.data\n.word 1", ("--data-address", "0x400000"), "overlaps"),
    ("nop; nop", ("--text-address", "0xfffffffc"), "passes the end of memory"),
    ("a: .space b - a + 4\nb: nop", (), "depends on itself"),
    ('.include "absent.s"', (), "absent.s: No such file"),
    ("nop /* open", (), "no closing */"),
    ("\x1b[2Jnop", (), "1 | ?[2Jnop"),
    (".macro m\nm\n.endm\nm", (), "more than 256 deep"),
    ('.include "program.s"', (), "more than 32 deep"),
    (".rept 1000000000\nnop\n.endr", (), "more than 64 MiB of text"),
    (".rept 1000\n.rept 100000\nnop\n.endr\n.endr", (), "1:1: error: macros, repetitions and"),
    (".macro m n\n.if \\n\nm \\n/2\nm \\n/2\n.endif\n.endm\nm 0x40000", (), "than 100000 others"),
    (".space 1 << 30", (), "more than 64 MiB of code and data"),
    ("x: .word x:1000000000", (), "more than 64 MiB of code and data"),
    ("nop\n.align 30\nbeqz a0, .\n.align 30", (), "more than 64 MiB of code and data"),
    ("li a0, " + "(" * 1000, (), "more than 256 deep"),
    ("x: .word x" + "*x" * 3000, (), "more than 2000 symbols"),
    (".macro m\n.section s\\@\n.endm\n.rept 1001\nm\n.endr", (), "more than 1000 sections"),
    ("wrong\n" * 1100, (), "stopping after 1000 errors"),
], ids=lambda value: repr(value)[:30])
def test_refusals_and_limits(tmp_path, text, options, message):
    assert message in errors_of(tmp_path, text, *options)


@pytest.mark.parametrize("text, message", [
    ('#include "x.h"', "C preprocessor"), ('.data; .ascii "\\q"; .text', "unknown escape"),
    ('.data; .ascii "\xe9"; .text', "not UTF-8"), ('.warning "careful"', "careful")])
def test_a_warning_does_not_stop_the_program(tmp_path, text, message):
    result = run(tmp_path, (text + "\nli a0, 3; ret").encode("latin-1"))
    assert result.returncode == 3 and "warning: " in result.stderr and message in result.stderr


def test_a_failed_run_leaves_files_untouched(tmp_path):
    output = write(tmp_path, "old", "out.elf")
    good, bad = write(tmp_path, "nop", "good.s"), write(tmp_path, "wrong", "bad.s")
    assert rv32dbg("asm", good, "-o", tmp_path / "good.elf").returncode == 0
    for arguments, message in [((bad, "-o", output), "unknown instruction"),
                               ((tmp_path / "good.elf", "-o", output), "ELF file already"),
                               ((write(tmp_path, "int x;", "x.c"), "-o", output), "cross compiler"),
                               ((good, "-o", good), "would overwrite"),
                               ((good,), "-o OUT.elf")]:
        result = rv32dbg("asm", *arguments)
        assert result.returncode == 125 and message in result.stderr
    assert (output.read_text(), good.read_text()) == ("old", "nop")
    assert len(list(tmp_path.iterdir())) == 5


def test_a_repetition_whose_first_rounds_cost_more_is_not_refused(tmp_path):
    text = "i = 0\n.rept 5000\n.if i < 3\n.rept 10000\nnop\n.endr\n.endif\ni = i + 1\n.endr\n"
    assert run(tmp_path, text + "li a0, 3; ret").returncode == 3


def test_a_main_that_never_runs_draws_a_warning(tmp_path):
    result = run(tmp_path, "f: li a0, 1; ret\nmain: li a0, 2; ret")
    assert result.returncode == 1 and "2:1: warning: this never runs" in result.stderr
    for start in ("nop", "j main", "la t0, main; csrw mepc, t0; mret", ".globl main; f: ret"):
        assert run(tmp_path, start + "\nmain: ret").stderr == ""
