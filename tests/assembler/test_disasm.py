"""The listing, and source that assembles to the same bytes."""
import random
import struct

import pytest

from assembler.building import SAMPLES, assemble, image_of, read_image, write
from harness.tools import PICOLIBC, cross_compile, rv32dbg


def disassemble(*arguments):
    result = rv32dbg("disasm", *arguments)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


def flatten(image):
    return image.entry, {start + i: byte for start, data in image.segments.items()
                         for i, byte in enumerate(data)}


def test_the_listing_names_symbols(tmp_path):
    source = write(tmp_path, 'main: la a0, text\nloop: c.bnez a0, loop\nj main + 4\n'
                             'text: .string "data"')
    assert disassemble(source) == """\
section .text

00400000 <main>:
  00400000:  00000517  auipc a0, 0x0
  00400004:  00e50513  addi a0, a0, 14  # 0x40000e <text>

00400008 <loop>:
  00400008:  e101      c.bnez a0, 0x400008 <loop>
  0040000a:  ffbff06f  jal zero, 0x400004 <main+0x4>

0040000e <text>:
  0040000e:            .string "data"
"""


@pytest.mark.parametrize("text", ["li a0, 0xAABBCCDD\nli a1, 0x800\nli a2, 0x80000000",
                                  (SAMPLES / "directives.s").read_text()], ids=["li", "directives"])
def test_assembled_programs_come_back(tmp_path, text):
    image = image_of(tmp_path, text)
    assert image_of(tmp_path, disassemble("--source", tmp_path / "ours.elf")) == image


def test_a_compiled_program_comes_back_and_runs(tmp_path):
    program = cross_compile(SAMPLES / "workout.c", *PICOLIBC, "-O2")
    again = assemble(tmp_path, write(tmp_path, disassemble("--source", program)))
    assert flatten(read_image(again)) == flatten(read_image(program))
    assert "<triangle>:" in disassemble(again)


def test_every_halfword_and_seeded_words_come_back(tmp_path):
    generator = random.Random(7)
    halves = [half for half in range(1 << 16) if half & 3 != 3]
    words = [generator.getrandbits(32) & generator.choice([-1, 0x01ffffff, 0xfe0fffff, 0xfff0707f])
             | 3 for _ in range(30000)]
    data = struct.pack(f"<{len(halves)}H{len(words)}IB", *halves, *words, 3)
    for address in 0, 0x80000002, 2**32 - len(data) - 1:
        source = disassemble("--source", "--raw", hex(address), write(tmp_path, data, "image"))
        assert image_of(tmp_path, source) == (address, {address: data})
