"""LLDB as the client."""
import re

from harness.gdb import Gdb
from harness.server import Server
from harness.subjects import echo, tour
from harness.terminal import on_terminal
from harness.tools import execute, tool


def lldb_command(program, commands):
    return [tool("lldb-19"), "--no-lldbinit", program,
            *(word for command in commands for word in ("-o", command))]


def lldb(program, server, *commands):
    """What each command printed, in a batch session."""
    commands = (f"gdb-remote {server.address}", *commands)
    result = execute(*lldb_command(program, commands), "--batch")
    assert result.returncode == 0 and "error:" not in result.stderr, result.stdout + result.stderr
    return result.stdout.split("(lldb) ")[-len(commands) + 1:]


def test_a_session(engine):
    with Server(tour(), "--engine", engine) as server:
        with Gdb(tour(), server) as gdb:
            gdb("tbreak middle", "continue", "set var *(int *) 0x30000000 = 0x2a7d2362")
            expected = [gdb.address(name) for name in ("$pc", "$sp", "$a0")]
            gdb("disconnect")
        checks = {
            "register read pc sp a0": ".*".join(f"{value:#010x}" for value in expected),
            # LLDB reads whole blocks, and this one starts with the b of GDB's binary replies.
            "memory read -s1 -c4 -fx 0x30000000": "0x62 0x23 0x7d 0x2a",
            "breakpoint set -n leaf": "tour.c",
            "continue": r"stop reason = breakpoint 1.1.*leaf\(x=8\)",
            "bt": r"leaf\(x=8\).*middle\(x=4\).*outer\(x=3\).*main",
            "next": r"step over.*-> \d+\s+return x \+ 1",
            "stepi": "instruction step",
            "finish": r"step out.*middle",
            "register write t3 0x1234": "",
            "register read t3 misa fa0": "0x00001234.*misa = 0x4.*fa0",
            "watchpoint set variable guarded": "size = 4",
            "process continue": "new value: 2989.*corrupt",
            "process plugin packet monitor last-write guarded": "1 ago.*in corrupt",
            "kill": "exited with status = 9",
        }
        for (command, pattern), printed in zip(checks.items(), lldb(tour(), server, *checks)):
            assert re.search(pattern, printed, re.S), command


def test_ctrl_c_on_a_terminal():
    with Server(tour()) as server:
        setup = (f"gdb-remote {server.address}", "tbreak main", "continue", "expr forever = 1")
        with on_terminal(["setsid", "--ctty", *lldb_command(tour(), setup)]) as debugger:
            debugger.output.until(r"\$0 = 1")
            debugger.type("continue\n")
            debugger.output.until("spinning")
            debugger.type("\x03")
            debugger.output.until("signal SIGINT")
            debugger.type("expr forever = 0\ncontinue\n")
            debugger.output.until("exited with status = 10")


def test_load_console_and_exit(engine):
    with Server("--engine", engine) as server:
        printed = lldb(echo(), server,
                       f"target modules load --load --set-pc-to-entry --file {echo()} --slide 0",
                       "process plugin packet monitor input from lldb",
                       "process plugin packet monitor end-input", "continue")
        assert "exited with status = 1" in printed[-1]
        assert "got from lldb\n" in "".join(printed)
