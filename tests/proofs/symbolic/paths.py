"""The state on one way through the code, and how ways that meet become one again."""
from dataclasses import dataclass, field
from typing import Any, Hashable

import z3

from . import terms
from .terms import Term
from .values import Value, choose_bytes, choose_value


@dataclass
class Path:
    guard: tuple[Term, ...]  # all of these hold here
    memory: dict[Hashable, Any]  # for each block, its Bytes or its Z3 array
    phis: dict[str, tuple[Value, int]] = field(default_factory=dict)  # values with their widths

    def fork(self, condition: Term) -> "Path":
        return Path((*self.guard, condition), dict(self.memory))


def absorb(into: Path, other: Path, condition: Term) -> None:
    """Makes `into` stand for `other` too, where the condition holds."""
    for block, theirs in other.memory.items():
        ours = into.memory.setdefault(block, theirs)
        if ours is not theirs:
            choose = choose_bytes if isinstance(ours, tuple) else z3.If
            into.memory[block] = choose(condition, theirs, ours)
    for name, (value, width) in other.phis.items():
        into.phis[name] = choose_value(condition, value, into.phis[name][0], width), width


def merge(paths: list[Path], depth: int) -> Path:
    """Joins paths that exclude each other, and whose guards share their first `depth` terms."""
    if len(paths) == 1:
        return paths[0]
    while all(path.guard[depth] is paths[0].guard[depth] for path in paths):
        depth += 1
    groups: dict[int, list[Path]] = {}
    for path in paths:
        groups.setdefault(id(path.guard[depth]), []).append(path)
    *others, merged = branches = [merge(group, depth + 1) for group in groups.values()]
    conditions = [terms.conjunction(branch.guard[depth:]) for branch in branches]
    for other, condition in zip(others, conditions):
        absorb(merged, other, condition)
    merged.guard = merged.guard[:depth]
    if not are_complements(conditions):
        merged.guard += (terms.disjunction(conditions),)
    return merged


def are_complements(conditions: list[Term]) -> bool:
    return len(conditions) == 2 and any(z3.is_not(a) and a.arg(0).eq(b)
                                        for a, b in (conditions, conditions[::-1]))
