"""The everyday commands of GDB, on C from the real compiler."""
import re

import pytest

from harness.gdb import Gdb
from harness.server import Server
from harness.subjects import AT_RAM, attached, echo, tour


def frames(gdb):
    return re.findall(r"#\d+ +(?:0x\w+ in )?(\w+)", gdb("bt"))


@pytest.mark.parametrize("level", ["-O0", "-O2"])
def test_a_whole_session_with_a_loaded_program(engine, level):
    program = tour(level)
    with Server("--engine", engine) as server, Gdb(program, server) as gdb:
        assert "Transfer rate" in gdb("load")
        assert gdb("compare-sections").count("matched.") == 3
        assert "leaf (x=" in gdb("break leaf", "continue")
        assert frames(gdb) == ["leaf", "middle", "outer", "main"]
        assert gdb.value("x") == 8
        before = gdb.address("$pc")
        gdb("stepi")
        assert gdb.address("$pc") - before in (2, 4)
        assert "Value returned is $1 = 9" in gdb("finish")
        gdb("next")
        assert frames(gdb)[0] in ("middle", "outer")
        assert re.search(r"<table\+32>:\s+8\s+0", gdb("x/2dw &table[8]"))

        gdb("delete", "set var table[5] = 70")
        assert gdb.value("leaf(5)") == 6
        assert gdb.value("table[5]") == 75
        assert gdb("output scaled(3)") == "4.5"

        gdb("set var forever = 1")
        gdb.start("continue")
        gdb.output.until("sum 119\nspinning\n")
        assert "received signal SIGINT" in gdb.interrupt()
        gdb("set var forever = 0", "set var *(int *) main ^= 1")
        assert "MIS-MATCHED" in gdb("compare-sections .text")
        assert re.search(r"done 3 bravo\n.*exited with code 012", gdb("continue"))
        assert server.output.until("bravo\n") == "sum 119\nspinning\ndone 3 bravo\n"


def test_the_next_client_finds_the_state_and_none_of_the_breakpoints(engine):
    with attached(tour(), engine) as gdb:
        gdb("tbreak middle", "continue", "set var forever = 1", "set breakpoint always-inserted on",
            "break scaled", "watch scale")
        gdb.start("continue")
        gdb.output.until("spinning")
        gdb.process.kill()
        gdb.wait()
        with Gdb(tour(), gdb.server) as second:
            assert second.value("guarded") == 0xbad
            assert second("monitor icount") == second("monitor icount")
            second("set var forever = 0")
            assert "exited with code 012" in second("continue")
            # An ended program starts afresh for whoever comes next.
            assert "_start" in second(f"target remote {gdb.server.address}")
            assert second.value("(int) $instret") == 0

            assert "detached" in second("break visit", "continue", "detach")
            gdb.server.errors.until("exited with status 10")
            assert gdb.server.output.until("(?s)bravo.*bravo\n").count("done 3") == 2


@pytest.mark.parametrize("flags", [(), (AT_RAM,)], ids=["no linker script", "0x80000000"])
def test_low_and_high_addresses(engine, flags):
    with attached(echo(*flags), engine) as gdb:
        assert gdb.address("main") >> 16 == (0x8000 if flags else 1)
        gdb.server.type("hello\n")
        assert "breakpoint 1, main" in gdb("tbreak main", "continue")
        assert "Old value = 0\nNew value = 1" in gdb("watch lines", "continue")
        assert '"hello\\n"' in gdb("x/s line")
        gdb.server.type(".\n")
        assert re.search(r"got hello\n(?s:.*)exited with code 01", gdb("continue"))


def test_conditions_are_tested_in_the_target(engine):
    conditions = {
        "i == 300": 300,
        "i % 7 == 3 && i / 100 >= 4": 402,
        "record.total > 100000": 448,
        "record.flags == 5 && record.name[1] == 114 && -i < -500": 501,
        "table[8] * 64 == i": 512,
        "(i << 3 | 1) == 4801 || !guarded": 600,
        "$a0 == 700 && $mscratch == 0": 700,
        "(i > 750 ? i >> 1 : ~i) == 400": 800,
        "(unsigned char) i == 0x84 && (signed char) i < 0": 900,
    }
    with attached(tour(), engine) as gdb:
        gdb("break visit")
        for condition, expected in conditions.items():
            gdb(f"condition 1 {condition}")
            packets = gdb.packets("continue")
            assert gdb.value("i") == expected, condition
            assert sum(packet.startswith("vCont;c") for packet in packets) == 1, condition
        gdb("condition 1 i == 20", "break visit if i == 40")
        assert gdb.packets("reverse-continue").count("bc") == 1
        assert gdb.value("i") == 40
        gdb("reverse-continue")
        assert gdb.value("i") == 20
        gdb("delete", "break visit if *(int *) 8 == 1")
        assert "Error in testing" in gdb("continue")
        gdb("delete", "break visit if scale * i == 45.0")  # only GDB can test this one
        gdb("continue")
        assert gdb.value("i") == 30


def test_dprintf_range_stepping_and_search(engine):
    with attached(tour(), engine) as gdb:
        gdb("set dprintf-style agent",
            r'dprintf visit,"<%d|%#06x|%-6s|%lld|%c>\t100%%\n",-i,i,record.name,record.total,65',
            "tbreak corrupt", "continue", "finish")
        stepping = gdb.packets("next")
        assert any(packet.startswith("vCont;r") for packet in stepping)
        assert gdb.line() == "sum += visit(i);"

        printed = re.findall(r"<.*%\n", gdb("tbreak scaled", "continue"))
        assert len(printed) == 1000
        assert printed[26] == "<-26|0x001a|bravo |321|A>\t100%\n"
        assert "|A>" not in gdb("tbreak corrupt", "reverse-continue")

        search = "find /b 0x10000000, +0x10000, 'b', 'r', 'a', 'v', 'o'"
        assert f"{gdb.address('record.name'):#x}\n1 pattern found" in gdb(search)
        assert all(packet.startswith("qSearch") for packet in gdb.packets(search))
        gdb("set var *(int *) 0x3000fffe = 0x7d2a2423")
        assert "0x3000fffe\n1 pattern" in gdb("find /w 0x30000000, +0x1000000, 0x7d2a2423")


def test_a_large_dump_comes_back_as_it_was_written(tmp_path):
    data = bytes(range(256)) * 300 + bytes(100001) + b"\x11" * 77 + b"#$}*" * 20000
    (tmp_path / "in").write_bytes(data)
    with attached(tour(), "auto") as gdb:
        gdb(f"restore {tmp_path}/in binary 0x40000001",
            f"dump binary memory {tmp_path}/out 0x40000001 {0x40000001 + len(data)}")
    assert (tmp_path / "out").read_bytes() == data
