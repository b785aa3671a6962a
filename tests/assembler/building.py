"""Assembling text with the product and with GNU as, and reading what came out."""
import struct
from collections import namedtuple

from harness.tools import GUESTS, execute, rv32dbg, tool

SAMPLES = GUESTS / "assembly"
TEXT, DATA = 0x00400000, 0x10010000
FULL_ISA = "rv32imafd_zicsr_zifencei_zba_zbb_zbs_zihintpause"
Image = namedtuple("Image", "entry segments")


def binutils(name, *arguments):
    result = execute(tool(f"riscv64-unknown-elf-{name}"), *arguments)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


def read_image(path):
    """The entry point, and the bytes that are loaded by their address."""
    data = path.read_bytes()
    entry, table = struct.unpack_from("<II", data, 24)
    count, = struct.unpack_from("<H", data, 44)
    headers = [struct.unpack_from("<5I", data, table + 32 * i) for i in range(count)]
    return Image(entry, {address: data[offset:offset + size]
                         for kind, offset, _, address, size in headers if kind == 1 and size})


def write(folder, text, name="program.s"):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def assemble(folder, *arguments):
    """The ELF file for some sources and options, which must draw no message."""
    result = rv32dbg("asm", *arguments, "-o", folder / "ours.elf")
    assert (result.returncode, result.stderr) == (0, "")
    return folder / "ours.elf"


def image_of(folder, text, *options):
    return read_image(assemble(folder, write(folder, text), *options))


def gnu_image_of(folder, text, march=FULL_ISA):
    script = write(folder, f"SECTIONS {{ .text {TEXT} : {{ *(.text) }} "
                           f".data {DATA} : {{ *(.data) }} }}", "layout.ld")
    binutils("as", f"-march={march}", "-mno-relax", "-mno-csr-check", "-W",
             write(folder, text, "gnu.s"), "-o", folder / "gnu.o")
    binutils("ld", "-melf32lriscv", "--no-relax", "-n", "-e", TEXT, "-T", script, folder / "gnu.o",
             "-o", folder / "gnu.elf")
    return read_image(folder / "gnu.elf")


def run(folder, text, *options):
    return rv32dbg("run", write(folder, text).name, *options, cwd=folder)


def errors_of(folder, text, *options):
    result = run(folder, text, *options)
    assert (result.returncode, result.stdout) == (125, ""), result.stderr
    return result.stderr
