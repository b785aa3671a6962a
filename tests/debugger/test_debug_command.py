"""rv32dbg debug: finding GDB, starting it attached, and leaving nothing behind."""
import os
import select
import shutil
import signal
from pathlib import Path

from harness.dialogue import PATIENCE
from harness.gdb import Gdb
from harness.server import Server
from harness.subjects import echo, tour
from harness.terminal import on_terminal
from harness.tools import RV32DBG, rv32dbg

SOURCE = """\
main:   li a0, 3
        addi a0, a0, {}
        ret
"""


def child_of(debug):
    pid = debug.process.pid
    return int(Path(f"/proc/{pid}/task/{pid}/children").read_text())


def test_finding_gdb(tmp_path):
    def debug(*options):
        return rv32dbg("debug", echo(), *options, env={"PATH": f"/nowhere:{tmp_path}"})

    missing = debug()
    assert missing.returncode == 125 and "gdb-multiarch" in missing.stderr
    for name in ("gdb-multiarch", "riscv-none-elf-gdb", "riscv64-unknown-elf-gdb",
                 "riscv32-unknown-elf-gdb", "riscv32-elf-gdb"):
        (tmp_path / name).write_text('#!/bin/sh\necho "$0" "$@"; exit 3\n')
        (tmp_path / name).chmod(0o755)
        found = debug("--", "-ex", "more")
        assert found.returncode == 3
        assert found.stdout.startswith(str(tmp_path / name)) and found.stdout.endswith("-ex more\n")
    assert "multiarch" in debug("--gdb", tmp_path / "gdb-multiarch").stdout
    assert "--gdb" in debug("--gdb", tmp_path / "absent").stderr


def test_awkward_names_stay_text_and_nothing_is_left(tmp_path):
    name = "~ a'b\"$(touch x) `touch y`;\n#%s.elf"
    shutil.copy(tour(), tmp_path / name)
    result = rv32dbg("debug", name, "--", "-nx", "-batch", "-ex", "break leaf", "-ex", "continue",
                     "-ex", "run", "-ex", "quit 7", cwd=tmp_path,
                     env={**os.environ, "TMPDIR": str(tmp_path)})
    assert result.stdout.count("Breakpoint 1, leaf (x=8)") == 2, result.stderr
    assert result.returncode == 7
    assert os.listdir(tmp_path) == [name]


def test_console_interrupt_and_ending(engine):
    with Gdb.under_debug(echo(), "--engine", engine, start_new_session=True) as gdb:
        gdb.start("continue")
        gdb.output.until(r"say\? ")
        gdb.type("hello\n")
        gdb.output.until(r"got hello\nsay\? ")
        os.killpg(gdb.process.pid, signal.SIGINT)  # as a terminal does
        assert "SIGINT" in gdb.answer()
        assert gdb("up") == gdb("monitor end-input", "frame")
        assert "flush" not in gdb("monitor goto 0")
        assert (gdb.address("$pc"), gdb.value("lines")) == (gdb.address("_start"), 0)
        assert "are dropped" in gdb("set var lines = 4")

        child = child_of(gdb)
        gdb.process.terminate()
        gdb.wait()
        assert not Path(f"/proc/{child}").exists()


def test_gdb_ends_when_debug_is_killed_outright(tmp_path):
    with Gdb.under_debug(echo(), env={**os.environ, "TMPDIR": str(tmp_path)}) as gdb:
        child = os.pidfd_open(child_of(gdb))
        gdb.process.kill()
        ended = select.select([child], [], [], PATIENCE)[0]
        os.close(child)
        assert ended and not os.listdir(tmp_path)


def test_the_text_interface_on_a_terminal():
    command = [RV32DBG, "debug", "--tui", echo(), "--", "-nx"]
    small = {**os.environ, "TERM": "vt100", "LINES": "24", "COLUMNS": "80"}
    with on_terminal(command, env=small) as debug:
        screen = debug.output
        screen.until(r"(?s)Register group.*\ba0\b.*\(gdb\)")
        debug.type("continue\r")
        screen.until(r"say\?")
        debug.type("hellx\x7fo\r")
        screen.until(r"(?s)got hello.*say\?")
        debug.type("\x04")
        screen.until("exited with code 01")
        debug.type("quit\r")
        assert debug.wait() == 0


def test_source_is_edited_and_run_again(tmp_path):
    source = tmp_path / "sum.s"
    source.write_text(SOURCE.format(4))
    with Gdb.under_debug("sum.s", cwd=tmp_path, env={**os.environ, "TMPDIR": str(tmp_path)}) as gdb:
        assert "exited with code 07" in gdb("continue")
        source.write_text("# one line more\nhelper: ret\n.globl main\n" + SOURCE.format("a9"))
        assert "sum.s:5:" in gdb("run")
        source.write_text("# one line more\nhelper: ret\n.globl main\n" + SOURCE.format(2))
        restart = gdb("start", "next")
        assert "/sum.elf" in restart and "/proc" not in restart
        assert gdb.line() == "addi a0, a0, 2"
        assert "exited with code 05" in gdb("continue")
    assert os.listdir(tmp_path) == ["sum.s"]


def test_a_served_source_brings_its_symbols(tmp_path):
    (tmp_path / "sum.s").write_text(SOURCE.format(4))
    with Server(tmp_path / "sum.s") as server, Gdb(None, server) as gdb:
        gdb("next")
        assert gdb.line() == "addi a0, a0, 4"
