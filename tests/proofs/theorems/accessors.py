"""The paper's theorems about reading and writing each part of the state."""
from dataclasses import dataclass
from functools import partial
from typing import Callable, Iterator

import z3

from ..manual.state import read_bytes, well_formed, write_bytes
from ..prover import Claim, Goal, Theorem, equal_parts
from ..subject import MEMBERS, Record, Run, Subject
from ..symbolic.terms import Term


@dataclass(frozen=True)
class Part:
    """What read_NAME and write_NAME access. A place is a register number or an address."""
    name: str
    width: int
    home: str

    def places(self, place: Term) -> list[Term]:
        return [place] if self.home in ("x", "memory") else []

    def split(self, value: Term) -> Record:
        return {name: z3.Extract(32 * n + 31, 32 * n, value)
                for n, name in enumerate(MEMBERS["model_status"])}

    def read(self, run: Run, place: Term) -> Term:
        if self.name != "ms":
            return run.term(self.width, f"read_{self.name}", run.hart, *self.places(place))
        return z3.Concat(*reversed(run.unpack("model_status",
                                              run.call("read_ms", run.hart)).values()))

    def write(self, run: Run, place: Term, value: Term) -> None:
        arguments = run.subject.by_value("model_status", self.split(value)) \
            if self.name == "ms" else [*self.places(place), value]
        run.call(f"write_{self.name}", run.hart, *arguments)

    def values(self) -> list[Term]:
        return [z3.BitVec(name, self.width) for name in ("v", "w")]


REGISTERS = Part("x", 32, "x")
MEMORY = [Part("byte", 8, "memory"), Part("half", 16, "memory"), Part("word", 32, "memory")]
PARTS = [REGISTERS, Part("pc", 32, "pc"), *MEMORY, Part("ms", 128, "ms")]
HERE, THERE = z3.BitVecs("i j", 32)


def apart(first: Part, second: Part) -> Term:
    """The first part at HERE and the second at THERE have no bit in common."""
    if first.home != second.home:
        return z3.BoolVal(True)
    if first.home == "x":
        return z3.URem(HERE, 32) != z3.URem(THERE, 32)
    return z3.And(z3.UGE(THERE - HERE, first.width // 8), z3.UGE(HERE - THERE, second.width // 8))


class Scene:
    """Any well-formed hart, on which a law is tried out in one or more runs."""

    def __init__(self, subject: Subject, part: Part):
        self.subject, self.part, self.before = subject, part, subject.any_state
        self.v, self.w = part.values()
        self.hypotheses = [well_formed(self.before)]
        self.runs: list[Run] = []

    def after(self, *writes: tuple[Part, Term, Term]) -> Run:
        self.runs.append(Run(self.subject, self.before))
        for part, place, value in writes:
            part.write(self.runs[-1], place, value)
        return self.runs[-1]

    def after_write(self) -> Run:
        return self.after((self.part, HERE, self.v))


Law = Callable[[Scene], list[Claim]]


def read_over_write(scene: Scene) -> list[Claim]:
    if scene.part is REGISTERS:
        scene.hypotheses.append(z3.URem(HERE, 32) != 0)
    return [Claim("value read", scene.v, scene.part.read(scene.after_write(), HERE))]


def read_elsewhere(other: Part, scene: Scene) -> list[Claim]:
    scene.hypotheses.append(apart(scene.part, other))
    return [Claim("value read", other.read(scene.after(), THERE),
                  other.read(scene.after_write(), THERE))]


def write_over_write(scene: Scene) -> list[Claim]:
    twice = scene.after((scene.part, HERE, scene.w), (scene.part, HERE, scene.v))
    return equal_parts(scene.after_write().state(), twice.state())


def writes_commute(other: Part, scene: Scene) -> list[Claim]:
    scene.hypotheses.append(apart(scene.part, other))
    scene.w = other.values()[1]
    first, second = (scene.part, HERE, scene.v), (other, THERE, scene.w)
    return equal_parts(scene.after(first, second).state(), scene.after(second, first).state())


def writing_the_read(scene: Scene) -> list[Claim]:
    run = scene.after()
    scene.part.write(run, HERE, scene.part.read(run, HERE))
    return equal_parts(scene.before, run.state())


def stays_well_formed(scene: Scene) -> list[Claim]:
    if scene.part.name == "ms":
        scene.hypotheses.append(z3.ULE(scene.part.split(scene.v)["stopped"], 1))
    return [Claim("well-formed", True, well_formed(scene.after_write().state()))]


def x0_is_zero(scene: Scene) -> list[Claim]:
    return [Claim("x0", 0, REGISTERS.read(scene.after_write(), 0))]


def reads_bytes(scene: Scene) -> list[Claim]:
    run, size = scene.after(), scene.part.width // 8
    value = scene.part.read(run, HERE)
    return [Claim("value read", read_bytes(scene.before["memory"], HERE, size), value),
            *(Claim(f"byte {n}", MEMORY[0].read(run, HERE + n), z3.Extract(8 * n + 7, 8 * n, value))
              for n in range(size))]


def writes_bytes(scene: Scene) -> list[Claim]:
    bytewise = scene.after(*((MEMORY[0], HERE + n, z3.Extract(8 * n + 7, 8 * n, scene.v))
                             for n in range(scene.part.width // 8)))
    actual = scene.after_write().state()
    expected = {**scene.before, "memory": write_bytes(scene.before["memory"], HERE, scene.v)}
    return equal_parts(expected, actual) + equal_parts(bytewise.state(), actual)


def goal(part: Part, law: Law, subject: Subject) -> Goal:
    scene = Scene(subject, part)
    claims = law(scene)
    return Goal(scene.hypotheses, claims, [hazard for run in scene.runs for hazard in run.hazards],
                {"i": HERE, "j": THERE, "v": scene.v, "w": scene.w}, f"write_{part.name}")


def laws(part: Part) -> Iterator[tuple[str, str, Law]]:
    yield "read-over-write", "a read gives what was just written there (but for x0)", \
        read_over_write
    yield "write-over-write", "of two writes to one place, only the second counts", write_over_write
    yield "writing-the-read", "writing back what was read changes nothing", writing_the_read
    yield "well-formed", "a write keeps the state well-formed", stays_well_formed
    for other in PARTS:
        if other is part and not part.places(HERE):
            continue
        yield f"read-{other.name}-elsewhere", \
            f"a write leaves read_{other.name} of any other place as it was", \
            partial(read_elsewhere, other)
        if PARTS.index(other) >= PARTS.index(part):
            yield f"commutes-with-{other.name}", \
                f"a write commutes with write_{other.name} to any other place", \
                partial(writes_commute, other)
    if part is REGISTERS:
        yield "x0", "x0 reads zero whatever is written", x0_is_zero
    if part in MEMORY:
        yield "reads-bytes", "a read is that of its successive bytes, at any address", reads_bytes
        yield "writes-bytes", "a write is that of its successive bytes, at any address", \
            writes_bytes


def theorems() -> Iterator[Theorem]:
    for part in PARTS:
        for name, statement, law in laws(part):
            yield Theorem(f"state/{part.name}/{name}", statement, partial(goal, part, law))
