"""Attaching in every way, and what GDB then sees of the registers."""
import re

from harness.gdb import Gdb
from harness.server import Server
from harness.subjects import attached, echo, scenes, tour
from harness.tools import rv32dbg

ABIS = {"ilp32": "rv32i", "ilp32e": "rv32e", "ilp32f": "rv32imafc", "ilp32d": "rv32imafdc"}


def test_attaching_without_a_file_or_without_the_description():
    with Server(echo()) as server, Gdb(None, server) as gdb:
        assert "riscv:rv32" in gdb("show architecture")
        assert 'currently "none"' in gdb("show osabi")
        assert gdb.value("sizeof($pc)") == 4
        gdb("disconnect", "set remote target-features-packet off", f"file {echo()}")
        assert "_start" in gdb(f"target remote {server.address}")
        assert re.search(r'received: "[0-9a-f]{264}"', gdb("maint packet g"))
        assert "Breakpoint 1, main" in gdb("break main", "continue")


def test_every_abi_attaches_and_calls_functions():
    with Gdb() as gdb:
        for mabi, march in ABIS.items():
            program = tour(march=march, mabi=mabi)
            with Server(program) as server:
                gdb(f"file {program}", f"target remote {server.address}", "tbreak outer",
                    "continue")
                assert gdb("output scaled(3)") == "4.5", mabi
                assert "exited with code 012" in gdb("continue")


def test_a_narrower_isa_has_fewer_registers_and_names_a_mismatch():
    for mabi, isa, letter in (("ilp32f", "rv32imac", "F"), ("ilp32d", "rv32imafc", "D")):
        refusal = rv32dbg("serve", "--port", "0", "--isa", isa, tour(march=ABIS[mabi], mabi=mabi))
        assert refusal.returncode == 125
        assert re.search(rf"\b{letter}\b", refusal.stderr) and "--isa" in refusal.stderr
    with Gdb() as gdb:
        for isa, fa0, misa in (("rv32i", "void", "void"), ("rv32if", "single", "uint32_t")):
            with Server("--isa", isa) as server:
                gdb(f"target remote {server.address}")
                assert fa0 in gdb("whatis $fa0") and misa in gdb("whatis $misa")
                gdb("disconnect")


def test_registers(engine):
    with attached(scenes(), engine) as gdb:
        gdb("tbreak distinct_end", "continue")
        assert [gdb.address(f"$x{n}") for n in range(32)] == [0x01010101 * n for n in range(32)]

        gdb("tbreak float_read", "jump float_move")
        assert gdb("output $fa0.float") == "3.14159274"
        assert gdb.value("$fcsr") == gdb.value("$fflags") == 1
        gdb("set $fa0.float = 2.5", "set $fcsr = 0x64", "tbreak float_end", "continue")
        assert (gdb.address("$a0"), gdb.value("$a1"), gdb.value("$frm")) == (0x40200000, 0x64, 3)

        for place, privilege in (("after_ecall", 3), ("in_user_mode", 0)):
            gdb(f"tbreak {place}", "jump trapping")
            assert gdb.value("$priv") == privilege
            assert gdb.value("$misa") & 0x40000100 == 0x40000100
            assert gdb.address("$mepc") == gdb.address(place)
            everything = gdb("info all-registers")
            assert "mhpmcounter31h" in everything
            assert not re.search("unavailable|Could not|rror", everything)
            assert 'received: "E' in gdb("maint packet p1040")
            assert gdb("maint flush register-cache") and gdb("info all-registers") == everything

        assert "Could not write register" in gdb("set $cycle = 5")
