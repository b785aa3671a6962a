"""What `run` writes about a fault, and its commit log."""
import re

import pytest

from harness.tools import BARE, GUESTS, cross_compile, rv32dbg
from harness.transcript import pattern_of, tidy


def assert_report(result, shown):
    assert result.returncode > 128 and result.stdout == ""
    assert re.fullmatch(pattern_of(shown), tidy(result.stderr), re.S), result.stderr


def test_a_null_pointer_in_c(engine):
    program = cross_compile("teaching/endless_list.c", "--specs=picolibc.specs", "--oslib=semihost",
                            march="rv32im")
    assert_report(rv32dbg("run", program, "--engine", engine), """
        rv32dbg: ...null pointer...
          instruction: lw a5, 4(a5)
          at 0x... in total (...endless_list.c:16)
          registers:
            a5 = 0, set by `lw a5, ...(s0)` at endless_list.c:16
            ra = 0x... <total+...>
            sp = 0x...
          last jumps, oldest first:
            ...
            branch main (endless_list.c:23) -> main (endless_list.c:24), 49 times
            call   main (endless_list.c:25) -> total (endless_list.c:13)
            jump   total (endless_list.c:15) -> total (endless_list.c:15)
            branch total (endless_list.c:15) -> total (endless_list.c:16)
            50 times:
              call   total (endless_list.c:16) -> weigh (endless_list.c:9)
              return weigh (endless_list.c:11) -> total (endless_list.c:16)
              branch total (endless_list.c:15) -> total (endless_list.c:16)""")


CASES = {
    "first instruction": ("main: lw a0, 0(s5)", [], """
        rv32dbg: ...
          instruction: lw a0, 0(s5)
          at 0x00400000 in main (...a.s:1)
          registers:
            s5 = 0, as it was at the start
            ra = 0x... <__rv32dbg_exit>
            sp = 0x..."""),
    "long loop": ("main: li t0, 300000\n1: addi t0, t0, -1\nbnez t0, 1b\nsw t0, 0(t0)", [], """
        ...
            t0 = 0, set by `addi t0, t0, -1` at a.s:2
        ...
            branch main (a.s:3) -> main (a.s:2), at least 49999 times"""),
    "wild call": ("main: li ra, 0x50000000\njalr ra", [], """
        rv32dbg: ...
          last instruction run: jalr ra, 0(ra)
          at 0x00400004 in main (...a.s:2)
          registers:
            ra = 0x50000000 (1342177280), set by `lui ra, 0x50000` at a.s:1
            sp = ...
            call main (a.s:2) -> 0x50000000"""),
    "bad handler": ("main: li t0, 0x50000000\ncsrw mtvec, t0\nlw a0, 0(zero)", [], """
        rv32dbg: the trap handler faults on entry...
          last instruction run: lw a0, 0(zero)
          ...
            trap main (a.s:3) -> 0x50000000"""),
    "unknown call": ("main: li a7, 777\necall", [], """
        ...a7 = 777, set by `addi a7, zero, 777` at a.s:1..."""),
    "no history": ("main: li t0, 4\nj 1f\n1: lw a0, 0(t0)", ["--history", "0"], """
        ...
          registers:
            t0 = 4
            ra = ...
            sp = 0x..."""),
    "failed check": ("main: li s0, 1\nret", ["--check"], """
        rv32dbg: ...s0...
          instruction: jalr zero, 0(ra)
          at 0x00400004 in main (...a.s:2)..."""),
}


@pytest.mark.parametrize("case", CASES)
def test_faults_in_assembly(case, engine, tmp_path):
    source, options, shown = CASES[case]
    (tmp_path / "a.s").write_text(source + "\n")
    assert_report(rv32dbg("run", "a.s", "--engine", engine, *options, cwd=tmp_path), shown)


def test_the_commit_log_is_spikes(engine, tmp_path):
    """commits.log is what `spike --isa=rv32gc --log-commits` wrote for the program, from
    after its boot ROM up to the store that ends the run."""
    program = cross_compile("teaching/commits.S", *BARE, "-Wl,-Ttext=0x80000000,-Tdata=0x80001000",
                            march="rv32imafdc")
    result = rv32dbg("run", program, "--engine", engine, "--trace", tmp_path / "log")
    assert result.returncode == 0, result.stderr
    assert (tmp_path / "log").read_text() == (GUESTS / "teaching" / "commits.log").read_text()


def test_the_commit_log_of_a_host_call_and_of_singles(tmp_path):
    (tmp_path / "a.s").write_text("main: li a7, 12\necall\nfmv.w.x f3, a0\nli a7, 10\necall\n")
    rv32dbg("run", "a.s", "--isa", "rv32if", "--trace", "log", cwd=tmp_path, input="A")
    assert (tmp_path / "log").read_text().splitlines()[1:3] == [
        "core   0: 3 0x00400004 (0x00000073) x10 0x00000041",
        "core   0: 3 0x00400008 (0xf00501d3) f3  0x00000041 c768_mstatus 0x80006000"]
