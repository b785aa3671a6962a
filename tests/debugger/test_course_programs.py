"""What students of other simulators count on, across `run`, `debug` and `serve`."""
import re

from cli.headless import run_with_report, save
from harness.gdb import Gdb
from harness.server import Server
from harness.tools import execute, rv32dbg, tool

SUM = """
        .data
total:  .word 5
        .text
main:   la t0, again
        la t1, total
        li t2, 2
        jr t0
again:  li a7, 5
        ecall
        lw t3, 0(t1)
        add a0, a0, t3
        sw a0, 0(t1)
        addi t2, t2, -1
        bgt t2, zero, again
        j print
print:  li a7, 1
        ecall
last:   ret
"""


def state(gdb):
    return gdb("info registers", "x/w &total", "monitor icount")


def test_going_back_over_a_jump_a_store_and_a_read_restores_everything(tmp_path, engine):
    program = save(tmp_path, SUM)
    with Gdb.under_debug(program, "--engine", engine) as gdb:
        gdb("monitor input 30")
        states = [state(gdb)]
        for _ in range(11):
            gdb("stepi")
            states.append(state(gdb))
        assert gdb.value("*(int *) &total") == 35 and len(set(states)) == len(states)
        gdb("monitor input 999")
        for command, way in ("reverse-stepi", states[-2::-1]), ("stepi", states[1:]):
            for expected in way:
                gdb(command)
                assert state(gdb) == expected


def test_a_debugger_sees_the_state_that_run_reports(tmp_path, engine):
    result, report = run_with_report(tmp_path, SUM, "--engine", engine, input="30\n7\n")
    assert (result.stdout, result.stderr, result.returncode) == ("42", "", 42)
    program, elf = save(tmp_path, SUM), tmp_path / "sum.elf"
    assert rv32dbg("asm", program, "-o", elf).returncode == 0
    names = ("t0", "t1", "t2", "t3", "a0", "a7", "ra")
    with (Gdb.under_debug(program, "--engine", engine) as from_source,
          Server(elf, "--engine", engine) as server, Gdb(elf, server) as from_elf):
        for gdb in from_source, from_elf:
            gdb("monitor input 30", "monitor input 7", "break *last")
            assert re.search(r"Continuing\.\n42\s*Breakpoint 1", gdb("continue"))
            assert [gdb.address(f"${name}") for name in names] == [
                report["registers"][name] for name in names]
            assert str(report["instructions"] - 1) in gdb("monitor icount")


def test_the_tail_calls_of_gcc_pass_the_check(tmp_path, engine):
    source = save(tmp_path, """
        static __attribute__((noipa)) int twice(int x) { return 2 * x; }
        static __attribute__((noipa)) int apply(int (*f)(int), int x) { return f(x + 1); }
        int main(void) { return apply(twice, twice(10)); }""", "tails.c")
    code = execute(tool("riscv64-unknown-elf-gcc"), "-march=rv32im", "-mabi=ilp32", "-O2", "-S",
                   source, "-o", "-").stdout
    assert re.search(r"\btail\s+apply", code) and re.search(r"\bjr\s+[at]\d", code)
    result = rv32dbg("run", "--check", "--engine", engine, save(tmp_path, code))
    assert (result.returncode, result.stderr) == (42, "")
