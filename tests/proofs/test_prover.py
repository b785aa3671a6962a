"""The prover refuses what it does not model, finds undefined behaviour, and is not vacuous."""
import pytest
import z3

from proofs.prover import Claim, Goal, decide
from proofs.subject import ROOT
from proofs.symbolic.clang import compile_module
from proofs.symbolic.executor import Executor
from proofs.symbolic.paths import Path
from proofs.symbolic.terms import Unmodelled, lift

A, B = z3.BitVecs("a b", 32)
PRELUDE = "int variable, elsewhere(int); static const int table[3] = {5, 6, 7};\n"


def goal_for(body, expected=None):
    """That `int f(int a, int b)` with this body is defined, and returns `expected` if given."""
    executor = Executor(compile_module(PRELUDE + f"int f(int a, int b) {{ {body} }}", ROOT), {})
    path = Path((), {})
    result = lift(executor.use(path, executor.call(path, "f", [A, B])), 32)
    claims = [] if expected is None else [Claim("result", expected, result)]
    return Goal([], claims, executor.hazards, {"a": A, "b": B})


@pytest.mark.parametrize("body", [
    "while (a) a &= a - 1; return b;",
    "return (int)(a * 0.5);",
    "return variable;",
    "return elsewhere(a);",
    "return (int)(long)&a;",
    "return *(table + a);",
    "return *(volatile int *)&a;",
    '__asm__("nop"); return a;',
])
def test_what_is_not_modelled_is_refused(body):
    with pytest.raises(Unmodelled):
        goal_for(body)


@pytest.mark.parametrize("body, fault", [
    ("return a - b;", "signed overflow"),
    ("return (a & 0xffff) * (b & 0xffff);", "signed overflow"),
    ("return (a & 0xff) << 24;", "shift out of range"),
    ("return a >> (b & 32);", "shift out of range"),
    ("return 1 / a;", "division by zero"),
    ("return b ? a % b : 0;", "signed overflow"),
    ("return table[a & 3];", "index out of bounds"),
    ("int c[2] = {0}; __builtin_memcpy(&c[a & 1], table, 8); return 0;", "outside any object"),
    ("int c; if (a != 9) c = b; return c;", "uninitialised"),
    ("if (a == 9) __builtin_unreachable(); return a;", "unreachable"),
])
def test_undefined_behaviour_is_found(body, fault):
    verdict = decide(goal_for(body))
    assert verdict.refuted and fault in verdict.explanation


def test_a_store_through_a_chosen_pointer_changes_just_one_place():
    body = "int c = 1, d = 2; *(a < b ? &c : &d) = table[2]; return c << 4 | d;"
    assert decide(goal_for(body, z3.If(A < B, z3.BitVecVal(0x72, 32), 0x17))).proved
    assert decide(goal_for(body, z3.If(A <= B, z3.BitVecVal(0x72, 32), 0x17))).refuted


@pytest.mark.parametrize("hypotheses, cases", [([A > 1, A < 0], {}), ([A > 1], {"zero": A == 0})])
def test_hypotheses_that_cannot_hold_prove_nothing(hypotheses, cases):
    verdict = decide(Goal(hypotheses, [Claim("a", A, A)], [], {}, cases=cases))
    assert not verdict.proved and "hypotheses" in verdict.explanation
