"""Measures rv32dbg beside QEMU, native code and GNU as. Run it on an idle machine."""
import argparse
import sys
from pathlib import Path
from typing import Callable

from . import debugging, latency, scaling
from .figures import Figures
from .machines import WrongResult
from .throughput import Workload, console, own_workloads, throughput

PARTS: dict[str, Callable[[Figures], None]] = {
    "throughput": lambda figures: throughput(figures, own_workloads()),
    "console": console,
    "breakpoints": debugging.breakpoints,
    "watchpoints": debugging.watchpoints,
    "conditions": debugging.conditions,
    "reverse": debugging.reverse,
    "round-trips": debugging.round_trips,
    "interrupt": latency.interrupt,
    "start-up": latency.start_up,
    "scaling": scaling.scaling,
    "assembler": scaling.assembler,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("programs", nargs="*", type=Path, metavar="ELF",
                        help="further programs, linked at 0x80000000 and using semihosting; each "
                             "must print the same every time and exit with 0")
    parser.add_argument("--only", nargs="*", choices=PARTS, metavar="PART", default=list(PARTS),
                        help="none, for the given programs alone, or some of: " + ", ".join(PARTS))
    parser.add_argument("--repeats", type=int, default=3, help="trials for each median (3)")
    arguments = parser.parse_args()
    figures = Figures(max(arguments.repeats, 1))
    try:
        for part in arguments.only:
            PARTS[part](figures)
        if arguments.programs:
            throughput(figures, [Workload(program) for program in arguments.programs])
    except WrongResult as wrong:
        print(f"bench: wrong result: {wrong}", file=sys.stderr)
        return 1
    print(f"{figures.met} targets met, {figures.missed} missed")
    return 0


sys.exit(main())
