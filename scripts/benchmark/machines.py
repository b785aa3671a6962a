"""Building guests, and timing them on each machine, with and without GDB."""
import os
import re
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Sequence

ROOT = Path(__file__).resolve().parents[2]
RV32DBG = os.environ.get("RV32DBG", str(ROOT / "build" / "bench" / "rv32dbg"))
GUESTS = Path(__file__).parent / "guests"
OUTPUT = ROOT / "build" / "bench" / "guests"
C_FLAGS = ("-O2", "-g", "-ffp-contract=off", "-fno-math-errno")
TIMEOUT = 600

Command = Sequence[str | Path]


class WrongResult(Exception):
    """A figure counts only if the work was done right."""


def require(holds: object, complaint: str) -> None:
    if not holds:
        raise WrongResult(complaint)


@dataclass
class Run:
    seconds: float
    output: str


def run(command: Command) -> Run:
    """Times a command from start to exit. QEMU writes a guest's output to stderr."""
    start = time.perf_counter()
    result = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT, text=True, errors="replace")
    seconds = time.perf_counter() - start
    require(result.returncode == 0, f"{command} gave status {result.returncode}:\n{result.stdout}")
    return Run(seconds, result.stdout)


def build_guest(source: Path, march: str = "rv32imac", *flags: str) -> Path:
    OUTPUT.mkdir(parents=True, exist_ok=True)
    output = OUTPUT / f"{source.stem}-{march}{''.join(flags)}.elf"
    run(["riscv64-unknown-elf-gcc", f"-march={march}", "-mabi=ilp32" + "d" * ("d" in march),
         *C_FLAGS, "--specs=picolibc.specs", "--oslib=semihost", "-nostartfiles",
         "-Wl,--no-warn-rwx-segments", "-T", GUESTS / "link.ld", GUESTS / "start.S", source, *flags,
         "-o", output])
    return output


def build_native(source: Path) -> Path:
    output = OUTPUT / f"{source.stem}-native"
    run(["gcc", *C_FLAGS, "-march=native", source, "-lm", "-o", output])
    return output


def qemu_user(program: Path) -> Command:
    return ["qemu-riscv32", program]


def qemu_system(program: Path) -> Command:
    return ["qemu-system-riscv32", "-machine", "virt", "-bios", "none", "-display", "none",
            "-nodefaults", "-semihosting-config", "enable=on,target=native", "-kernel", program]


def ours(program: Path, *options: str) -> Command:
    return [RV32DBG, "run", program, *options]


@dataclass
class Target:
    """A machine that waits for a debugger on a loopback port."""
    program: Path
    port: int
    pid: int

    def peak_memory(self) -> float:
        """In MiB."""
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) / 1024


@contextmanager
def ending(process: "subprocess.Popen[str]") -> Iterator[None]:
    with process:
        try:
            yield
        finally:
            process.kill()


@contextmanager
def our_server(program: Path, *options: str) -> Iterator[Target]:
    process = subprocess.Popen([RV32DBG, "serve", str(program), "--port", "0", *options], text=True,
                               stdin=subprocess.PIPE, stdout=subprocess.DEVNULL,
                               stderr=subprocess.PIPE)
    with ending(process):
        assert process.stderr
        yield Target(program, int(process.stderr.readline().rpartition(":")[2]), process.pid)


@contextmanager
def qemu_server(program: Path) -> Iterator[Target]:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        device = f"socket,id=gdb,fd={listener.fileno()},server=on,wait=off,nodelay=on"
        process = subprocess.Popen([*qemu_system(program), "-S", "-chardev", device, "-gdb",
                                    "chardev:gdb"], text=True, pass_fds=[listener.fileno()],
                                   stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        with ending(process):
            yield Target(program, listener.getsockname()[1], process.pid)


def timed(command: str) -> str:
    """A GDB command whose duration `debug` reports."""
    return (f"python start = time.perf_counter(); gdb.execute({command!r}); "
            "print(f'<took {time.perf_counter() - start}>')")


def debug(target: Target, *commands: str, acks: bool = False) -> tuple[list[float], str]:
    """Runs GDB on a target. Returns the seconds of each timed command, and the transcript."""
    with tempfile.NamedTemporaryFile("w") as script:
        script.write("\n".join(["python import time",
                                f"set remote noack-packet {'off' if acks else 'auto'}",
                                f"target remote 127.0.0.1:{target.port}", *commands, ""]))
        script.flush()
        output = run(["timeout", str(TIMEOUT), "gdb-multiarch", "-nx", "-batch", target.program,
                      "-x", script.name]).output
    return [float(seconds) for seconds in re.findall(r"<took (.*)>", output)], output
