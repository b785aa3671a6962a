"""Each rule of --check stops at the instruction that breaks it, and says which rule that is."""
import json
import re

import pytest

from harness.gdb import Gdb
from harness.server import Server
from harness.tools import BARE, GUESTS, PICOLIBC, cross_compile, rv32dbg

EXIT = "li a7, 10; ecall;"
CALL_F = "call f;" + EXIT + "f:"
PUSH = "addi sp, sp, -16;"

# The instruction after `!` is the one to stop at.
MISTAKES = [
    (CALL_F + "li s0, 5; !ret", r"\[callee-saved\] f returns with s0 = 0x5, but it was 0x0"),
    (CALL_F + "li s11, 1; j g; g: !ret", r"\[callee-saved\] f returns with s11"),
    (CALL_F + "li t0, 1; fcvt.d.w fs1, t0; !ret", r"\[callee-saved\] f returns with fs1"),
    (CALL_F + PUSH + "!ret", r"\[stack-pointer\] f returns .* 16 bytes below"),
    (CALL_F + "call g; !ret; g: ret", r"\[return-address\] f returns to f\+\d .*should"),
    (CALL_F + "la ra, f; !ret", r"\[return-address\]"),
    ("li t0, 1; call f; !addi a0, t0, 1; f: ret", r"\[caller-saved\] t0 is read after the call at"),
    ("li a7, 1; call f; !ecall; f: ret", r"\[caller-saved\] a7"),
    ("la s0, word; li a2, 1; call f; !sw a2, 0(s0); f: ret", r"\[caller-saved\] a2"),
    ("fmv.w.x ft0, zero; call f; !fadd.s fa0, ft0, ft0; f: ret", r"\[caller-saved\] ft0"),
    ("addi t1, t0, 1; !beqz t1, main", r"\[uninitialised\] this branch.* t1.* t0 was never"),
    ("la t0, word; add t0, t0, s3; !lw a0, 0(t0)", r"\[uninitialised\] this address .* s3 was"),
    ("!jr t2", r"\[uninitialised\] this jump"),
    ("mv a0, t3; li a7, 1; !ecall", r"\[uninitialised\] this host call depends on a0"),
    ("li a7, 2; !ecall", r"\[uninitialised\] this host call depends on fa0"),
    (PUSH + "lw t0, 4(sp); sw t0, 8(sp); lw t1, 8(sp); slli t1, t1, 3; !bltz t1, main",
     r"stack memory at 0x7fffe\w{3} was never written, and was read at main\+4 \(case.s:8\)"),
    (PUSH + "sb zero, 0(sp); lw t0, 0(sp); !beqz t0, main", r"stack memory at \w+1 was never"),
    ("call g; call f; g:" + PUSH + "sw zero, 0(sp); addi sp, sp, 16; ret;"
     "f:" + PUSH + "lw t0, 0(sp); !beqz t0, f", r"\[uninitialised\].*stack memory"),
    ("li a0, 8; li a7, 9; ecall; lw t0, 4(a0); !bnez t0, main", r"heap memory at 0x10040004"),
    (PUSH + "li t0, 65; sb t0, 0(sp); mv a0, sp; li a7, 4; !ecall",
     r"\[uninitialised\] this host call depends on the byte at \w+1,"),
    ("la t0, main; !sw zero, 4(t0)", r"\[store-to-code\] .*main\+4"),
    ("la a0, main; li a1, 8; li a7, 8; !ecall", r"\[store-to-code\]"),
    ("la sp, top; f: !" + PUSH + "j f", r"\[stack-overflow\] .* before room.* only 64 bytes"),
    ("li a0, 64; li a7, 9; ecall; li sp, 0x10040100; f: !" + PUSH + "j f",
     r"\[stack-overflow\] .*into the heap"),
    ("f: !addi sp, sp, -2000; call f", r"\[stack-overflow\] .*past the 8 MiB.*endless recursion"),
]

HABITS = [
    "xor t0, t0, t0; sub t1, t1, t1; andi t2, t2, 0; or t0, t0, t1; beq t0, t2, 1f; 1:",
    # Prologue saves, of registers that were never written or that a call has made stale.
    "call g; call f;" + EXIT + "g: ret; f:" + PUSH + "sw s0, 0(sp); sw t0, 4(sp); fsw fs0, 8(sp);"
    "li s0, 1; lw s0, 0(sp); lw t0, 4(sp); flw fs0, 8(sp); addi sp, sp, 16; ret;",
    # Storing before sp moves down, and loading after it has moved up.
    CALL_F + "sw ra, -4(sp); addi sp, sp, -4; call g; addi sp, sp, 4; lw ra, -4(sp); g: ret;",
    CALL_F + PUSH + "sw ra, 0(sp); jal 1f; 1: lw ra, 0(sp); addi sp, sp, 16; ret;",
    "la ra, 1f; j f; 1:" + EXIT + "f: ret;",
    CALL_F + "mv t0, ra; jal t1, g; jr t0; g: jr t1;",
    "call f; add a0, a0, a1; beqz a0, 1f; 1:" + EXIT + "f: li a0, 1; li a1, 2; ret;",
    "li t0, 0x10008000; lw t1, 0(t0); lw t2, room; beq t1, t2, 1f; 1:",
    "ori t0, t0, 1; beqz t0, 1f; slli t1, t1, 8; andi t1, t1, 255; bnez t1, 1f; 1:",
    PUSH + "mv a0, sp; li a1, 16; li a7, 8; ecall; li a7, 4; ecall;"
    "li a7, 6; ecall; li a7, 2; ecall; li a7, 30; ecall; bnez a1, 1f; 1:",
    "li a0, 5000;" + CALL_F + "beqz a0, 1f;" + PUSH + "sw ra, 0(sp); addi a0, a0, -1; call f;"
    "lw ra, 0(sp); addi sp, sp, 16; 1: ret;",
]


