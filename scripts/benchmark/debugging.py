"""What breakpoints, conditions, watchpoints, stepping and going backwards cost."""
import random
import re
from contextlib import AbstractContextManager
from functools import cache, partial
from pathlib import Path
from typing import Callable

from .figures import Figures, show_seconds
from .machines import (GUESTS, OUTPUT, Target, build_guest, debug, our_server, qemu_server, require,
                       timed)

Server = Callable[[Path], AbstractContextManager[Target]]

ROUNDS = 100_000_000
HISTORY_MIB = 256


@cache
def probe(*flags: str) -> Path:
    return build_guest(GUESTS / "probe.c", "rv32imac", *flags)


def set_up(rounds: int) -> list[str]:
    """Commands that stop the probe just before its loop, and make it stop again after it."""
    return ["tbreak churn", "tbreak main", "continue", f"set var rounds = {rounds}", "continue",
            "break finish"]


def time_loop(server: Server, rounds: int, *commands: str, flags: tuple[str, ...] = ()) -> float:
    with server(probe(*flags)) as target:
        seconds, output = debug(target, *set_up(rounds), *commands, timed("continue"),
                                "print hot.round")
    require(f"$1 = {rounds - 1}\n" in output and ", finish (" in output, output)
    return seconds[0]


def idle_breakpoints(count: int) -> list[str]:
    """Half are in the page of the hot loop, as far as it has room."""
    near = min(count // 2, 400)
    return [*(f"break *((char *) &never_run + {2 * i})" for i in range(near)),
            *(f"break *(bulk + {4096 + 512 * i})" for i in range(count - near))]


def breakpoints(figures: Figures) -> None:
    points = idle_breakpoints(100)
    seconds = figures.medians({"none": partial(time_loop, our_server, ROUNDS),
                               "100 breakpoints": partial(time_loop, our_server, ROUNDS, *points)},
                              more=7)
    seconds |= figures.medians({
        "qemu-system, scaled": lambda: 200 * time_loop(qemu_server, ROUNDS // 200, *points)})
    figures.slowdown("100 breakpoints that never hit", seconds["100 breakpoints"], seconds["none"],
                     3)
    figures.at_least("  speed over qemu-system with them",
                     seconds["qemu-system, scaled"] / seconds["100 breakpoints"], 20)
    show_seconds(seconds)


def watchpoints(figures: Figures) -> None:
    loop = partial(time_loop, our_server, ROUNDS)
    seconds = figures.medians({
        "none": loop,
        "watch": partial(loop, "watch hot.watched"),
        "awatch": partial(loop, "awatch hot.watched"),
        "data in code": partial(loop, flags=("-DDATA_IN_CODE",)),
    }, more=4)
    for what, name in (("A watched word in the hottest data page", "watch"),
                       ("  watched for reads too", "awatch"),
                       ("Data in the same page as code", "data in code")):
        figures.slowdown(what, seconds[name], seconds["none"], 25)
    show_seconds(seconds)


def conditions(figures: Figures) -> None:
    condition = "break *each_round if hot.round == 0x7fffffff"
    seconds = figures.medians({
        "a hit": lambda: time_loop(our_server, 1_000_000, condition) / 1_000_000,
        "a hit in qemu-system": lambda: time_loop(qemu_server, 2000, condition) / 2000,
    })
    figures.at_least("A false condition: speed over qemu-system per hit",
                     seconds["a hit in qemu-system"] / seconds["a hit"], 500)
    show_seconds(seconds)


def instruction_counts(output: str) -> list[int]:
    return [int(count) for count in re.findall(r"^<icount>\n\D*(\d+)", output, re.M)]


ICOUNT = ("echo <icount>\\n", "monitor icount")


@cache
def rounds_for(instructions: int) -> int:
    with our_server(probe()) as target:
        _, output = debug(target, *set_up(1000), *ICOUNT, "continue", *ICOUNT)
    start, end = instruction_counts(output)
    return instructions // ((end - start) // 1000) + 1


def reverse_continue_over_forward() -> float:
    with our_server(probe()) as target:
        (forward, backward), output = debug(
            target, *set_up(rounds_for(10**9)), timed("continue"), *ICOUNT, "watch hot.watched",
            timed("reverse-continue"), *ICOUNT)
    end, store = instruction_counts(output)
    require(end - store >= 10**9 and "New value = 0" in output, output)
    return backward / forward


def reverse_steps() -> tuple[float, float, float]:
    """Milliseconds for the first step and for each of 1,000 more, and the peak memory in MiB."""
    with our_server(probe()) as target:
        (first, rest), output = debug(
            target, *set_up(rounds_for(10**10)), "continue", *ICOUNT, timed("reverse-stepi"),
            timed("reverse-stepi 1000"), *ICOUNT)
        end, back = instruction_counts(output)
        require(end >= 10**10 and end - back == 1001, output)
        return 1000 * first, rest, target.peak_memory()


def history_memory() -> float:
    """MiB that a small history adds to a run that would fill a larger one."""
    peaks = []
    for size in ("0", "8M"):
        with our_server(build_guest(GUESTS / "memory.c"), "--history", size) as target:
            debug(target, "break exit", "continue", "disconnect")
            peaks.append(target.peak_memory())
    return peaks[1] - peaks[0]


def reverse(figures: Figures) -> None:
    ratio = figures.medians({"ratio": reverse_continue_over_forward})["ratio"]
    figures.at_most("reverse-continue over 10^9 instructions, over forward", ratio, 2)
    trials = [reverse_steps() for _ in range(figures.repeats)]
    first, each, memory = (max(trial[i] for trial in trials) for i in range(3))
    figures.at_most("First reverse step after 10^10 instructions, worst", first, 50, " ms")
    figures.at_most("  each of 1,000 more, through GDB", each, 1, " ms")
    figures.at_most("  peak memory of the server", memory, HISTORY_MIB, " MiB")
    figures.at_most("Memory that --history 8M adds to the memory workload", history_memory(), 8,
                    " MiB")


def time_stepi(server: Server, acks: bool = False) -> float:
    with server(probe()) as target:
        seconds, output = debug(target, *set_up(ROUNDS), "delete", timed("stepi 5000"),
                                "print hot.round > 100", acks=acks)
    require("$1 = 1\n" in output, output)
    return seconds[0]


def time_dump(random_size: int, server: Server) -> float:
    """Dumps 16 MiB that are zero after the first `random_size` bytes."""
    given, dump = OUTPUT / "given.bin", OUTPUT / "dump.bin"
    given.write_bytes(random.Random(1).randbytes(random_size))
    with server(probe()) as target:
        seconds, _ = debug(target, *set_up(1), f"restore {given} binary (unsigned)bulk",
                           timed(f"dump binary memory {dump} bulk bulk+sizeof(bulk)"))
    require(dump.read_bytes() == given.read_bytes().ljust(16 << 20, b"\0"), "the dump is wrong")
    return seconds[0]


def round_trips(figures: Figures) -> None:
    trials: dict[str, Callable[[Server], float]] = {
        "stepi 5000": time_stepi,
        "stepi 5000 with acknowledgements": partial(time_stepi, acks=True),
        "Dumping 16 MiB, 1 of it random": partial(time_dump, 1 << 20),
        "Dumping 16 MiB, all random": partial(time_dump, 16 << 20),
    }
    for what, trial in trials.items():
        seconds = figures.medians({"rv32dbg": partial(trial, our_server),
                                   "qemu-system": partial(trial, qemu_server)})
        figures.at_least(f"{what}: speed over qemu-system",
                         seconds["qemu-system"] / seconds["rv32dbg"], 3)
        show_seconds(seconds)
