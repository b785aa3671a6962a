"""rv32dbg run: statuses, programs, and the machine's options."""
import json
import signal

import pytest

from cli.headless import EXIT, SPIN, run, run_with_report, save, shell, started, write
from harness.tools import BUILD, PICOLIBC, ROOT, cross_compile, rv32dbg

MISALIGNED = ".data\nv: .word 0x0700, 0\n.text\nmain: la t0, v\nlw a0, 1(t0)\nret"


@pytest.mark.parametrize("source, options, outcome, status, message", [
    ("li a0, 3\nret", [], "exited", 3, ""),
    ("li a0, 0x107\nret", [], "exited", 7, ""),
    (SPIN.replace("main", "on"), ["--max-steps", "1000"], "step-limit", 124, "--max-steps"),
    ("end: j end", [], "parked", 124, "itself"),
    ("jal f\nret\nf: ret", [], "parked", 124, "set by `jal ra, f`"),
    ("wfi", [], "parked", 124, "wfi"),
    ("li a0, 3", [], "fault", 132, "guest.s:"),
    (".word 0xffffffff", [], "fault", 132, "0xffffffff"),
    ("ebreak", [], "fault", 133, "ebreak"),
    ("lw a0, 0(zero)", [], "fault", 139, "null"),
    ("li a7, 999\necall", [], "fault", 159, "999"),
    ("mv s1, ra\ncall f\njr s1\nf: li s0, 1\nret", ["--check"], "check-failed", 134, "s0"),
])
def test_each_ending_has_its_status(tmp_path, engine, source, options, outcome, status, message):
    result, report = run_with_report(tmp_path, "main:\n" + write("out") + source,
                                     "--engine", engine, *options)
    assert (result.returncode, result.stdout, report["outcome"]) == (status, "out", outcome)
    if outcome == "exited":
        assert (result.stderr, report["message"]) == ("", None)
    else:
        assert result.stderr.startswith(f"rv32dbg: {report['message']}\n")
        assert message in result.stderr
    assert (report["fault"] is not None) == (status > 128)


def test_an_assembly_error_runs_nothing(tmp_path):
    result, report = run_with_report(tmp_path, write("out") + "addd a0, a0, a0\n")
    assert (result.returncode, result.stdout, report["outcome"]) == (125, "", "error")
    assert "guest.s:9:1: error" in result.stderr and report["message"] + "\n" == result.stderr
    assert report["registers"] is None


