"""How soon the machine answers, and how soon it starts."""
import os
import random
import re
import shutil
import socket
import time
from functools import partial
from pathlib import Path
from statistics import median

from .figures import Figures, show_seconds
from .machines import (GUESTS, OUTPUT, Command, build_guest, our_server, ours, qemu_user, require,
                       run)

WAITING = {"spin": "j .\n", "sleep": "wfi\n", "read": "li a7, 12\necall\n"}


def interrupt_delays(program: Path) -> list[float]:
    delays = []
    with our_server(program) as target, \
            socket.create_connection(("127.0.0.1", target.port)) as connection:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for _ in range(25):
            connection.sendall(b"+$c#63")
            time.sleep(random.uniform(0.002, 0.006))
            start = time.perf_counter()
            connection.sendall(b"\x03")
            reply = b""
            while not re.search(rb"\$[^O].*#..", reply):
                reply += connection.recv(4096)
            delays.append(time.perf_counter() - start)
            require(b"$T02" in reply, f"Ctrl-C was answered with {reply!r}")
    return delays


def interrupt(figures: Figures) -> None:
    programs = [build_guest(GUESTS / f"{name}.c") for name in ("branchy", "memory", "library")]
    for name, source in WAITING.items():
        programs.append(OUTPUT / f"{name}.s")
        programs[-1].write_text(source)
    delays = [delay for program in programs for delay in interrupt_delays(program)]
    figures.at_most(f"Ctrl-C to stop reply, median of {len(delays)}", 1000 * median(delays), 5,
                    " ms")
    figures.at_most("  worst", 1000 * max(delays), 5, " ms")


def start_to_exit(command: Command) -> float:
    """Without `subprocess`, whose own overhead would count."""
    words = tuple(map(str, command))
    program = shutil.which(words[0]) or words[0]
    silence = [(os.POSIX_SPAWN_OPEN, fd, os.devnull, os.O_RDWR, 0) for fd in range(3)]
    start = time.perf_counter()
    _, status = os.waitpid(os.posix_spawn(program, words, os.environ, file_actions=silence), 0)
    seconds = time.perf_counter() - start
    require(status == 0, f"{command} failed")
    return seconds


def start_up(figures: Figures) -> None:
    hello = build_guest(GUESTS / "hello.c")
    require(run(ours(hello)).output == "Hello, world\n", "hello world printed something else")
    seconds = figures.medians({"rv32dbg": partial(start_to_exit, ours(hello)),
                               "qemu-user": partial(start_to_exit, qemu_user(hello)),
                               "/bin/true": partial(start_to_exit, ["/bin/true"])}, more=60)
    figures.at_least("Hello world, start to exit: speed over qemu-user",
                     seconds["qemu-user"] / seconds["rv32dbg"], 5)
    kibibytes = run(["/usr/bin/time", "-f", "%M", *ours(hello)]).output.split()[-1]
    figures.at_most("  resident", int(kibibytes) / 1024, 8, " MiB")
    show_seconds(seconds)
