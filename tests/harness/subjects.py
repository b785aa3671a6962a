"""The programs that debugger tests work on, and the usual way to attach to one."""
import contextlib

from harness.gdb import Gdb
from harness.server import Server
from harness.tools import BARE, PICOLIBC, cross_compile, execute, tool

AT_RAM = "-Wl,-Ttext=0x80000000"
# Start-up code that sets no trap handler, so that faults reach the debugger.
UNHANDLED = (*PICOLIBC[:2], "--crt0=hosted")


def tour(level="-O0", flags=PICOLIBC, **target):
    return cross_compile("debugger/tour.c", level, "-fno-ipa-cp", *flags, **target)


def scenes():
    return cross_compile("debugger/scenes.S", *BARE, AT_RAM, march="rv32gc")


def timer():
    return cross_compile("debugger/timer.c", *BARE, AT_RAM, "-mno-relax", "-ffreestanding",
                         march="rv32imac_zicsr")


def echo(*flags):
    return cross_compile("debugger/echo.c", *BARE, "-mno-relax", *flags)


def symbols(program):
    rows = map(str.split, execute(tool("riscv64-unknown-elf-nm"), program).stdout.splitlines())
    return {name: int(address, 16) for address, _, name in rows}


@contextlib.contextmanager
def attached(program, engine, *options, mode="remote"):
    """GDB on a server of its own, which is `gdb.server`."""
    with Server(program, "--engine", engine, *options) as server, \
            Gdb(program, server, mode) as gdb:
        gdb.server = server
        yield gdb


def enter(client, address):
    """Points pc at a scene, over a bare connection."""
    assert client.ask("P20=" + address.to_bytes(4, "little").hex()) == "OK"
