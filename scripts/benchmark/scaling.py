"""Ten times the work should take ten times as long, and the assembler beside GNU as."""
import random
from functools import partial
from pathlib import Path
from typing import Callable

from .debugging import ROUNDS, idle_breakpoints, time_loop
from .figures import Figures, show_seconds
from .machines import OUTPUT, RV32DBG, our_server, ours, require, run

# Linear, with room for caches that the larger size outgrows.
LINEAR = 12


def write_program(lines: int) -> Path:
    """Functions of 20 lines with a loop each. All are called 200 times, and the status is 0."""
    chance = random.Random(lines)
    count = lines // 21
    text = [".globl _start", "_start: li s1, 200", "la s0, cells", "again:"]
    text += [f"call f{i}" for i in range(count)]
    text += ["addi s1, s1, -1", "beqz s1, 1f", "tail again", "1: li a0, 0", "li a7, 93", "ecall"]
    for i in range(count):
        text += [f"f{i}: li t0, 3", f"loop{i}: lw a1, {4 * chance.randrange(64)}(s0)"]
        text += [f"{chance.choice(['add', 'xor', 'sub', 'mul'])} a{chance.randrange(6)}, "
                 f"a{chance.randrange(6)}, a{chance.randrange(6)}" for _ in range(13)]
        text += [f"li a2, {chance.getrandbits(31)}", f"sw a3, {4 * chance.randrange(64)}(s0)",
                 "addi t0, t0, -1", f"bnez t0, loop{i}", "ret"]
    source = OUTPUT / f"generated-{lines}.s"
    OUTPUT.mkdir(parents=True, exist_ok=True)
    source.write_text("\n".join([*text, ".data", "cells: .zero 256", ""]))
    return source


def time_assembler(source: Path) -> float:
    return run([RV32DBG, "asm", source, "-o", source.with_suffix(".elf")]).seconds


def time_program(source: Path) -> float:
    result = run(ours(source.with_suffix(".elf")))
    require(result.output == "", result.output)
    return result.seconds


def tenfold(figures: Figures, what: str, small: Callable[[], float],
            large: Callable[[], float]) -> None:
    seconds = figures.medians({"small": small, "large": large}, more=2)
    figures.at_most(f"Ten times {what}: time", seconds["large"] / seconds["small"], LINEAR)
    show_seconds(seconds)


def scaling(figures: Figures) -> None:
    sources = [write_program(lines) for lines in (20_000, 200_000)]
    for source in sources:
        time_assembler(source)
    tenfold(figures, "the code (200,000 instructions)",
            partial(time_program, sources[0]), partial(time_program, sources[1]))
    tenfold(figures, "the breakpoints (1,000)",
            partial(time_loop, our_server, ROUNDS, *idle_breakpoints(100)),
            partial(time_loop, our_server, ROUNDS, *idle_breakpoints(1000)))
    tenfold(figures, "the run length", partial(time_loop, our_server, ROUNDS // 2),
            partial(time_loop, our_server, 5 * ROUNDS))


def assembler(figures: Figures) -> None:
    small, large = write_program(100_000), write_program(1_000_000)
    gnu_as = ["riscv64-unknown-elf-as", "-march=rv32im", "-mno-relax", str(small), "-o",
              str(small.with_suffix(".o"))]
    seconds = figures.medians({"rv32dbg": partial(time_assembler, small),
                               "GNU as": lambda: run(gnu_as).seconds}, more=5)
    time_program(small)
    figures.at_least("Assembling 100,000 lines: speed over GNU as",
                     seconds["GNU as"] / seconds["rv32dbg"], 1)
    show_seconds(seconds)
    tenfold(figures, "the source (a million lines)", partial(time_assembler, small),
            partial(time_assembler, large))
