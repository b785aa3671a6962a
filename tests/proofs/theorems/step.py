"""hart_step does what the manual says, and nothing else."""
from functools import partial
from typing import Callable, Iterator

import z3

from ..manual.listings import COMPRESSED, INSTRUCTIONS
from ..manual.semantics import SEMANTICS
from ..manual.state import State, Step, read_bytes, well_formed, word
from ..prover import Claim, Goal, Theorem, equal_parts
from ..subject import Record, Run, Subject
from ..symbolic.executor import Executor
from ..symbolic.paths import Path
from ..symbolic.terms import Term
from ..symbolic.values import Value
from .codec import Decoding, of_compressed, of_illegal_half, of_illegal_word, of_instruction


def run_step(subject: Subject, decoding: Decoding) -> Run:
    """hart_step on any state. Its call of isa_decode is answered by the theorem about decoding,
    whose hypothesis becomes an obligation here."""
    def decode(executor: Executor, path: Path, arguments: list[Value]) -> Value:
        executor.forbid(path, "fetch of something other than the word at pc",
                        executor.use(path, arguments[0]) != decoding.fetched)
        return subject.pack("insn", decoding.insn(subject))

    run = Run(subject, subject.any_state)
    run.executor.contracts["isa_decode"] = decode
    run.call("hart_step", run.hart)
    return run


def hypotheses(before: State, decoding: Decoding) -> list[Term]:
    return [well_formed(before), before["ms.stopped"] == 0, decoding.condition,
            read_bytes(before["memory"], before["pc"], 4) == decoding.fetched]


def shown(before: State, decoding: Decoding) -> Record:
    operands = decoding.shown()
    return {**operands,
            **{f"x[{name}]": before["x"][z3.Extract(4, 0, operands[name])]
               for name in ("rs1", "rs2") if name in operands},
            **{name: before[name] for name in ("pc", "extensions", "trap_misaligned")}}


def specified(subject: Subject, decoding: Decoding) -> Step:
    step = Step(subject.any_state, subject.has, decoding.operands, decoding.length)
    if decoding.base == "illegal":
        step.illegal.append(z3.BoolVal(True))
        return step
    step.illegal.append(z3.Not(subject.has[INSTRUCTIONS[decoding.base].extension]))
    if decoding.length == 2:
        step.illegal.append(z3.Not(subject.has["C"]))
    SEMANTICS[decoding.base](step)
    return step


def announced_access(run: Run, decoding: Decoding, step: Step, retires: Term) -> list[Claim]:
    """Watchpoints and history rely on hart_access_of to tell what an instruction will touch."""
    subject = run.subject
    access = run.unpack("access", run.call(
        "hart_access_of", run.hart, *subject.by_value("insn", decoding.insn(subject))))
    access["reads"] = access["kind"] & subject.facts["ACCESS_READ"] != 0
    access["writes"] = access["kind"] & subject.facts["ACCESS_WRITE"] != 0
    return [Claim(f"access {name}", expected, z3.If(retires, access[name], expected))
            for name, expected in step.access.items()]


def correct(decode: Callable[[], Decoding], subject: Subject) -> Goal:
    decoding, before = decode(), subject.any_state
    step, run = specified(subject, decoding), run_step(subject, decoding)
    expected, actual = step.outcome(decoding.bits), run.state()
    retires, asking = expected["ms.stopped"] == 0, Run(subject, before)
    claims = [*equal_parts(expected, actual), Claim("well-formed", True, well_formed(actual)),
              *announced_access(asking, decoding, step, retires)]
    cases = {"a fault": z3.Not(retires)}
    if decoding.base not in ("illegal", "ecall", "ebreak"):
        cases["it to retire"] = retires
    return Goal(hypotheses(before, decoding), claims, run.hazards + asking.hazards,
                shown(before, decoding), decoding.name, cases)


def safe(decode: Callable[[], Decoding], subject: Subject) -> Goal:
    decoding, before = decode(), subject.any_state
    run = run_step(subject, decoding)
    after = run.state()
    faults = after["ms.stopped"] == 1
    kept = {name: part if name in ("memory", "f", "extensions", "trap_misaligned")
            else z3.If(faults, part, after[name])
            for name, part in before.items() if not name.startswith("ms.")}
    return Goal(hypotheses(before, decoding),
                [*equal_parts(kept, after), Claim("well-formed", True, well_formed(after))],
                run.hazards, shown(before, decoding), decoding.name,
                {"a fault": faults, "it to retire": z3.Not(faults)})


def stopped(subject: Subject) -> Goal:
    run = Run(subject, {**subject.any_state, "ms.stopped": 1})
    run.call("hart_step", run.hart)
    before = {**subject.any_state, "ms.stopped": word(1)}
    return Goal([well_formed(before)], equal_parts(before, run.state()), run.hazards,
                {"pc": before["pc"]}, "any")


# What the step of each of these does is specified in full.
SPECIFIED: dict[str, Callable[[], Decoding]] = {
    **{name: partial(of_instruction, instruction) for name, instruction in INSTRUCTIONS.items()
       if name in SEMANTICS},
    **{short.name: partial(of_compressed, short) for short in COMPRESSED},
}
PRIVILEGED: dict[str, Callable[[], Decoding]] = {
    name: partial(of_instruction, instruction) for name, instruction in INSTRUCTIONS.items()
    if instruction.extension == "Zicsr" and name not in SEMANTICS}


def theorems() -> Iterator[Theorem]:
    for name, decode in PRIVILEGED.items():
        yield Theorem(f"safe/{name}", "its step is defined, keeps the state well-formed and memory "
                      "as it is, and if it faults sets only ms", partial(safe, decode))
    for name, decode in SPECIFIED.items():
        yield Theorem(f"step/{name}", "with its encoding at pc, a step gives the manual's state",
                      partial(correct, decode))
    for name, decode in (("word", of_illegal_word), ("halfword", of_illegal_half)):
        yield Theorem(f"step/illegal-{name}", f"an illegal {name} at pc sets ms and nothing else",
                      partial(correct, decode))
    yield Theorem("step/stopped", "once ms is set, a step changes nothing", stopped)
