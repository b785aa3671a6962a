"""explain, trail and explain-trap, asked of the real program."""
import re
import struct

import pytest

from harness.gdb import Gdb
from harness.server import Server
from harness.tools import GUESTS, ROOT

TOUR = GUESTS / "teaching" / "tour.s"
TABLE = re.findall(r'^INSN\(\w+, +\w+, +"([\w.]+)", +(0x\w+), (\w+),',
                   (ROOT / "core" / "isa" / "instructions.def").read_text(), re.M)
NUMBER = r"-?(?:0x[\da-f]+|\d+(?:\.\d+)?(?:e[+-]\d+)?)"
A0_A1_A2_A3 = {"R": 0x00c58500, "I": 0x00658500, "SHIFT": 0x00658500, "B": 0x00c58400,
               "F_ARITH": 0x00c58500, "F_COMPARE": 0x00c58500, "F_FUSED": 0x68c58500}


def lines(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def evaluate(formula):
    """The value of a formula in Python's notation, or None if it is in words."""
    formula = re.sub(r", unsigned| \((un)?signed\)", "", formula)
    formula = re.sub(r"upper word of (.*)", r"(\1) >> 32", formula.replace("unsigned ", ""))
    formula = re.sub(r"(\w+) rotated right by (\d+)", r"(\1 * 0x100000001) >> \2", formula)
    formula = re.sub(r"(\w+) rotated left by (\d+)", r"(\1 * 0x100000001) >> (32 - \2)", formula)
    return None if re.search(r"\w\(", formula) else eval(formula)


def set_operands(client, values, double):
    for number, value in enumerate(values, 11):
        floating = struct.pack("<d", value) if double else struct.pack("<fi", value, -1)
        assert client.ask(f"P{number:x}={struct.pack('<i', value).hex()}") == "OK"
        assert client.ask(f"P{33 + number:x}={floating.hex()}") == "OK"


def test_formulas_are_true():
    """Python works out each formula as it is written, and must get the machine's result."""
    checked = set()
    with Server(TOUR) as server, server.connect() as client:
        for values in [(24, 6, 7), (6, 24, 7), (6, 6, 7), (0x7654321f, 0x1234567b, 7)]:
            for mnemonic, pattern, shape in TABLE:
                if shape in A0_A1_A2_A3:
                    set_operands(client, values, mnemonic.endswith(".d"))
                    word = int(pattern, 16) | A0_A1_A2_A3[shape]
                    if check_formula(client.monitor(f"explain word {word:#x}")):
                        checked.add(mnemonic)
    assert len(checked) >= 70, checked


def check_formula(text):
    if branch := re.search(r"^  (.*) is (true|false), so the branch is (taken|not)", text, re.M):
        assert evaluate(branch[1]) == (branch[2] == "true") == (branch[3] == "taken"), text
        return True
    assignment = re.search(rf"(f?a0) <- (.*) = ({NUMBER})", text)
    assert assignment, text
    register, formula, result = assignment.groups()
    value = evaluate(formula)
    if value is not None and register == "fa0":
        assert float(result) == pytest.approx(value), text
    elif value is not None:
        assert int(result, 0) % 2**32 == int(value) % 2**32, text
    return value is not None


def says(text, *parts):
    for part in parts:
        assert part in "\n".join(lines(text)), text


def test_a_tour(engine):
    with Gdb.under_debug(TOUR, "--engine", engine, "--machine", "virt") as gdb:
        says(gdb("monitor trail"), "no earlier step")
        says(gdb("monitor explain-trap"), "No trap has entered a handler", "no handler")
        says(gdb("monitor explain handler"), "in handler (tour.s:30)", "| mepc |")
        says(gdb("monitor explain 0"), "guarded first page")
        says(gdb("monitor explain 0x50000000"), "only zeros")
        says(gdb("monitor explain 0x00550533"), "use: monitor explain word 0x00550533")

        says(gdb("monitor input hello", "tbreak *call", "continue", "monitor explain"),
             "a1 = 8, a7 = 8:", "the host serves the call: read a")
        says(gdb("stepi", "monitor trail 100"),
             "tour.s:9 lw a0, 0(s0) a0 <- 41, was",
             "sw a0, 0(s0) word at 0x10010000 <cell> <- 42, was 41",
             "beq a0, zero, main not taken", "bne a0, zero, read taken, to tour.s:14",
             "host call; wrote 7 bytes at 0x10010004 <line>")

        says(gdb("tbreak *null", "continue", "monitor explain"),
             "mcause <- 7, a trap: store access fault", "mtval <- 0x8", "<handler>")
        says(gdb("stepi", "monitor explain-trap"),
             "exception 7: store access fault", "mret goes to main (tour.s:21)",
             "the address of the store: 0x00000008", "MPP=3", "traps go to handler")
        says(gdb("monitor trail 1"), "sw a0, 0(a0) store access fault: trap to tour.s:30")
        says(gdb("tbreak *leave", "continue", "monitor explain"), "<main+64>, in machine mode")

        says(gdb("tbreak *raise", "continue", "monitor explain"), "belongs to a device")
        says(gdb("monitor explain __rv32dbg_exit"), "it exits there")
        says(gdb("stepi", "monitor explain", "monitor trail 1"),
             "But a machine software interrupt is due", "device word at 0x02000000 <- 1")
        says(gdb("stepi", "monitor trail 1", "monitor explain-trap"),
             "(interrupt) machine software interrupt", "interrupt 3", "MPIE=1", "pending: software")

        # A step's number leads back to it, and the trail ends wherever the machine stands.
        state = gdb("info all-registers", "monitor icount")
        trail = lines(gdb("monitor trail 10000"))
        assert gdb("info all-registers", "monitor icount") == state
        step, address = trail[6].split()[:2]
        gdb(f"monitor goto {step}")
        assert gdb.address("$pc") == int(address, 16)
        assert lines(gdb("monitor trail 10000")) == trail[:6]


def test_bad_requests_are_explained():
    with Server(TOUR, "--history", "0") as server, Gdb(TOUR, server) as gdb:
        says(gdb("stepi", "monitor trail"), "History is off")
        for request in ("trail 0", "trail 10001", "trail x", "explain word", "explain word zz",
                        "explain word 0x100000000", "explain nowhere", "explain-trap now"):
            answer = gdb(f"monitor {request}")
            assert "Protocol error" in answer and len(answer.splitlines()) > 1, request


def test_the_trail_shows_a_change_of_privilege(tmp_path):
    source = tmp_path / "user.s"
    source.write_text("la t0, 1f; csrw mepc, t0; csrw mtvec, t0; mret; 1: ecall")
    with Gdb.under_debug(source) as gdb:
        says(gdb("stepi 6", "monitor trail 2"), "now in user mode", "now in machine mode")
