"""Going backwards, and the monitor commands for history."""
import re

from harness.subjects import UNHANDLED, attached, echo, tour

FLUSH = ("maintenance flush register-cache", "maintenance flush dcache")


def icount(gdb):
    return int(gdb("monitor icount"))


def test_reverse_commands(engine):
    with attached(tour(flags=UNHANDLED), engine) as gdb:
        gdb("tbreak scaled", "continue", "watch guarded")
        assert "Old value = 2989\nNew value = 1" in gdb("reverse-continue")
        assert gdb.line() == "*where = 0xbad;"
        gdb("delete", "reverse-finish")
        assert gdb.line() == "corrupt(&guarded);"
        gdb("reverse-next 3")
        assert gdb.line().startswith('printf("sum')
        gdb("reverse-step", "reverse-step")
        assert "outer (x=3)" in gdb("frame")
        before = icount(gdb)
        gdb("reverse-stepi")
        assert icount(gdb) == before - 1
        assert "No more reverse-execution history" in gdb("reverse-continue")
        assert icount(gdb) == 0

        assert "sum 119" not in gdb("tbreak visit", "continue")
        assert re.search("are dropped\n10", gdb("output leaf(9)"))  # the call becomes history
        gdb.server.errors.until("are dropped")
        gdb("set var record.name = 4", "monitor stop-at-exit on")
        assert "SIGSEGV" in gdb("continue")
        gdb("tbreak visit", "reverse-continue")
        assert (gdb.value("i"), gdb.value("table[9]")) == (999, 9)
        gdb("tbreak corrupt", "reverse-continue")
        assert gdb.value("table[9]") == 0

        assert "about to exit with status 10" in gdb("set var guarded = 2", "continue")
        gdb("tbreak visit", "reverse-continue")
        assert gdb.value("i") == 999
        assert "exited with code 012" in gdb("monitor stop-at-exit off", "continue")
        assert gdb.server.output.until("bravo\n").count("sum 119") == 1


def test_input_is_replayed_and_output_is_not_repeated(engine):
    with attached(echo(), engine) as gdb:
        gdb.server.type("one\n")
        assert "say? " in gdb("watch lines", "continue")
        gdb("delete", "reverse-continue")
        assert gdb.value("line[0]") == 0
        gdb.server.type(".\n")
        assert re.search(r"Continuing.\ngot one\nsay\? .*exited with code 01", gdb("continue"))
        assert gdb.server.output.until(r"one\nsay\? ") == "say? got one\nsay? "


def test_goto_marks_and_last_write(engine):
    with attached(tour(), engine) as gdb:
        gdb("tbreak corrupt", "continue", "monitor mark early")
        early = icount(gdb)
        gdb("tbreak scaled", "continue", "monitor mark late", "break visit")
        late, registers = icount(gdb), gdb("info registers")
        assert f"from instruction 0 to {late}; now at {late}" in gdb("monitor history")

        answer = gdb("monitor last-write guarded")
        assert re.search(r"by `(c\.)?sw .* in corrupt \(tour\.c:\d+\)", answer)
        assert gdb('eval "monitor last-write %#x 4", &guarded') == answer
        assert "in scaled" in gdb("monitor last-write $fp-4")
        assert "Not written" in gdb("monitor last-write 0x50000000")
        assert gdb(*FLUSH) and (icount(gdb), gdb("info registers")) == (late, registers)

        written = int(re.search(r"instruction (\d+)", answer)[1])
        assert FLUSH[0] in gdb(f"monitor goto {written}")
        assert gdb(*FLUSH) and (gdb.line(), gdb.value("guarded")) == ("*where = 0xbad;", 1)
        gdb("monitor goto +1")
        assert gdb.value("guarded") == 0xbad
        gdb("monitor goto late", *FLUSH)
        assert gdb("info registers") == registers
        assert "outside history" in gdb(f"monitor goto {late + 1}")

        gdb("monitor goto early", *FLUSH, "set var table[1] = 1")
        assert re.search(rf"dropped\nearly +{early}\n$", gdb("monitor marks"))
        assert "neither a count nor a mark" in gdb("monitor goto late")
        assert "by the debugger" in gdb("monitor last-write table+4")


def test_history_can_be_switched_off():
    with attached(tour(), "auto", "--history", "0") as gdb:
        assert "does not support" in gdb("stepi", "reverse-stepi")
        assert "History is off" in gdb("monitor goto 0")


def test_looking_does_not_change_the_run(engine):
    with attached(tour(), engine, mode="extended-remote") as gdb:
        counts = []
        for looks in ((), ("break leaf", "watch guarded", "continue", "x/500x $sp", "next", "bt",
                           "continue", "continue", "x/99i main", "delete")):
            gdb("starti", "monitor stop-at-exit on", *looks, "continue")
            counts.append(gdb.value("$instret"))
        assert counts[0] == counts[1] > 10000
