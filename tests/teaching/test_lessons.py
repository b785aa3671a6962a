"""Every command of every lesson, and of the page on explanations, prints what its page shows."""
import re
import shutil

import pytest

from harness.tools import ROOT
from harness.transcript import pattern_of, replay, shell, steps_of, tidy

LESSONS = ROOT / "scripts" / "lessons"
NAMES = sorted(path.name for path in LESSONS.iterdir() if path.is_dir())


@pytest.fixture(params=NAMES)
def lesson(request, tmp_path):
    """A copy of a lesson's folder."""
    return shutil.copytree(LESSONS / request.param, tmp_path / request.param)


def test_the_page_shows_what_happens(lesson, engine):
    replay(lesson / "README.md", lesson, engine)


def test_the_script_does_what_the_page_does(lesson):
    steps = steps_of(lesson / "README.md")
    typed = [step for step in steps if step.kind == "(gdb)" and step.command != "quit"]
    script = (lesson / "lesson.gdb").read_text()
    commands = [line for line in script.splitlines() if line and not line.startswith("#")]
    assert commands == ["set trace-commands on", *(step.command for step in typed)]

    for step in steps:
        if step.command.startswith("riscv64-unknown-elf-gcc "):
            assert shell(step.command, lesson) == ""
            break
    usage = re.search(r"^# Usage: (.*)", script, re.M)[1]
    printed = shell(f"{usage} -nx -batch; echo status $?", lesson)
    # GDB says less in a script than at the prompt, but its last word is the same.
    last_line = typed[-1].output.splitlines()[-1]
    shown = f"+{typed[-1].command}...{last_line}...status 0"
    assert re.search(pattern_of(shown), tidy(printed), re.S), printed


def test_the_index_lists_six_lessons():
    assert re.findall(r"\]\((\d[\w-]+)/README.md\)", (LESSONS / "README.md").read_text()) == NAMES
    assert len(NAMES) == 6


def test_the_page_on_explanations(engine, tmp_path):
    shutil.copytree(LESSONS, tmp_path / "scripts" / "lessons")
    replay(ROOT / "docs" / "explain.md", tmp_path, engine)


def test_a_wrong_page_fails(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("```console\n$ echo 10\n1\n```\n")
    with pytest.raises(AssertionError, match="but the page shows"):
        replay(page, tmp_path, "auto")
