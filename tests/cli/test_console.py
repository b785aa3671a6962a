"""The standard streams of `run` as files, pipes, sockets and terminals: slow, full or closed."""
import fcntl
import os
import pty
import socket
import struct
import termios
import time

import pytest

from cli.headless import ECHO, EXIT, flood, run, save, shell, started, write
from harness.gdb import Gdb
from harness.server import Server

ASK = "main:\n" + write("n? ") + "li a7, 5\necall\nli a7, 93\necall\n"


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def is_asleep(process):
    with open(f"/proc/{process.pid}/stat") as stat:
        return stat.read().rpartition(")")[2].split()[0] == "S"


def unread(pipe):
    return struct.unpack("i", fcntl.ioctl(pipe, termios.FIONREAD, b"    "))[0]


@pytest.mark.parametrize("script, output", [
    ('"$0" run "$1" < "$1"', ECHO),
    ('cat "$1" | "$0" run "$1"', ECHO),
    ('"$0" run "$1" < /dev/null', ""),
    ('"$0" run "$1" <&-', ""),
    ('"$0" run "$1" < /', ""),
], ids=["file", "pipe", "null", "closed", "folder"])
def test_kinds_of_stdin(tmp_path, script, output):
    result = shell(script, save(tmp_path, ECHO))
    assert (result.returncode, result.stdout) == (0, output)


def test_stdin_is_left_to_the_next_command_unless_the_guest_reads(tmp_path):
    result = shell('"$0" run "$1"; cat', save(tmp_path, EXIT), input="untouched")
    assert result.stdout == "untouched"


def terminal():
    return pty.openpty()


def socket_pair():
    return [end.detach() for end in socket.socketpair()]


@pytest.mark.parametrize("connect", [terminal, socket_pair])
def test_a_prompt_appears_and_waiting_is_idle(tmp_path, connect):
    ours, theirs = connect()
    with started(save(tmp_path, ASK), stdin=theirs, stdout=theirs) as process:
        assert os.read(ours, 3) == b"n? "
        wait_until(lambda: is_asleep(process))
        assert os.get_blocking(theirs)
        os.write(ours, b"4")
        os.write(ours, b"2\n")
        assert process.wait(60) == 42
    os.close(ours)
    os.close(theirs)


def test_both_streams_keep_their_order(tmp_path):
    source = write("a") + write("b", 2) + write("c") + write("d", 2) + EXIT
    result = run(tmp_path, source)
    assert (result.stdout, result.stderr) == ("ac", "bd")
    assert shell('"$0" run "$1" 2>&1', tmp_path / "guest.s").stdout == "abcd"


def test_single_characters_are_written_in_batches(tmp_path):
    source = "li s0, 20000\nloop: li a0, 'x'\nli a7, 11\necall\naddi s0, s0, -1\nbnez s0, loop\n"
    ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)  # a packet for each write
    with ours, started(save(tmp_path, source + EXIT), stdout=theirs):
        theirs.close()
        writes = list(iter(lambda: ours.recv(65536), b""))
    assert b"".join(writes) == b"x" * 20000 and len(writes) < 100


@pytest.mark.parametrize("blocking", [True, False])
def test_a_slow_reader_holds_the_guest_and_loses_nothing(tmp_path, blocking):
    reader, writer = os.pipe()
    os.set_blocking(writer, blocking)
    with open(reader, "rb") as pipe, started(save(tmp_path, flood(2500)), stdout=writer) as process:
        wait_until(lambda: unread(pipe) > 0 and is_asleep(process))
        assert os.get_blocking(writer) == blocking
        os.close(writer)
        assert pipe.read() == b"0123456789" * 1000000
        assert process.wait(60) == 0


def test_a_signal_gets_past_a_reader_that_never_reads(tmp_path):
    with started(save(tmp_path, flood())) as process:
        wait_until(lambda: unread(process.stdout) > 0 and is_asleep(process))
        process.terminate()
        assert process.wait(60) == -15


@pytest.mark.parametrize("source", [flood(), write("last words") + EXIT], ids=["endless", "short"])
@pytest.mark.parametrize("redirection, cause", [(">&-", "it is closed"),
                                                ("> /dev/full", "No space left on device")])
def test_lost_output_is_an_error(tmp_path, source, redirection, cause):
    result = shell(f'"$0" run "$1" {redirection}', save(tmp_path, source))
    assert result.returncode == 125
    assert result.stderr == f"rv32dbg: cannot write the program's output to stdout: {cause}\n"


def test_a_reader_that_leaves_ends_the_run(tmp_path):
    result = shell('"$0" run "$1" | head -c 4; exit ${PIPESTATUS[0]}', save(tmp_path, flood()))
    assert (result.returncode, result.stdout) == (125, "0123") and "closed" in result.stderr


def test_closed_streams_harm_nothing_else(tmp_path):
    script = '"$0" run "$1" --trace trace <&- >&- 2>&-'
    assert shell(script, save(tmp_path, "main: li a0, 3\nret"), cwd=tmp_path).returncode == 3
    assert shell(script, save(tmp_path, write("secret") + EXIT), cwd=tmp_path).returncode == 125
    assert "secret" not in (tmp_path / "trace").read_text()
    assert shell('"$0" --help > /dev/full').returncode == 125


@pytest.mark.parametrize("limit, status", [(0, 153), (7999, 153), (8000, 0)])
def test_output_is_cut_at_exactly_the_limit(tmp_path, limit, status):
    result = run(tmp_path, flood(2), "--max-output", limit)
    assert (result.returncode, result.stdout) == (status, ("0123456789" * 800)[:limit])
    assert ("--max-output" in result.stderr) == (status != 0)


def test_a_server_with_a_full_stdout_still_serves_its_debugger(tmp_path):
    program = save(tmp_path, write("seen\n") + "ebreak\n" + write("again\n") + EXIT)
    with open("/dev/full", "w") as full, Server(program, preexec_fn=lambda: os.dup2(
            full.fileno(), 1)) as server, Gdb(None, server) as gdb:
        session = gdb("continue", "continue")
        assert "seen" in session and "again" in session and "exited normally" in session
        server.errors.until("No space left on device; it still goes to the debugger\n")
