"""extended-remote: running again, with arguments and with a rebuilt program."""
import re
import shutil

from harness.gdb import Gdb
from harness.server import Server
from harness.subjects import attached, echo, tour


def test_run_again(engine, tmp_path):
    program, allowed = tmp_path / "program", tmp_path / "allowed"
    allowed.mkdir()
    shutil.copy(tour(), program)
    shutil.copy(tour(), allowed / "other")
    with Server(program, "--engine", engine, "--allow-dir", allowed, "--", "given") as server, \
            Gdb(tour(), server, "extended-remote") as gdb:
        assert re.search("<given>(?s:.*)exited with code 012", gdb("continue"))
        assert "No threads" in gdb("info threads")
        assert "main (argc=2" in gdb("start")
        gdb("set var table[0] = 5")
        assert re.findall("<(.*)>", gdb("run one two$#")) == ["one", "two$#"]
        assert "main (argc=3" in gdb("start")
        assert gdb.value("table[0]") == 0

        program.write_bytes(b"\x7fELF, or so it says")
        assert "failed" in gdb("run")
        server.errors.until("program: .*\n")
        shutil.copy(echo(), program)
        server.type(".\n")
        assert "say? " in gdb(f"file {echo()}", "run")

        assert "failed" in gdb(f"set remote exec-file {tour()}", "run")
        server.errors.until("--allow-dir")
        assert "sum 119" in gdb(f"file {tour()}", f"set remote exec-file {allowed}/other", "run")

        gdb("start", "set var forever = 1", "detach")
        server.output.until("spinning")
        gdb("attach 1")
        assert gdb.value("forever") == 1


def test_points_end_with_the_process(engine):
    """GDB removes none from a program that has exited, and inserts its own again at a restart."""
    with attached(tour(), engine, mode="extended-remote") as gdb:
        gdb("tbreak scaled", "continue", "hbreak leaf", "break middle", "watch guarded")
        assert "exited with code 012" in gdb("continue")
        assert "exited with code 012" in gdb("delete", "run")


def test_the_older_ways_to_kill_and_to_interrupt():
    with attached(echo(), "auto", mode="extended-remote") as gdb:
        gdb("set remote kill-packet off", "set remote interrupt-sequence BREAK")
        assert "k" in gdb.packets("kill")
        gdb.start("run")
        gdb.output.until(r"say\? ")
        assert "SIGINT" in gdb.interrupt()


def test_what_cortex_debug_sends(engine):
    with Server("--engine", engine) as server, Gdb(tour(), server, "extended-remote") as gdb:
        for command in ("monitor halt", "monitor reset halt", "load", "monitor reset",
                        "monitor reset init", "monitor reset 0", "monitor system_reset",
                        "monitor stop", "monitor jtag_reset"):
            assert "rror" not in gdb(command), command
        assert "no monitor command" in gdb("monitor frobnicate")
        assert "sum 119" in gdb("tbreak visit", "continue")
        gdb("monitor reset halt", "maintenance flush register-cache")
        assert gdb.address("$pc") == gdb.address("_start")
        assert re.search("sum 119(?s:.*)exited with code 012", gdb("continue"))
        assert "exited with code 012" in gdb("run")
