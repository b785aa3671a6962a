"""The command line itself: help, mistakes, and the pages that repeat its options."""
import re

import pytest

from cli.headless import run, save, shell
from harness.tools import ROOT, execute, rv32dbg, tool

COMMANDS = ["debug", "serve", "run", "asm", "disasm"]


def options_in_help(*command):
    return set(re.findall(r"^  (-[-\w]+)", rv32dbg(*command, "--help").stdout, re.M))


def complete(*words, **keywords):
    script = """source "$1"; shift; COMP_WORDS=("$0" "$@"); COMP_CWORD=$#
                _rv32dbg "$0" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}" """
    completion = ROOT / "scripts/package/completion.bash"
    return shell(script, completion, *words, **keywords).stdout.split()


def test_help_and_version():
    result = rv32dbg("--help")
    assert (result.returncode, result.stderr) == (0, "")
    assert re.findall(r"^  ([a-z]+) ", result.stdout, re.M) == COMMANDS
    assert max(map(len, result.stdout.splitlines())) <= 80
    assert rv32dbg("-h").stdout == rv32dbg("help").stdout == result.stdout
    assert "--report" in options_in_help("run") - options_in_help("serve")
    assert rv32dbg("help", "run").stdout == rv32dbg("run", "x", "-h").stdout
    assert re.fullmatch(r"rv32dbg \d+\.\d+\.\d+\n", rv32dbg("--version").stdout)


def test_the_man_page_and_the_docs_have_exactly_the_options_of_the_help():
    options = options_in_help()
    assert {"--port", "--isa", "-o"} <= options
    page = execute(tool("groff"), "-man", "-ww", "-Tascii", "-P-cbou", ROOT / "docs/rv32dbg.1")
    assert page.stderr == ""
    section = page.stdout.split("\nOPTIONS\n")[1]
    assert set(re.findall(r"(?:\n|\n\n|^   \S.*\n) {7}(-[-\w]+)", section, re.M)) == options
    docs = (ROOT / "docs/command-line.md").read_text()
    assert set(re.findall(r"^\| `(-[-\w]+)", docs, re.M)) == options


def test_completion(tmp_path):
    assert complete("") == COMMANDS + ["--help", "--version"]
    for command in COMMANDS:
        assert set(complete(command, "-")) == options_in_help(command)
    assert complete("run", "x.s", "--max-") == ["--max-steps", "--max-trace", "--max-output"]
    assert complete("run", "--engine", "") == ["auto", "interpreter", "jit"]
    assert complete("run", "--engine", "=", "i") == ["interpreter"]
    assert complete("run", "--check", "--tr") == ["--trace"]
    assert complete("run", "x.s", "--", "--tr") == complete("run", "--report", "") == []
    (tmp_path / "data").mkdir()
    (tmp_path / "data.txt").touch()
    assert complete("run", "--allow-dir", "d", cwd=tmp_path) == ["data/"]


@pytest.mark.parametrize("line, message", [
    ("", "no command was given"),
    ("rnu x", "did you mean 'run'?"),
    ("frobnicate", "unknown command 'frobnicate'\n"),
    ("guest.s", "as in 'rv32dbg run guest.s'"),
    ("--isa rv32i run x", "a command must come before --isa"),
    ("run", "no program was given"),
    ("serve --raw 0", "no program was given"),
    ("run x --max-step 5", "did you mean --max-steps?"),
    ("run x --reprot=r", "unknown option --reprot; did you mean --report?"),
    ("run x -check", "did you mean --check?"),
    ("run x --mem 1M", "did you mean --memory-limit?"),
    ("run x -v", "put '--' before"),
    ("run x --port 1", "--port is not an option of 'run'"),
    ("run x --report", "--report needs a value"),
    ("run x --report --check", "--report needs a value"),
    ("run x --report=", "--report needs a value"),
    ("run x --check=yes", "--check takes no value"),
    ("run x --engine inter", "takes auto|interpreter|jit, not 'inter'"),
    ("run x --max-steps -1", "a count such as"),
    ("run x --max-steps 12x", "a count such as"),
    ("run x --max-steps 1e20", "a count such as"),
    ("run x --max-steps 18446744073709551616", "a count such as"),
    ("run x --history 1.5G", "a size such as"),
    ("run x --history 99999999T", "a size such as"),
    ("run x --raw 0x100000000", "an address from"),
    ("run x --raw 0x", "an address from"),
    ("run x y --raw 0", "--raw takes one image"),
    ("run x --isa rv64gc", "rv32"),
    ("run x --dump y", "needs --report"),
    ("run x --report r --trace r", "a file each"),
    ("serve --port 65536", "a port from 0 to 65535"),
    ("serve --port 0 --stdio", "--port and --stdio cannot be combined"),
    ("disasm x -- y", "takes nothing after '--'"),
    ("run missing.s", "cannot read missing.s: No such file"),
    ("run guest.s 12", "no source 12; arguments for the program go after '--'"),
    ("run .", "Is a directory"),
    ("run guest.s --allow-dir missing", "missing"),
    ("run guest.s --report guest.s", "would overwrite the program"),
    ("run guest.s --trace ./guest.s", "would overwrite the program"),
    ("run guest.s --report missing/r.json", "cannot write missing/r.json: No such file"),
    ("run guest.s --trace .", "Is a directory"),
])
def test_a_mistake_is_named(tmp_path, line, message):
    source = "main: li a0, 7\nli a7, 1\necall\nret\n"
    save(tmp_path, source)
    result = rv32dbg(*line.split(), cwd=tmp_path)
    assert (result.returncode, result.stdout) == (125, "")
    assert result.stderr.startswith("rv32dbg: ") and message in result.stderr
    assert (tmp_path / "guest.s").read_text() == source


def test_options_go_anywhere_and_in_both_forms(tmp_path):
    path = save(tmp_path, "main: addi t0, t0, 1\nj main\n")
    for words in ([path, "--max-steps", "1e3"], ["--max-steps=0x3e8", path],
                  ["--max-steps", "5", path, "--max-steps", "1000"]):
        assert "within 1000 steps" in rv32dbg("run", *words).stderr


@pytest.mark.parametrize("size", ["2048", "0x800", "2k", "2K", "2KB", "2KiB", "2048B"])
def test_spellings_of_a_size(tmp_path, size):
    endless = "main: li a0, 'x'\nli a7, 11\necall\nj main\n"
    assert run(tmp_path, endless, "--max-output", size).stdout == "x" * 2048
