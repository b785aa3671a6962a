"""A guest cannot hurt the host. These measure the process, so they need a plain build."""
import os
import subprocess

import pytest

from cli.headless import EXIT, flood, run, save, shell, started

MIB = 1 << 20
TOUCH_EVERYTHING = """
main:   li t0, 0x500000
        li t1, 4096
next:   sw t1, 0(t0)
        add t0, t0, t1
        bnez t0, next
        """ + EXIT
ENDLESS_FILES = """
        .data
name:   .asciz "aaaa"
        .text
main:   la a0, name
        andi t0, s0, 63
        srli t1, s0, 6
        addi t0, t0, 48
        addi t1, t1, 48
        sb t0, 1(a0)
        sb t1, 2(a0)
        li a1, 1
        li a7, 1024
        ecall
        li a7, 57
        ecall
        addi s0, s0, 1
        j main
"""


def measure(program, *options):
    """The status, stderr and peak resident bytes of a run."""
    with started(program, "--max-steps=1e7", *options, stdout=subprocess.DEVNULL) as process:
        message = process.stderr.read().decode()
        _, status, usage = os.wait4(process.pid, 0)
    return os.waitstatus_to_exitcode(status), message, usage.ru_maxrss * 1024


def test_touching_all_memory_stops_at_the_limit(tmp_path, engine):
    status, message, peak = measure(save(tmp_path, TOUCH_EVERYTHING), "--memory-limit", "128M",
                                    "--history", "16M", "--engine", engine)
    assert status == 139 and "--memory-limit" in message and "guest.s:4" in message
    assert 120 * MIB < peak < 170 * MIB


def test_endless_output_stops_at_the_default_limit(tmp_path):
    status, message, peak = measure(save(tmp_path, flood()), "--history", "0")
    assert status == 153 and f"limit of {256 * MIB} bytes" in message
    assert peak < 100 * MIB


def test_a_huge_write_costs_little(tmp_path):
    source = "main: li a0, 1\nli a1, 0x1000\nli a2, 0x7fff0000\nli a7, 64\necall\nj main"
    status, message, peak = measure(save(tmp_path, source), "--max-output", "200M")
    assert status == 153 and "--max-output" in message and peak < 100 * MIB


LONG_TEXT = ".data\ntext: .space 0x200000, 65\n.text\n"
SHOW = "\nli a7, 1\necall\n" + EXIT
VENUS_MALLOC = "li a0, 0x3cc; li a6, 1; li a1, {}; ecall; snez a1, a0; li a0, 17; ecall"


@pytest.mark.parametrize("source, options, status, ending", [
    (EXIT, ["--", *["x" * 100000] * 10], 0, ""),
    (EXIT, ["--", *["x" * 100000] * 11], 125, "limit of 1 MiB"),
    ("li a0, 0x7f000000; li a7, 9; ecall", [], 159, "the heap has only"),
    (VENUS_MALLOC.format(16 * MIB), ["--ecalls", "venus"], 1, ""),
    (VENUS_MALLOC.format(16 * MIB + 1), ["--ecalls", "venus"], 0, ""),
    (LONG_TEXT + "la a0, text; li a7, 4; ecall", [], 159, f"no end within {MIB} bytes"),
    (LONG_TEXT + "li a0, 1; la a1, text; li a2, 0x200000; li a7, 64; ecall" + SHOW, [], 0,
     f"A{MIB}"),
    ("li a7, 8; li a0, 0x20000000; li a1, 0x7fffffff; ecall; li a7, 12; ecall" + SHOW, [], 0,
     str(ord("y"))),
    (".macro m " + ",".join(f"p{n}" for n in range(101)) + "\n.endm", [], 125, "most 100"),
], ids=lambda value: repr(value)[-20:])
def test_a_stated_limit_holds(tmp_path, source, options, status, ending):
    result = run(tmp_path, source, *options, input="x" * 65536 + "y")
    assert result.returncode == status and ending in (result.stderr or result.stdout)


def test_endless_files_stop(tmp_path):
    folder = tmp_path / "files"
    folder.mkdir()
    result = shell('"$0" run "$1" --allow-dir .', save(tmp_path, ENDLESS_FILES), cwd=folder)
    assert result.returncode == 153 and "1024" in result.stderr
    assert len(os.listdir(folder)) == 1024


def test_ulimit_v_names_a_value_that_works(tmp_path):
    program = save(tmp_path, "main: li a0, 3\nret")
    refused = shell('ulimit -v 1000000; "$0" run "$1"', program)
    assert refused.returncode == 125
    needed = refused.stderr.split("`ulimit -v` to ")[1].split()[0]
    for options in ("", "--check"):
        assert shell(f'ulimit -v {needed}; "$0" run "$1" {options}', program).returncode == 3


def test_few_descriptors_give_a_message_and_no_crash(tmp_path):
    program = save(tmp_path, "main: li a0, 3\nret")
    results = [shell(f'ulimit -n {count}; exec "$0" run "$1"', program) for count in range(4, 18)]
    assert {result.returncode for result in results} == {3, 125}
    assert all("ulimit -n" in result.stderr for result in results if result.returncode == 125)


def test_an_oversized_program_is_refused_unread(tmp_path):
    with open(tmp_path / "huge.elf", "wb") as huge:
        huge.truncate(1024 * MIB + 1)
    status, message, peak = measure(tmp_path / "huge.elf")
    assert status == 125 and "limit of 1024 MiB" in message and peak < 100 * MIB
