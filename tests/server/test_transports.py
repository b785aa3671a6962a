"""Where the server listens, and how it starts and ends."""
import os
import signal
import socket
import stat

import pytest

from harness.dialogue import Child
from harness.gdb import Gdb
from harness.rsp import Client, frame
from harness.server import Server
from harness.subjects import echo, tour
from harness.tools import RV32DBG, execute, rv32dbg, tool


def test_four_servers_pick_four_ports():
    with Server() as a, Server() as b, Server() as c, Server() as d:
        assert len({server.address for server in (a, b, c, d)}) == 4
        for server in (a, b, c, d):
            assert server.greeting.startswith("listening on 127.0.0.1:")
            with server.connect() as client:
                assert client.ask("?").startswith("T05")
        busy = rv32dbg("serve", "--listen", a.address)
        assert busy.returncode == 125 and "--port 0" in busy.stderr


def test_gdb_over_ipv6_a_name_and_a_unix_socket(tmp_path):
    path = tmp_path / "s"
    with socket.socket(socket.AF_UNIX) as stale:
        stale.bind(str(path))
    with Gdb(echo()) as gdb:
        for place, start in ((("--listen", "[::1]:0"), "[::1]:"),
                             (("--listen", "localhost:0"), "127.0.0.1:"),
                             (("--listen", ":0"), "127.0.0.1:"), (("--socket", path), str(path))):
            with Server(echo(), place=place) as server:
                assert server.greeting.startswith(f"listening on {start}")
                gdb(f"target remote {server.address}", "tbreak main")
                assert "main ()" in gdb("continue")
                gdb("kill")
    assert not path.exists()


def test_a_socket_is_private_and_takes_no_other_file(tmp_path):
    (tmp_path / "file").write_text("precious")
    with Server(place=("--socket", tmp_path / "s")) as server:
        assert stat.S_IMODE((tmp_path / "s").stat().st_mode) & 0o077 == 0
        for name, words in (("s", "exists"), ("file", "exists"), ("no/s", "folder"),
                            ("s" * 120, "107 bytes")):
            refusal = rv32dbg("serve", "--socket", tmp_path / name)
            assert refusal.returncode == 125 and words in refusal.stderr
        with server.connect() as client:
            assert client.ask("qC") == "QC1"
    assert (tmp_path / "file").read_text() == "precious"


@pytest.mark.parametrize("address", ["1234", "::1:1234", "host:", "127.0.0.1:65536", "[::1:0"])
def test_a_bad_address_is_refused(address):
    refusal = rv32dbg("serve", "--listen", address)
    assert refusal.returncode == 125 and "HOST:PORT" in refusal.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_server_cleanly(number, tmp_path):
    with Server(echo(), place=("--socket", tmp_path / "s")) as server, server.connect() as client:
        client.send("c")
        client.await_console("say? ")
        server.process.send_signal(number)
        assert server.wait() == 0 and client.is_hung_up()
    assert not os.listdir(tmp_path)


def test_once_waits_for_a_real_client_and_for_a_detached_program():
    with Server(tour(), "--once") as server:
        with server.connect() as probe:
            probe.socket.shutdown(socket.SHUT_WR)
            assert probe.is_hung_up()
        with server.connect() as client:
            assert client.ask("qAttached") == "0" and client.ask("D") == "OK"
        assert server.wait() == 0
        assert server.output.rest() == "sum 119\ndone 3 bravo\n"
    with Server(echo(), "--once") as server:
        with server.connect() as client:
            client.send("c")
        assert server.wait() == 0


def test_stdio_may_be_a_socket_a_pipe_or_a_file(tmp_path):
    command = [RV32DBG, "serve", "--stdio", tour()]
    ours, theirs = socket.socketpair()
    with theirs, Child(command, stdin=theirs, stdout=theirs, apart=True) as server:
        with Client(ours) as client:
            assert len(client.ask("m10000000,10000")) == 0x20000
            assert client.ask("c") == "W0a" and client.console.startswith("sum 119\n")
        assert server.wait() == 0

    requests = (frame("qC") + frame("s") + frame("p0")).decode()
    piped = execute(*command, input=requests).stdout
    assert piped.startswith("+$QC1#c5+$T05") and piped.endswith("+$00000000#80")
    (tmp_path / "in").write_text(requests)
    with open(tmp_path / "in") as source, open(tmp_path / "out", "w") as sink:
        with Child(command, stdin=source, stdout=sink) as server:
            assert server.wait() == 0
    assert (tmp_path / "out").read_text() == piped


def test_gdb_through_a_pipe_is_the_console(engine):
    with Gdb(echo()) as gdb:
        gdb(f"target remote | '{RV32DBG}' serve --stdio --engine {engine} '{echo()}'")
        gdb.start("continue")
        gdb.output.until(r"say\? ")
        assert "SIGINT" in gdb.interrupt()
        gdb.start("continue")
        gdb.output.until("Continuing")
        gdb.type("#$}* typed\n")
        gdb.output.until(r"got #\$}\* typed\nsay\? ")
        assert "exited with code 01" in gdb(".")

    at_end = execute(tool("gdb-multiarch"), "-nx", "-batch", echo(), "-ex",
                     f"target remote | '{RV32DBG}' serve --stdio '{echo()}'", "-ex", "continue",
                     input="one line\n")
    assert "got one line" in at_end.stderr and "exited with code 01" in at_end.stdout
