"""scripts/debug and its installing, against a mock of the package manager."""
import shutil

import pytest

from harness.gdb import OPTIONS, Gdb
from harness.tools import ROOT, RV32DBG, execute, tool
from harness.transcript import assert_shown, steps_of

MOCKS = {
    "dpkg-query": '[[ " $MISSING " == *" ${!#} "* ]] || echo -n installed',
    "apt-cache": '[[ " $UNKNOWN " == *" $2 "* ]] || echo "  Candidate: 1.0"',
    "apt-get": 'echo "MOCK apt-get $*"',
    "sudo": 'echo -n "MOCK sudo "; exec "$@"',
    "id": 'echo "$USER_ID"',
    "cmake": "true",
}


@pytest.fixture
def mocks(tmp_path):
    folder = tmp_path / "bin"
    folder.mkdir()
    for name, script in MOCKS.items():
        (folder / name).write_text(f"#!{tool('bash')}\n{script}\n")
        (folder / name).chmod(0o755)
    for name in ("dirname", "realpath", "env"):
        (folder / name).symlink_to(tool(name))
    return folder


def install(mocks, missing, unknown="", user=0):
    script = 'set -eu; source "$0"; install_packages one two "new|old"'
    return execute(tool("bash"), "-c", script, ROOT / "scripts/setup.sh", env={
        "PATH": mocks, "MISSING": missing, "UNKNOWN": unknown, "USER_ID": str(user)})


@pytest.mark.parametrize("missing, unknown, installed", [
    ("two", "", "two"), ("one new", "", "one new"), ("new old", "new", "old")])
def test_only_what_is_missing_is_installed(mocks, missing, unknown, installed):
    lines = install(mocks, missing, unknown).stderr.splitlines()
    assert lines[0] == f"Installing with apt-get: {installed}"
    assert lines[-1].startswith("MOCK apt-get install") and lines[-1].endswith(f"=0 {installed}")


def test_nothing_missing_is_silent(mocks):
    assert install(mocks, "old").stderr == install(mocks, "new", unknown="new").stderr == ""


def test_without_root_sudo_or_apt(mocks):
    assert "MOCK sudo MOCK apt-get install" in install(mocks, "two", user=1000).stderr
    (mocks / "sudo").unlink()
    result = install(mocks, "two", user=1000)
    assert result.returncode == 1 and "As root, run: apt-get install two" in result.stderr
    (mocks / "apt-get").unlink()
    result = install(mocks, "two")
    assert result.returncode == 0 and "equivalents of: one two new\n" in result.stderr


@pytest.fixture
def script(mocks, tmp_path, monkeypatch):
    """scripts/debug in a checkout that is already built."""
    checkout = tmp_path / "a checkout"
    shutil.copytree(ROOT / "scripts", checkout / "scripts")
    (checkout / "build/release").mkdir(parents=True)
    (checkout / "build/release/rv32dbg").symlink_to(RV32DBG)
    monkeypatch.setenv("PATH", str(mocks), prepend=":")
    return checkout / "scripts/debug"


def test_the_readme_shows_a_real_session(script, tmp_path):
    opening, *typed = steps_of(ROOT / "README.md")
    assert (opening.command, typed[-1].command) == ("scripts/debug", "reverse-continue")
    with Gdb(command=[script, "--", *OPTIONS], cwd=tmp_path) as gdb:
        assert "watch balance" in gdb.greeting and "No such file" not in gdb.greeting
        for step in typed:
            assert_shown("README.md", step, gdb(step.command))
        assert "Treasury has 0 coins" in gdb("delete", "continue")


def test_debug_opens_a_program_from_any_folder(script, tmp_path):
    (tmp_path / "my program.s").write_text("main: li a0, 3\nret\n")
    result = execute(script, "--isa", "rv32i", "my program.s", "--", "-nx", "-batch", "-ex",
                     "continue", cwd=tmp_path)
    assert "exited with code 03" in result.stdout
