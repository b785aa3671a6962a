"""Clients that interrupt, crowd in, stall or vanish."""
import fcntl
import os
import select
import signal
import socket
import struct
import subprocess
import sys
import time
from pathlib import Path

from harness.dialogue import Child
from harness.gdb import Gdb
from harness.rsp import Client, dial, frame
from harness.server import Server
from harness.subjects import echo, enter, scenes, symbols
from harness.tools import RV32DBG

A0 = 10
# A shell's part: runs its arguments as a background job, which SIGUSR1 brings to the foreground.
JOB_CONTROL = """
import fcntl, os, signal, subprocess, sys, termios
fcntl.ioctl(0, termios.TIOCSCTTY, 0)
job = subprocess.Popen(sys.argv[1:], preexec_fn=os.setpgrp)
signal.signal(signal.SIGTERM, lambda *_: job.kill())
signal.signal(signal.SIGUSR1, lambda *_: os.tcsetpgrp(0, job.pid) or os.write(1, b"fg!"))
job.wait()
"""


def status(server, name):
    lines = Path(f"/proc/{server.process.pid}/status").read_text().splitlines()
    return next(line.split()[1] for line in lines if line.startswith(name + ":"))


def assert_falls_asleep(server):
    """It must come to a time when nothing wakes it, however loaded the host is."""
    for _ in range(600):
        before = status(server, "voluntary_ctxt_switches"), status(server, "State")
        time.sleep(0.05)
        if before == (status(server, "voluntary_ctxt_switches"), "S") and \
                status(server, "State") == "S":
            return
    raise AssertionError("the server keeps running")


def test_one_stop_for_each_interrupt_and_no_cpu_while_waiting(engine):
    at = symbols(scenes())
    with Server(scenes(), "--engine", engine) as server, server.connect() as client:
        assert_falls_asleep(server)
        for scene in ("hot_end", "spin", "sleep", "read_input", "read_uart"):
            client.console = ""
            client.send(f"c{at[scene]:x}")
            if scene != "hot_end":
                assert_falls_asleep(server)
            client.send(b"\x03\x03")
            assert client.reply().startswith("T02")
            assert client.ask("qC") == "QC1"
            assert client.console.count("parked") == (scene in ("spin", "sleep"))

        server.type("Z")
        assert client.ask(f"Z0,{at['uart_ready']:x},4") == "OK"
        assert client.ask("c").startswith("T05")
        assert client.ask("m10000000,8") == client.ask("m10000000,8")
        assert client.ask("s").startswith("T05") and client.register(A0) == ord("Z")


def test_a_second_client_is_turned_away_but_a_successor_is_not():
    with Server(scenes()) as server:
        with server.connect() as first:
            first.send(f"c{symbols(scenes())['hot_end']:x}")
            with server.connect() as second:
                assert second.is_hung_up()
            first.send(b"\x03")
            assert first.reply().startswith("T02")
        for _ in range(100):
            with server.connect() as client:
                assert client.ask("qC") == "QC1"
                client.send(frame("c") + b"$M80000000,4:00")


def test_web_requests_run_nothing():
    with Server(scenes()) as server:
        for opening in (b"POST / HTTP/1.1\r\nHost: localhost\r\n\r\n", b"\x16\x03\x01\x02\x00"):
            with server.connect() as page:
                page.send(opening + frame("P5=01000000"))
                assert page.is_hung_up()
        with server.connect() as client:
            for byte in frame("p5"):
                client.send(bytes([byte]))
            assert client.reply() == "00000000"


def test_corrupt_oversized_and_endless_packets_change_nothing():
    with Server(scenes()) as server, server.connect() as client:
        assert client.ask("?").startswith("T05")
        before = int(status(server, "VmRSS"))
        client.send(b"$M40000000,1:55#00")
        assert client.socket.recv(1) == b"-"
        assert client.ask("M40000000,10000:" + "55" * 0x10000) == "E16"
        client.send(b"$X40000000,1:" + b"U" * (32 << 20))
        assert client.ask("?").startswith("T05") and client.ask("m40000000,2") == "0000"
        assert int(status(server, "VmRSS")) - before < 16 << 10


