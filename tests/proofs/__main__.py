"""Proves the theorems, and checks that the proofs can fail."""
import argparse
import multiprocessing
import os
import sys
import textwrap
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from fnmatch import fnmatchcase
from functools import cache, partial
from typing import Callable, NamedTuple

from .mutants import MUTANTS, catch
from .native import check_executor
from .prover import Theorem, Verdict, decide
from .subject import Subject
from .symbolic.terms import Unmodelled
from .theorems import THEOREMS


class Task(NamedTuple):
    name: str
    statement: str
    success: str
    work: Callable[[], Verdict]


@cache
def product() -> Subject:
    return Subject()


def prove(theorem: Theorem) -> Verdict:
    return decide(theorem.goal(product()))


# The longest one comes first, so that the workers finish together.
TASKS = {task.name: task for task in (
    Task("executor", "it agrees with the natively compiled functions", "checked",
         lambda: check_executor(product())),
    *(Task(f"mutant/{mutant.theorem}", mutant.bug, "caught", partial(catch, mutant))
      for mutant in MUTANTS),
    *(Task(name, theorem.statement, "proved", partial(prove, theorem))
      for name, theorem in THEOREMS.items()))}


def carry_out(name: str) -> Verdict:
    try:
        return TASKS[name].work()
    except Unmodelled as what:
        return Verdict(False, f"the executor does not model {what}")


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/prove", description=__doc__)
    parser.add_argument("patterns", nargs="*", default=["*"], metavar="PATTERN",
                        help="run only what matches, such as step/jalr or 'mutant/*'")
    parser.add_argument("--list", action="store_true", help="print the names and statements only")
    parser.add_argument("--quiet", action="store_true", help="print only failures and the totals")
    options = parser.parse_args()
    for pattern in options.patterns:
        if not any(fnmatchcase(name, pattern) for name in TASKS):
            parser.error(f"nothing is named '{pattern}'; --list shows the names")
    names = [name for name in TASKS if any(fnmatchcase(name, each) for each in options.patterns)]
    if options.list:
        print("\n".join(f"{name}: {TASKS[name].statement}" for name in names))
        return 0

    totals: Counter[str] = Counter()
    product()  # compiled once, before the workers are forked
    workers = min(len(os.sched_getaffinity(0)), 8)
    with ProcessPoolExecutor(workers, multiprocessing.get_context("fork")) as pool:
        for name, verdict in zip(names, pool.map(carry_out, names)):
            result = TASKS[name].success if verdict.proved else "FAILED"
            totals[result] += 1
            if not (options.quiet and verdict.proved):
                print(f"{result:8}{name}: {TASKS[name].statement}", flush=True)
                if verdict.explanation:
                    print(textwrap.indent(verdict.explanation, " " * 12), flush=True)
    if totals["caught"]:
        print(f"{totals['caught']} planted bugs caught")
    print(f"{totals['proved']} proved, {totals['FAILED']} failed")
    return 1 if totals["FAILED"] else 0


if __name__ == "__main__":
    sys.exit(main())