def write_program(folder, code):
    """Returns the file, and the number of the marked line."""
    lines = (".data; word: .word 0; room: .space 64; top: .word 0; .text; .globl main; main:"
             + code).split(";")
    (folder / "case.s").write_text("\n".join(lines).replace("!", "") + "\n")
    marked = [number for number, line in enumerate(lines, 1) if "!" in line]
    return folder / "case.s", marked[0] if marked else None


def failure(folder, *arguments):
    """The message and the line of a failed check."""
    result = rv32dbg("run", "--check", "--max-steps", 100000, "--report", folder / "report",
                     *arguments)
    assert result.returncode == 128 + 6, result.stderr
    report = json.loads((folder / "report").read_text())
    assert report["outcome"] == "check-failed"
    return result.stderr, report["fault"]["line"]


@pytest.mark.parametrize("code, expected", MISTAKES)
def test_a_mistake_in_assembly(engine, tmp_path, code, expected):
    program, marked = write_program(tmp_path, code)
    message, line = failure(tmp_path, "--engine", engine, program)
    assert re.search(expected, message) and line == marked, message


@pytest.mark.parametrize("code", HABITS)
def test_a_sound_habit_is_silent(engine, tmp_path, code):
    program, _ = write_program(tmp_path, code + EXIT)
    result = rv32dbg("run", "--check", "--engine", engine, program, input="line\n1.5\n")
    assert (result.returncode, result.stderr) == (0, "")


def test_what_gnu_as_assembled_is_hand_written_too(engine, tmp_path):
    source, marked = write_program(tmp_path, "li t0, 1; call f; !mv a0, t0; f: ret")
    program = cross_compile(source, *BARE, "-Wl,-e,main")
    message, line = failure(tmp_path, "--engine", engine, program)
    assert "[caller-saved] t0" in message and line == marked


@pytest.mark.parametrize("number, expected", enumerate([
    r"\[uninitialised\] this branch.*stack memory.*mistakes.c:ORIGIN\)",
    r"\[return-address\] smash returns to 0x10101010", r"\[stack-overflow\].*the heap",
    r"\[uninitialised\] this address.*heap memory", r"\[store-to-code\].*\(main\)"]))
def test_a_mistake_in_c(engine, tmp_path, number, expected):
    lines = (GUESTS / "check/mistakes.c").read_text().splitlines()

    def line_of(mark):
        return next(count for count, line in enumerate(lines, 1) if f"/* {mark} */" in line)

    program = cross_compile("check/mistakes.c", "-O0", *PICOLIBC)
    message, line = failure(tmp_path, "--engine", engine, program, "--", number)
    assert re.search(expected.replace("ORIGIN", str(line_of("origin of 0"))), message), message
    assert line == line_of(number)


def test_a_handler_may_print_the_registers_of_a_crash(engine):
    program = cross_compile("check/mistakes.c", "-O0", *PICOLIBC)
    result = rv32dbg("run", "--check", "--engine", engine, program, "--", "crash")
    assert (result.returncode, result.stderr) == (1, "") and "mepc" in result.stdout


def test_stops_can_be_passed_and_reversed(engine, tmp_path):
    source, _ = write_program(tmp_path, "call f; first: beqz t5, second; second: beqz t5, 1f;"
                              "1: call g;" + EXIT + "f: ret; g: li s1, 9; third: ret")
    program = cross_compile(source, *BARE, "-Wl,-e,main")
    with Server(program, "--check", "--engine", engine) as server, Gdb(program, server) as gdb:
        for _ in range(2):
            assert "[caller-saved] t5" in gdb("continue")
            assert gdb.address("$pc") == gdb.address("&first")
            text = gdb("continue")
            assert "SIGABRT" in text and "[callee-saved] g returns with s1" in text
            gdb("reverse-stepi")
            assert gdb.value("$s1") == 0
            assert "[callee-saved]" in gdb("continue")
            assert "No more reverse-execution history" in gdb("reverse-continue")


@pytest.mark.parametrize("steps", [1, 3000, 20000])
def test_switching_on_in_mid_run_and_calling_functions_are_silent(engine, steps):
    program = cross_compile("platform/libc.c", "-O0", *PICOLIBC, "-lm")
    with Server(program, "--engine", engine) as server, Gdb(program, server) as gdb:
        gdb(f"monitor goto {steps}", "maint flush register-cache", "monitor check on")
        assert "Breakpoint 1, use_mathematics" in gdb("break use_mathematics", "continue")
        assert gdb.value("compare(&escape, &escape)") == 0
        assert "exited with code 051" in gdb("continue")