@pytest.mark.parametrize("steps", [0, 1, 7, 2000001, 5000002])
def test_the_step_limit_is_exact(tmp_path, engine, steps):
    _, report = run_with_report(tmp_path, SPIN, "--max-steps", steps, "--engine", engine)
    assert (report["instructions"], report["registers"]["t0"]) == (steps, (steps + 1) // 2)


@pytest.mark.parametrize("source, options, plain, changed", [
    ("main: lw a0, 0(zero)\nret", ["--no-null-guard"], 139, 0),
    (MISALIGNED, ["--misaligned", "trap"], 7, 135),
    ("main: li a0, 3\n.word 0x02a50533\nret", ["--isa", "rv32i"], 9, 132),
    ("main: li a1, 5\nli a0, 17\necall", ["--ecalls", "venus"], 159, 5),
    ("main: li t0, 0x100000\nli t1, 0x63333\nsw t1, 0(t0)\nli a0, 1\nret",
     ["--machine", "virt"], 1, 6),
    ("main: auipc a0, 0\nsrli a0, a0, 20\nret", ["--text-address", "0x900000"], 4, 9),
    (".data\nv: .word 0\n.text\nmain: la a0, v\nsrli a0, a0, 28\nret",
     ["--data-address", "0x30000000"], 1, 3),
    ("main: auipc t0, 0\nmv a1, t0\nauipc a0, 0\nsub a0, a0, t0\nret", ["--compress"], 8, 6),
])
def test_each_option_reaches_the_machine(tmp_path, source, options, plain, changed):
    assert run(tmp_path, source).returncode == plain
    assert run(tmp_path, source, *options).returncode == changed


def test_a_c_program_from_the_cross_compiler(engine):
    elf = cross_compile(ROOT / "scripts/examples/corrupt.c", *PICOLIBC)
    result = rv32dbg("run", elf, "--engine", engine)
    assert (result.returncode, result.stdout, result.stderr) == (0, "Treasury has 0 coins\n", "")
    assert "arguments after '--'" in rv32dbg("run", elf, elf).stderr


def test_picolibc_s_default_start_up_code_gets_a_hint(tmp_path):
    elf = cross_compile(ROOT / "scripts/examples/corrupt.c", *PICOLIBC[:2])
    result = rv32dbg("run", elf)
    assert result.returncode == 124 and "--crt0=hosted" in result.stderr
    assert "crt0" not in run(tmp_path, "end: j end").stderr


def test_the_translator_runs_or_says_why_not(tmp_path):
    result = run(tmp_path, "main: li a0, 3\nret", "--engine", "jit")
    if "-DRV32DBG_JIT=1" in (BUILD / "compile_commands.json").read_text():
        assert result.returncode == 3
    else:
        assert result.returncode == 125 and "this build has none" in result.stderr


def test_arguments_follow_two_dashes(tmp_path):
    source = "main: mv s0, a0\nlw a0, 8(a1)\nli a7, 4\necall\nmv a0, s0\nli a7, 93\necall"
    result = run(tmp_path, source, "--", "--help", "two words", "")
    assert (result.returncode, result.stdout) == (4, "two words")


def test_several_sources_a_pipe_and_a_raw_image(tmp_path):
    main = save(tmp_path, ".globl main\nmain: tail answer\n")
    other = save(tmp_path, ".globl answer\nanswer: li a0, 42\nret\n", "other.s")
    assert rv32dbg("run", other, main).returncode == 42
    assert shell('"$0" run <(cat "$1" "$2")', main, other).returncode == 42
    piped = rv32dbg("run", "-", "--report", "-", input="main: li a0, 5\nret")
    assert json.loads(piped.stdout)["status"] == 5
    assert "--allow-dir" in rv32dbg("run", "-", input='.include "null"').stderr
    image = tmp_path / "image.bin"  # auipc a0, 0; srli a0, a0, 16; li a7, 93; ecall
    image.write_bytes(bytes.fromhex("17050000 13550501 9308d005 73000000"))
    assert rv32dbg("run", image, "--raw", "0x210000").returncode == 0x21
    assert "--raw" in rv32dbg("run", image).stderr


def test_an_include_stays_beside_its_source_or_under_allow_dir(tmp_path):
    (tmp_path / "work").mkdir()
    save(tmp_path, "li a0, 5\n", "outside.s")
    save(tmp_path, "addi a0, a0, 1\n", "work/beside.s")
    save(tmp_path, 'main:\n.include "../outside.s"\n.include "beside.s"\nret\n', "work/main.s")
    refused = rv32dbg("run", "work/main.s", cwd=tmp_path)
    assert refused.returncode == 125 and "--allow-dir" in refused.stderr
    assert "beside.s" not in refused.stderr
    assert rv32dbg("run", "work/main.s", "--allow-dir", ".", cwd=tmp_path).returncode == 6


@pytest.mark.parametrize("number, rest", [(signal.SIGINT, SPIN.replace("main", "on")),
                                          (signal.SIGTERM, "li a7, 5\necall\n" + EXIT)])
def test_a_signal_ends_the_run_with_a_report(tmp_path, number, rest):
    report = tmp_path / "report.json"
    with started(save(tmp_path, "main:\n" + write(">") + rest), "--report", report,
                 preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) as process:
        assert process.stdout.read(1) == b">"
        process.send_signal(number)
        assert process.wait(60) == -number
        assert f"interrupted by {number.name}".encode() in process.stderr.read()
    assert json.loads(report.read_text())["status"] == 128 + number
