"""What the tests of the command line share: small guests, and running them."""
import json
import subprocess
from contextlib import contextmanager

from harness.tools import RV32DBG, execute, rv32dbg

EXIT = "li a0, 0\nli a7, 93\necall\n"
SPIN = "main: addi t0, t0, 1\nj main\n"
ECHO = """
main:   li a7, 12
        ecall
        bltz a0, end
        li a7, 11
        ecall
        j main
end:    """ + EXIT


def write(text, stream=1):
    """Code that writes `text` with one call."""
    data = ", ".join(map(str, text.encode()))
    return (f".data\n9: .byte {data}\n.text\n"
            f"li a0, {stream}\nla a1, 9b\nli a2, {len(text.encode())}\nli a7, 64\necall\n")


def flood(times=-1):
    """A program that writes 4,000 bytes again and again: 0123456789 and so on."""
    return f"""
        .data
text:   .rept 400
        .ascii "0123456789"
        .endr
        .text
main:   li s0, {times}
again:  li a0, 1
        la a1, text
        li a2, 4000
        li a7, 64
        ecall
        addi s0, s0, -1
        bnez s0, again
        """ + EXIT


def save(folder, source, name="guest.s"):
    path = folder / name
    path.write_text(source)
    return path


def run(folder, source, *options, **keywords):
    return rv32dbg("run", save(folder, source), *options, **keywords)


def run_with_report(folder, source, *options, **keywords):
    path = folder / "report.json"
    result = run(folder, source, "--report", path, *options, **keywords)
    report = json.loads(path.read_text())
    assert report["status"] == result.returncode
    return result, report


def shell(script, *arguments, **keywords):
    """Runs bash with the program as $0 and the arguments as $1 and up."""
    return execute("bash", "-c", script, RV32DBG, *arguments, **keywords)


@contextmanager
def started(*arguments, **streams):
    """`rv32dbg run` in the background, on pipes unless told otherwise."""
    streams = {name: subprocess.PIPE for name in ("stdin", "stdout", "stderr")} | streams
    with subprocess.Popen([RV32DBG, "run", *arguments], bufsize=0, **streams) as process:
        try:
            yield process
        finally:
            process.kill()
