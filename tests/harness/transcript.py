"""Replaying a Markdown page: its commands are run, and must print what the page shows.

In a `console` block, a line that starts with "$ " is a shell command and one that starts with
"(gdb) " goes to the GDB that the last `$ rv32dbg debug` opened. In their output, "..." stands for
any text. A `diff` block is applied to the file that its first line names.
"""
import contextlib
import os
import re
import shlex
import subprocess
from collections import namedtuple

from harness.gdb import Gdb
from harness.tools import BUILD

Step = namedtuple("Step", "kind command output")
PROMPT = r"^(\$|\(gdb\)) (.*)\n"


def steps_of(page):
    steps = []
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text(), re.M | re.S):
        if language == "diff":
            header, _, lines = block.partition("\n")
            steps.append(Step("diff", header.removeprefix("--- "), lines))
        elif language == "console":
            before, *parts = re.split(PROMPT, block, flags=re.M)
            assert not before, f"{page}: output without a command: {before}"
            steps += map(Step, parts[0::3], parts[1::3], parts[2::3])
    return steps


def tidy(text):
    """Without blank lines, and with one space for any run of them, as GDB writes tabs."""
    return "\n".join(" ".join(line.split()) for line in text.splitlines() if line.strip())


def pattern_of(shown):
    return ".*?".join(re.escape(part.strip()) for part in tidy(shown).split("..."))


def apply_diff(path, diff):
    def side(other):
        return "".join(line[1:] for line in diff.splitlines(True) if not line.startswith(other))
    source = path.read_text()
    assert source.count(side("+")) == 1, f"the diff does not fit {path.name}:\n{diff}"
    path.write_text(source.replace(side("+"), side("-")))


def shell(command, folder):
    environment = {**os.environ, "PATH": f"{BUILD}{os.pathsep}{os.environ['PATH']}"}
    return subprocess.run(command, shell=True, cwd=folder, env=environment, input="", timeout=60,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True).stdout


def perform(steps, folder, engine):
    """Yields each command's step with what it printed."""
    with contextlib.ExitStack() as debuggers:
        for step in steps:
            if step.kind == "diff":
                apply_diff(folder / step.command, step.output)
            elif step.command.startswith("rv32dbg debug "):
                arguments = [*shlex.split(step.command)[2:], "--engine", engine]
                gdb = debuggers.enter_context(Gdb.under_debug(*arguments, cwd=folder))
                yield step, gdb.greeting
            elif step.kind == "$":
                run = f"rv32dbg run --engine {engine} "
                yield step, shell(step.command.replace("rv32dbg run ", run), folder)
            elif step.command == "quit":
                gdb.start("quit")
                assert gdb.wait() == 0
            else:
                yield step, gdb(step.command)


def assert_shown(page, step, printed):
    assert re.fullmatch(pattern_of(step.output), tidy(printed), re.S), (
        f"{page}: `{step.command}` printed\n{printed}\nbut the page shows\n{step.output}")


def replay(page, folder, engine):
    steps = steps_of(page)
    assert steps, f"{page} shows no commands"
    for step, printed in perform(steps, folder, engine):
        assert_shown(page, step, printed)
