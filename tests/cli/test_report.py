"""--report, --dump and --trace."""
import json
import os
import subprocess
from contextlib import ExitStack

import pytest

from cli.headless import ECHO, EXIT, SPIN, run, run_with_report, save, shell, started
from harness.tools import ROOT, rv32dbg

GCD = (ROOT / "scripts/examples/gcd.s").read_text()
DATA = """
        .data
list:   .word 1, -2, 3
text:   .ascii "hello"
        .text
main:   li t0, 0xdeadbeef
        fmv.w.x ft1, t0
        """ + EXIT


def test_one_command_takes_input_and_reports_memory_identically(tmp_path):
    copies = set()
    for engine in ("interpreter", "auto", "auto"):
        result, report = run_with_report(tmp_path, GCD, "--max-steps", 1000, "--dump", "result",
                                         "--engine", engine, input="12\n18\n")
        assert result.stdout == "6\n"
        copies.add((tmp_path / "report.json").read_bytes())
    assert len(copies) == 1
    assert list(report) == ["version", "outcome", "status", "message", "instructions", "fault",
                            "registers", "float_registers", "dumps"]
    assert report["version"] == 1 and report["dumps"]["result"]["words"] == [6]
    assert sorted(os.listdir(tmp_path)) == ["guest.s", "report.json"]


def test_registers_and_dumps(tmp_path):
    wanted = ["list", "list:4", "text:5", "0x10010004", "0x10010004:0", "0xffffffff:1"]
    _, report = run_with_report(tmp_path, DATA, *(f"--dump={what}" for what in wanted))
    assert len(report["registers"]) == 33 and report["registers"]["t0"] == 0xdeadbeef
    assert report["float_registers"]["ft1"] == "0xffffffffdeadbeef"
    dumps = report["dumps"]
    assert list(dumps) == wanted
    assert dumps["list"] == {"address": 0x10010000, "size": 12, "words": [1, -2, 3],
                             "hex": "01000000feffffff03000000"}
    assert [dumps[what]["hex"] for what in wanted[1:]] == [
        "01000000", b"hello".hex(), "feffffff", "", "00"]
    _, report = run_with_report(tmp_path, "main: ret", "--isa", "rv32e")
    assert len(report["registers"]) == 17 and report["float_registers"] is None


@pytest.mark.parametrize("what, message", [
    ("lsit", "no symbol 'lsit'; did you mean 'list'?"),
    ("list:", "number of bytes"),
    ("list:2000000", "at most 1048576 bytes"),
    ("0xfffffffe", "end of memory"),
    ("0x100000000", "an address is from"),
])
def test_a_bad_dump_is_refused_before_the_run(tmp_path, what, message):
    result, report = run_with_report(tmp_path, DATA, "--dump", what)
    assert (result.returncode, report["outcome"], report["instructions"]) == (125, "error", 0)
    assert message in result.stderr and message in report["message"]


def test_a_fault_has_its_line(tmp_path):
    result, report = run_with_report(tmp_path, "main: call f\nf: nop\nsw a0, 8(zero)\n")
    assert report["fault"].pop("file").endswith("guest.s")
    assert report["fault"] == {"signal": "SIGSEGV", "pc": report["registers"]["pc"],
                               "instruction": "sw a0, 8(zero)", "function": "f", "line": 3}
    assert "guest.s:3" in result.stderr and "guest.s:1" in result.stderr


@pytest.mark.parametrize("name, shown", [(b'a"\\%s\n\xc3\xa9.s', 'a"\\%s\n\xe9.s'),
                                         (b"caf\xe9.s", "caf\xe9.s")])
def test_any_file_name_stays_text(tmp_path, name, shown):
    rv32dbg("run", save(tmp_path, "ebreak", os.fsdecode(name)), "--report", tmp_path / "r.json")
    assert json.loads((tmp_path / "r.json").read_bytes())["fault"]["file"].endswith(shown)


def test_a_failed_write_leaves_the_old_report(tmp_path):
    old = save(tmp_path, "old", "report.json")
    result = shell('ulimit -f 1; "$0" run "$1" --report "$2"', save(tmp_path, EXIT), old)
    assert result.returncode == 125 and "report.json: File too large" in result.stderr
    assert old.read_text() == "old" and sorted(os.listdir(tmp_path)) == ["guest.s", "report.json"]


def test_a_report_goes_through_a_link_or_after_the_output(tmp_path):
    target = save(tmp_path, "old", "target.json")
    (tmp_path / "report.json").symlink_to(target)
    run_with_report(tmp_path, ECHO)
    assert (tmp_path / "report.json").is_symlink() and "exited" in target.read_text()
    shell('"$0" run guest.s --report /dev/stdout > both', input="text", cwd=tmp_path)
    assert (tmp_path / "both").read_text().startswith('text{\n  "version": 1')


def test_the_trace_has_a_line_for_each_instruction(tmp_path):
    trace = tmp_path / "trace"
    assert run(tmp_path, SPIN, "--trace", trace, "--max-steps", 30001).returncode == 124
    lines = trace.read_text().splitlines()
    assert len(lines) == 30001
    assert lines[-1] == f"core   0: 3 0x00400000 (0x00128293) x5  0x{15001:08x}"


def test_an_endless_trace_stops_at_its_limit(tmp_path):
    trace = tmp_path / "trace"
    result, report = run_with_report(tmp_path, SPIN, "--trace", trace, "--max-trace", "100K")
    assert result.returncode == 153 and "102400 bytes; --max-trace" in result.stderr
    text = trace.read_text()
    assert 102400 - 55 < len(text) <= 102400 and text.endswith("\n")
    assert report["instructions"] == text.count("\n") + 1


def test_a_full_disk_ends_an_endless_trace(tmp_path):
    result, report = run_with_report(tmp_path, SPIN, "--trace", "/dev/full")
    assert report["outcome"] == "error" and "/dev/full: No space left" in result.stderr


def test_200_runs_at_once_do_not_disturb_each_other(tmp_path):
    program = save(tmp_path, GCD)
    with ExitStack() as stack, open(tmp_path / "shared", "a") as shared:
        # None can finish before all have started, since each waits for its input.
        processes = [stack.enter_context(started(
            program, "--report", tmp_path / f"{n}.json", "--dump", "result",
            stdout=shared, stderr=subprocess.STDOUT)) for n in range(200)]
        for n, process in enumerate(processes):
            process.stdin.write(b"%d\n%d\n" % (2 * n, 3 * n))
        assert [process.wait(120) for process in processes] == [0] * 200
    assert sorted(map(int, (tmp_path / "shared").read_text().split())) == list(range(200))
    for n in range(200):
        assert json.loads((tmp_path / f"{n}.json").read_text())["dumps"]["result"]["words"] == [n]
