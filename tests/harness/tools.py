"""Finding and running the product and the cross toolchain."""
import hashlib
import os
import shutil
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("RV32DBG_BUILD", ROOT / "build" / "release"))
RV32DBG = BUILD / "rv32dbg"
GUESTS = ROOT / "tests" / "guests"
PICOLIBC = ("--specs=picolibc.specs", "--oslib=semihost", "--crt0=semihost")
BARE = ("-nostdlib", "-nostartfiles")


def tool(name):
    """The path of a tool. A missing one fails the test; it never skips it."""
    # Where a release offers no lldb-19, scripts/test installs its plain lldb.
    path = shutil.which(name) or shutil.which(name.removesuffix("-19"))
    assert path, f"{name} is missing: scripts/test installs it"
    return path


def execute(*command, input="", timeout=60, **options):
    """Runs a command to its end and returns it with its output as text."""
    return subprocess.run([str(word) for word in command], input=input, timeout=timeout,
                          capture_output=True, text=True, errors="replace", **options)


def rv32dbg(*arguments, **options):
    return execute(RV32DBG, *arguments, **options)


def cross_compile(source, *flags, march="rv32imac", mabi="ilp32"):
    """Builds a file (absolute, or under tests/guests) with the real cross compiler.

    Results are kept by content beside the build, so the sanitizer run does not build them again.
    """
    source = GUESTS / source
    command = [tool("riscv64-unknown-elf-gcc"), f"-march={march}", f"-mabi={mabi}", "-g",
               str(source), *map(str, flags)]
    inputs = [source, *sorted(GUESTS.rglob("*.h")), *(f for f in flags if isinstance(f, Path))]
    content = b"".join(path.read_bytes() for path in inputs)
    digest = hashlib.sha256(repr(command).encode() + content).hexdigest()[:16]
    output = BUILD.parent / "guests" / f"{source.stem}-{digest}.elf"
    if not output.exists():
        output.parent.mkdir(parents=True, exist_ok=True)
        partial = output.with_suffix(f".{os.getpid()}")
        result = execute(*command, "-o", partial)
        assert result.returncode == 0, result.stderr
        partial.rename(output)
    return output
