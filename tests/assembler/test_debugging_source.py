"""Real debuggers and binutils on assembled programs."""
import re

import pytest

from assembler.building import SAMPLES, assemble, binutils, write
from harness.gdb import Gdb
from harness.server import Server
from harness.tools import execute, tool

SUM, FRAMES = SAMPLES / "sum.s", SAMPLES / "frames.s"
CHAIN = ("leaf described other_link jump_table through_pointer large_frame pushes_in_a_loop main "
         "_start").split()


def line_of(text):
    return SUM.read_text().splitlines().index(f"    {text}") + 1


def functions(gdb):
    trace = gdb("backtrace")
    assert "stopped" not in trace
    return re.findall(r"^#\d+ +(?:0x\w+ in )?(\S+)", trace, re.M)


def test_gdb_steps_by_line(engine, tmp_path):
    with Gdb.under_debug(SUM, "--engine", engine, cwd=tmp_path) as gdb:
        assert "warning" not in gdb.greeting.lower()
        lines = [gdb.line() for _ in range(5) if gdb("next")]
        assert lines == ["li a1, COUNT", "call sum", "print_int(a0)", "li a0, 3", "jal factorial"]
        gdb("step")
        assert gdb.line() == "addi sp, sp, -16"
        gdb(f"break sum.s:{line_of('lw s0, 0(sp)')}", "continue", "delete")
        assert functions(gdb) == ["factorial"] * 4 + ["main"]
        gdb("up 2")
        assert gdb.value("$s0") == 2
        assert "Value returned is $1 = 2" in gdb("finish")
        assert gdb("x/4dw &list").split()[-4:] == ["1", "2", "3", "-4"]
        assert [gdb(f"output {name}") for name in ("list", "text", "ratio")] == [
            "{1, 2, 3, -4}", '"hi\\n"', "1.5"]
        assert "New value = 6" in gdb("watch result", "continue")
        assert functions(gdb) == ["done"]
        gdb("delete", "break loop", "reverse-continue")
        assert (gdb.line(), functions(gdb)) == ("lw t1, (a0)", ["sum", "main"])
        assert "exited with code 06" in gdb("delete", "continue")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("options", [(), ("--compress",)])
def test_the_backtrace_is_right_at_every_instruction(tmp_path, options):
    program = assemble(tmp_path, FRAMES, *options)
    depths = []
    with Server(program) as server, Gdb(program, server) as gdb:
        gdb("set backtrace past-main on")
        while "exited" not in gdb("stepi"):
            names = functions(gdb)
            assert names == CHAIN[CHAIN.index(names[0]):], gdb.line()
            depths.append(len(names))
    assert set(depths) == set(range(1, len(CHAIN) + 1))


def test_a_function_that_loses_its_return_address_ends_the_backtrace(tmp_path):
    write(tmp_path, "inner:\n    nop\n    ret\n", "inner.s")
    source = write(tmp_path, 'call outer\nouter:\n    nop\n    call inner\n    call inner\n'
                             '    li a7, 10\n    ecall\n.include "inner.s"\n')
    with Gdb.under_debug(source) as gdb:
        gdb("step")
        assert functions(gdb) == ["outer", "_start"]
        gdb("next", "next", "break inner.s:2")
        assert gdb.line() == "call inner" and functions(gdb) == ["outer"]
        gdb("continue")
        assert functions(gdb) == ["inner", "outer"]


def test_stepping_over_the_last_return_exits(tmp_path, engine):
    with Gdb.under_debug(write(tmp_path, "li a0, 3\nret\n"), "--engine", engine) as gdb:
        assert "exited with code 03" in gdb("next", "next")


def test_lldb(tmp_path):
    program = assemble(tmp_path, SUM)
    with Server(program) as server:
        commands = [f"gdb-remote {server.address}",
                    f"breakpoint set -f sum.s -l {line_of('call sum')}", "continue", "next",
                    f"breakpoint set -f sum.s -l {line_of('lw s0, 0(sp)')}", "continue", "bt",
                    "target variable list", "kill"]
        result = execute(tool("lldb-19"), "--no-lldbinit", "--batch", program,
                         *(word for command in commands for word in ("-o", command)))
    assert not re.search("warning|error:", result.stdout + result.stderr)
    assert f"main at sum.s:{line_of('print_int(a0)')}" in result.stdout
    trace = result.stdout.partition("(lldb) bt")[2]
    assert re.findall(r"frame #\d+: \w+ \S+`(\w+)", trace) == ["factorial"] * 4 + ["main"]
    assert "[3] = -4" in trace


@pytest.mark.parametrize("name", ["sum.s", "frames.s", "directives.s"])
def test_binutils_accept_the_file(tmp_path, name):
    program = assemble(tmp_path, SAMPLES / name)
    assert name in binutils("readelf", "--all", "--debug-dump", "--lint", program)
    assert "addi" in binutils("objdump", "--disassemble", "--source", "--dwarf", program)
    binutils("strip", program)


def test_objdump_tells_data_from_code_and_knows_the_extensions(tmp_path):
    program = assemble(tmp_path, write(tmp_path, "clz a0, a0\n.word 0x00000013\nret"))
    listing = binutils("objdump", "-d", program)
    assert re.findall(r"^ +\w+:\t\w+ *\t(\S+)", listing, re.M) == ["clz", ".word", "ret"]


def test_a_backtrace_after_a_tail_call_from_main(engine, tmp_path):
    source = write(tmp_path, ".globl main\nmain: tail work\n.globl work\nwork: nop\nret")
    with Gdb.under_debug(source, "--engine", engine, cwd=tmp_path) as gdb:
        gdb("step")
        assert functions(gdb) == ["work", "__rv32dbg_start"]
        assert "in __rv32dbg_start" in gdb("finish")
        assert "exited" in gdb("next")


def test_a_trap_handler_does_not_take_ra_for_its_caller(engine, tmp_path):
    source = write(tmp_path, "main: la t0, handler; csrw mtvec, t0; call f; ret\nf: ecall; ret\n"
                             "handler: sw ra, -4(sp)\ncall g\nlw ra, -4(sp)\nmret\ng: ret")
    with Gdb.under_debug(source, "--engine", engine, cwd=tmp_path) as gdb:
        gdb("break handler", "continue")
        assert functions(gdb) == ["handler"]
        gdb("next", "step")
        assert functions(gdb) == ["g", "handler"]
