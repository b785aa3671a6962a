"""Running whole programs: ours under GDB, and the peers with no debugger at all."""
import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Callable, Sequence

from .figures import Figures, show_seconds
from .machines import (GUESTS, Command, build_guest, build_native, debug, our_server, ours,
                       qemu_system, qemu_user, require, run, timed)

INTEGER_WORKLOADS = ("branchy", "memory", "calls", "crypto", "library")
COLUMNS = ("native", "qemu-user", "qemu-system", "under GDB", "no history", "interpreter")


@dataclass
class Workload:
    program: Path
    native: Path | None = None


def own_workloads() -> list[Workload]:
    builds = [(name, march) for name in INTEGER_WORKLOADS for march in ("rv32im", "rv32imac")]
    return [Workload(build_guest(GUESTS / f"{name}.c", march), build_native(GUESTS / f"{name}.c"))
            for name, march in [*builds, ("floating", "rv32imafdc")]]


def time_alone(command: Command, expected: str, start_up: float = 0) -> float:
    result = run(command)
    require(result.output == expected, f"{command} printed {result.output!r}, not {expected!r}")
    return result.seconds - start_up


def time_under_gdb(program: Path, expected: str, *options: str) -> float:
    with our_server(program, *options) as target:
        seconds, output = debug(target, timed("continue"))
    require(expected in output and re.search("exited normally", output), f"{program}:\n{output}")
    return seconds[0]


def measure(figures: Figures, workload: Workload, start_up: dict[str, float]) -> dict[str, float]:
    program = workload.program
    expected = run([workload.native] if workload.native else qemu_user(program)).output
    trials: dict[str, Callable[[], float]] = {
        "under GDB": partial(time_under_gdb, program, expected),
        "qemu-user": partial(time_alone, qemu_user(program), expected, start_up["user"]),
        "qemu-system": partial(time_alone, qemu_system(program), expected, start_up["system"]),
        "interpreter": partial(time_alone, ours(program, "--engine", "interpreter"), expected),
    }
    if workload.native:
        trials["native"] = partial(time_alone, [workload.native], expected)
    seconds = figures.medians(trials)
    history = figures.medians({
        "on": trials["under GDB"],
        "off": partial(time_under_gdb, program, expected, "--history", "0")}, more=3)
    seconds["no history"] = seconds["under GDB"] * history["off"] / history["on"]
    cells = (f"{seconds[name]:13.3f}" if name in seconds else f"{'-':>13}" for name in COLUMNS)
    print(f"{program.stem:<24}{''.join(cells)}", flush=True)
    return seconds


def ratios(rows: Sequence[dict[str, float]], numerator: str, denominator: str) -> list[float]:
    return [row[numerator] / row[denominator] for row in rows]


def throughput(figures: Figures, workloads: Sequence[Workload]) -> None:
    hello = build_guest(GUESTS / "hello.c")
    start_up = figures.medians({"user": lambda: run(qemu_user(hello)).seconds,
                                "system": lambda: run(qemu_system(hello)).seconds})
    print(f"{'seconds':<24}" + "".join(f"{name:>13}" for name in COLUMNS))
    rows = [measure(figures, workload, start_up) for workload in workloads]
    for peer, target in (("qemu-user", 2), ("qemu-system", 3)):
        speeds = ratios(rows, peer, "under GDB")
        figures.at_least(f"Speed under GDB over {peer}, geometric mean", geometric_mean(speeds),
                         target)
        figures.at_least("  on the worst workload", min(speeds), 1)
    costs = ratios(rows, "under GDB", "no history")
    figures.slowdown("History on against off, geometric mean", geometric_mean(costs), 1, 10)
    figures.slowdown("  on the worst workload", max(costs), 1, 10)
    figures.at_most("Interpreter's time over qemu-user's, geometric mean",
                    geometric_mean(ratios(rows, "interpreter", "qemu-user")), 5)
    if all("native" in row for row in rows):
        over_native = geometric_mean(ratios(rows, "under GDB", "native"))
        print(f"  (time under GDB over native: {over_native:.2f}x)")


def console(figures: Figures) -> None:
    program = build_guest(GUESTS / "chatter.c")
    expected = run(qemu_user(program)).output
    seconds = figures.medians({"under GDB": partial(time_under_gdb, program, expected),
                               "qemu-system": partial(time_alone, qemu_system(program), expected)})
    figures.at_least("Printing a character at a time: speed over qemu-system",
                     seconds["qemu-system"] / seconds["under GDB"], 1)
    show_seconds(seconds)