def test_a_client_that_never_reads_is_held():
    at = symbols(scenes())
    with Server(scenes(), stdout=subprocess.DEVNULL) as server:
        with server.connect() as client:
            client.ask("M40000000,8000:" + os.urandom(0x8000).hex())
            before = int(status(server, "VmRSS"))
            client.socket.setblocking(False)
            sent = 0
            for _ in range(2):
                try:
                    while sent < 64 << 20:
                        sent += client.socket.send(frame("m40000000,8000") * 4096)
                except BlockingIOError:
                    assert_falls_asleep(server)
            assert int(status(server, "VmRSS")) - before < 16 << 10
        with server.connect() as client:
            client.send(f"c{at['chatter']:x}")
            assert_falls_asleep(server)
            client.send(b"\x03")
            assert client.reply().startswith("T02")
            assert set(client.console) == {"x"} and len(client.console) < 8 << 20


def test_a_stalled_stdout_holds_the_guest_but_not_the_debugger():
    with Server(scenes()) as server, server.connect() as client:
        fcntl.fcntl(server.process.stdout, fcntl.F_SETPIPE_SZ, 4096)
        assert client.ask("QStartNoAckMode") == "OK"
        enter(client, symbols(scenes())["chatter"])
        client.send("c")
        client.await_console("x")
        assert_falls_asleep(server)
        client.send(b"\x03")
        assert client.reply().startswith("T02")
        client.send("s")
        assert_falls_asleep(server)
        assert select.select([client.socket], [], [], 0)[0] == []
        server.output.until(f"^x{{{len(client.console)}}}")
        assert client.reply().startswith("T05")


def test_a_server_in_the_background_leaves_the_terminal_alone():
    """As after `rv32dbg serve &`, until `fg`. Reading would stop it, and so hang the debugger."""
    master, slave = os.openpty()
    shell = [sys.executable, "-c", JOB_CONTROL, RV32DBG, "serve", "--port", "0", echo()]
    with open(master, "wb", buffering=0) as keyboard, open(slave) as terminal, \
            Child(shell, stdin=terminal, start_new_session=True) as job:
        address = job.output.until(r"listening on .*\n").split()[-1]
        with Client(dial(address)) as client:
            keyboard.write(b"one\n")
            select.select([terminal], [], [])
            client.send("c")
            client.await_console("say? ")
            client.send(b"\x03")
            assert client.reply().startswith("T02") and "got" not in client.console
            client.send("c")
            job.process.send_signal(signal.SIGUSR1)
            job.output.until("fg!")
            keyboard.write(b"two\n.\n")
            assert client.reply() == "W02"


def test_ten_thousand_connections_leak_nothing():
    """Memory is LeakSanitizer's to judge as well, which fails the server's exit."""
    openings = (b"", b"GET / ", b"$m0", frame("Z0,1000,4;X1,27") + frame("g"), frame("s"))
    with Server(scenes()) as server:
        def visit(count):
            for i in range(count):
                with dial(server.address) as visitor:
                    visitor.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
                    visitor.sendall(b"$qC#b4" * (i % 50 == 0) + openings[i % len(openings)])
                    if i % 50 == 0:  # lets the server catch up, or the kernel would drop some
                        assert visitor.recv(1) == b"+"
            with server.connect() as client:
                assert client.ask("qC") == "QC1"
                assert_falls_asleep(server)
                descriptors = len(os.listdir(f"/proc/{server.process.pid}/fd"))
                return descriptors, int(status(server, "VmRSS"))

        warm, later = visit(500), visit(10000)
        assert later[0] == warm[0]
        sanitized = b"__asan_init" in RV32DBG.read_bytes()  # which keeps freed memory a while
        assert sanitized or later[1] - warm[1] < 512


def test_steps_need_no_timer_with_acknowledgements_on_or_off():
    """Nagle's algorithm stalls a reply that is written in two parts, so each must be one."""
    with Server(scenes()) as server:
        with server.connect() as client:
            for _ in range(100):
                client.send("s")
                assert client.socket.recv(1000)[-3:-2] == b"#"
                enter(client, 0x80000000)
        with Gdb(scenes()) as gdb:
            for setting in ("off", "on"):
                gdb(f"set remote noack-packet {setting}", f"target remote {server.address}",
                    "set $pc = hot")
                before = gdb.value("$instret")
                assert gdb.packets("stepi 100").count("vCont;s:1;c") == 100
                assert gdb.value("$instret") == before + 100
                gdb("disconnect")
