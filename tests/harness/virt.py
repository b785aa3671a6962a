"""Compiler flags for programs on QEMU's virt board."""
from harness.tools import BARE

IN_VIRT_RAM = ("-Wl,--defsym=__flash=0x80000000,--defsym=__flash_size=0x100000,"
               "--defsym=__ram=0x80100000,--defsym=__ram_size=0x10000")
FIRMWARE = (*BARE, "-ffreestanding", "-Wl,-Ttext=0x80000000,--no-relax")
