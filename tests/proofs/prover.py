"""What a theorem is, and how Z3 decides it."""
from dataclasses import dataclass, field
from typing import Callable, NamedTuple

import z3

from .subject import Record, Subject
from .symbolic import terms
from .symbolic.memory import Hazard
from .symbolic.terms import Term

# Far above what any theorem needs. Running out of time is a failure.
TIMEOUT_MS = 300_000


class Claim(NamedTuple):
    what: str
    expected: Term
    actual: Term


@dataclass
class Goal:
    """Whenever the hypotheses hold, every claim does and no hazard occurs."""
    hypotheses: list[Term]
    claims: list[Claim]
    hazards: list[Hazard]
    operands: Record  # shown in a counterexample
    instruction: str = ""
    # Cases that the hypotheses must each leave possible, such as that the instruction faults.
    cases: dict[str, Term] = field(default_factory=dict)


class Theorem(NamedTuple):
    name: str
    statement: str
    goal: Callable[[Subject], Goal]


class Verdict(NamedTuple):
    proved: bool
    explanation: str = ""
    refuted: bool = False  # by a counterexample


def equal_parts(expected: Record, actual: Record, prefix: str = "") -> list[Claim]:
    return [Claim(prefix + name, part, actual[name]) for name, part in expected.items()
            if not (z3.is_expr(part) and part.eq(actual[name]))]


def solve(*formulas: Term) -> tuple[Term, Term]:
    """Z3's answer, and its model if that is sat."""
    solver = z3.SolverFor("QF_AUFBV")
    solver.set(timeout=TIMEOUT_MS)
    solver.add(*formulas)
    answer = solver.check()
    return answer, solver.model() if answer == z3.sat else None


def pointwise(claim: Claim) -> tuple[Claim, Term]:
    """Two arrays are equal if they agree at an index about which nothing is known."""
    if not z3.is_array(claim.actual):
        return claim, None
    index = z3.Const(f"index into {claim.what}", claim.actual.domain())
    return Claim(claim.what, claim.expected[index], claim.actual[index]), index


def show(model: Term, term: Term) -> str:
    value = model.eval(term, model_completion=True) if z3.is_expr(term) else term
    if z3.is_bv_value(value):
        value = value.as_long()
    return f"{value:#x}" if type(value) is int else str(value).lower()


def counterexample(goal: Goal, model: Term) -> str:
    lines = [f"instruction  {goal.instruction}"] if goal.instruction else []
    lines.append("operands     " + ", ".join(f"{name} = {show(model, value)}"
                                             for name, value in goal.operands.items()))
    hazards = [hazard.what for hazard in goal.hazards
               if show(model, terms.lift(hazard.condition, 1)) == "true"]
    if hazards:
        lines += ["expected     defined behaviour", f"actual       {hazards[0]}"]
    for claim, index in map(pointwise, goal.claims):
        if show(model, claim.expected != claim.actual) == "true":
            what = claim.what + ("" if index is None else f"[{show(model, index)}]")
            lines += [f"expected     {what} = {show(model, claim.expected)}",
                      f"actual       {what} = {show(model, claim.actual)}"]
    return "\n".join(lines)


def decide(goal: Goal) -> Verdict:
    for name, case in {"any case": True, **goal.cases}.items():
        if solve(*goal.hypotheses, case)[0] != z3.sat:
            return Verdict(False, f"the hypotheses do not allow {name}")
    violations = [claim.expected != claim.actual for claim, _ in map(pointwise, goal.claims)]
    violations += [terms.lift(hazard.condition, 1) for hazard in goal.hazards]
    answer, model = solve(*goal.hypotheses, z3.Or(violations))
    if answer == z3.unsat:
        return Verdict(True)
    if answer == z3.sat:
        return Verdict(False, counterexample(goal, model), refuted=True)
    return Verdict(False, "Z3 gave up")
