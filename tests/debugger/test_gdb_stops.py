"""Exactly where and why the machine stops, forwards and backwards."""
import re
import time

from harness.subjects import attached, scenes, symbols, timer

WRITES = ("after_sw", "after_sb", "after_c_sw", "after_amo", "after_fsd")


def place(gdb):
    return gdb("info symbol $pc").partition(" in section")[0]


def test_watchpoints_stop_at_the_access_in_both_directions(engine):
    with attached(scenes(), engine) as gdb:
        gdb("set $pc = accesses", "watch *(unsigned *) &x")
        values = [1, 0x11, 0x110011, gdb.address("&x"), 0x11, 0]
        for count, label in enumerate(WRITES):
            assert f"= {values[count]}\nNew value = {values[count + 1]}\n" in gdb("continue")
            assert (place(gdb), gdb.value("$t0")) == (label, count)
        for count in reversed(range(len(WRITES))):
            assert f"New value = {values[count]}\n" in gdb("reverse-continue")
            assert gdb.value("$t0") == count
            assert gdb.address(WRITES[count]) - gdb.address("$pc") == (2 if count == 2 else 4)
        assert "New value = 17" in gdb("continue")  # the first instruction counts too

        gdb("delete", "watch *((char *) &x + 2)", "awatch *(char (*)[100]) ((char *) &x - 98)")
        gdb("continue")
        assert place(gdb) == "after_sb"
        gdb("continue")
        assert place(gdb) == "after_c_sw"
        gdb("delete", "tbreak after_fsd", "continue", "rwatch *(int *) &x")
        for label in ("after_lw", "after_flw"):
            assert "Value = 0" in gdb("continue")
            assert place(gdb) == label

        gdb("delete", "watch *(int *) &x")
        gdb.server.type("abc\n")
        assert f"New value = {0x0a636261}" in gdb("jump read_input")
        assert place(gdb) == "after_read"


def test_ebreaks_and_faults(engine):
    at = symbols(scenes())
    with attached(scenes(), engine, "--misaligned", "trap", mode="extended-remote") as gdb:
        for scene in ("written_ebreak", "compressed_ebreak"):
            assert "SIGTRAP" in gdb(f"jump {scene}")
            assert place(gdb) == scene
            assert "exited with code 07" in gdb("continue")
            gdb("starti")

        for scene, signal, words in (("null_load", "SIGSEGV", "null pointer"),
                                     ("first_fault", "SIGILL", "0xffffffff"),
                                     ("misaligned", "SIGBUS", "misaligned"),
                                     ("unknown_call", "SIGSYS", "4321")):
            for command in (f"jump {scene}", "continue"):
                assert re.search(f"{words}(?s:.*)received signal {signal}", gdb(command))
        gdb("reverse-stepi")
        assert place(gdb).startswith("unknown_call")

        gdb("starti", "tbreak handler", "jump misaligned_handled")
        assert (gdb.value("$mcause"), gdb.address("$mtval")) == (4, at["bytes"] + 1)
        assert f"{at['first_fault']:#x}" in gdb("starti", "jump bad_handler")
        assert gdb.address("$mepc") == at["first_fault"]


def test_stepping_through_traps_and_hot_code(engine):
    with attached(scenes(), engine) as gdb:
        gdb("tbreak leave", "jump misaligned")
        assert gdb.address("$a0") == 0x2a7d2423
        assert gdb("x/3bx &bytes").split()[-3:] == ["0x62", "0x23", "0x24"]

        gdb("tbreak hot_end", "jump hot", "tbreak mid_block", "continue")
        assert (place(gdb), gdb.value("$t0")) == ("mid_block", 1)
        retired = gdb.value("$instret")
        for count in range(1, 6):
            gdb("stepi")
            assert gdb.value("$instret") == retired + count
        assert [packet for packet in gdb.packets("stepi 3") if packet[0] in "gp"] == []

        gdb("tbreak the_ecall", "jump trapping", "stepi")
        assert place(gdb) == "handler"
        gdb("stepi 4")
        assert place(gdb) == "after_ecall"
        gdb("reverse-stepi")
        assert place(gdb) == "the_mret"
        gdb("reverse-stepi 4")
        assert (place(gdb), gdb.value("$mcause")) == ("the_ecall", 0)

        gdb("monitor catch-traps on")
        assert re.search("ecall(?s:.*)SIGTRAP", gdb("jump trapping"))
        assert place(gdb) == "the_ecall"
        gdb("stepi")
        assert place(gdb) == "handler"
        gdb("monitor catch-traps off")

        # Told that it is Linux, GDB steps by a breakpoint at the next address.
        gdb("set osabi GNU/Linux", "tbreak the_ecall", "jump trapping", "stepi")
        assert place(gdb) == "handler"
        gdb("stepi 4")
        assert place(gdb) == "after_ecall"


def test_a_program_with_a_timer(engine):
    mtime = "*(unsigned long long *) 0x200bff8"
    with attached(timer(), engine) as gdb:
        gdb("break on_timer", "continue", "continue")
        assert (gdb.value("ticks"), gdb.address("$mcause")) == (1, 0x80000007)
        now = gdb.value(mtime)
        time.sleep(0.1)
        assert gdb.value(mtime) == now > 0
        gdb("reverse-continue")
        assert gdb.value("ticks") == 0 and gdb.value(mtime) < now

        gdb("delete", "tbreak *$mepc", "continue", "next")
        assert gdb.line() == "unsigned awaited = ticks + 3;"
        assert gdb.value("work") == 5000 and gdb.value("ticks") > 100
        assert "timer interrupt" in gdb("monitor catch-traps on", "continue")
        assert re.search(r"!\n.*exited normally", gdb("monitor catch-traps off", "continue"))
