"""The other ways in which the privileged state changes."""
from typing import Iterator

import z3

from ..manual.semantics import take_trap
from ..manual.state import well_formed
from ..prover import Claim, Goal, Theorem, equal_parts
from ..subject import Run, Subject

CAUSE, VALUE, NUMBER = z3.BitVecs("cause value number", 32)
MINSTRET, MINSTRETH = 0xb02, 0xb82


def entry(subject: Subject) -> Goal:
    before = subject.any_state
    idle, run = Run(subject, before), Run(subject, before)
    run.call("hart_enter_trap", run.hart, CAUSE, VALUE)
    expected, actual = take_trap(before, subject.has, CAUSE, VALUE), run.state()
    del expected["csr.instret_offset"]  # how minstret is kept: what counts is how it reads
    claims = [*equal_parts(expected, actual), Claim("well-formed", True, well_formed(actual)),
              *(Claim(f"CSR {csr:#x}", idle.term(32, "csr_read", idle.hart, csr),
                      run.term(32, "csr_read", run.hart, csr)) for csr in (MINSTRET, MINSTRETH))]
    return Goal([well_formed(before)], claims, run.hazards + idle.hazards,
                {"cause": CAUSE, "value": VALUE, "pc": before["pc"], "mtvec": before["csr.mtvec"]},
                "hart_enter_trap")


def any_write(subject: Subject) -> Goal:
    run = Run(subject, subject.any_state)
    run.call("csr_write", run.hart, NUMBER, VALUE, z3.BitVec("writer", 32))
    return Goal([well_formed(subject.any_state)],
                [Claim("well-formed", True, well_formed(run.state()))], run.hazards,
                {"number": NUMBER, "value": VALUE}, "csr_write")


def any_read(subject: Subject) -> Goal:
    run = Run(subject, subject.any_state)
    run.term(32, "csr_read", run.hart, NUMBER)
    return Goal([well_formed(subject.any_state)], equal_parts(subject.any_state, run.state()),
                run.hazards, {"number": NUMBER}, "csr_read")


def theorems() -> Iterator[Theorem]:
    yield Theorem("trap/entry", "a trap enters its handler as the manual says, and retires nothing",
                  entry)
    yield Theorem("csr/write", "no write to any CSR makes the state ill-formed", any_write)
    yield Theorem("csr/read", "reading any CSR changes nothing", any_read)
