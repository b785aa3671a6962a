"""Course-style source, files as people save them, linking, and where a program starts and ends."""
import codecs
import json

import pytest

from assembler.building import (DATA, SAMPLES, TEXT, assemble, errors_of, image_of, read_image, run,
                                write)
from harness.tools import rv32dbg

# Course style, and the same in the GNU style that test_gnu_as.py checks.
SAME = [
    ("addi t0 t1 -1\nADD T0,, ZERO, X5,\nLw A0 (SP)", "addi t0,t1,-1\nadd t0,x0,x5\nlw a0,0(sp)"),
    (".eqv CTR t2\n.eqv SLOT 4(sp)\n.eqv EXIT li a7, 10\nlw CTR, SLOT\nEXIT",
     "lw t2, 4(sp)\nli a7, 10"),
    ("li a0, LATE\n.eqv LATE, 1 + 2\nli a1, LATE * 2", "lui a0, 0\naddi a0, a0, 3\nli a1, 6"),
    (".equ counter, s1\n.equ A0, 5\nadd counter, counter, A0", "addi s1, s1, 5"),
    ("li a0, '#'\nli a1, '\\''\nli a2, ' ' // C style\nli a3, ';'",
     "li a0, 35\nli a1, 39\nli a2, 32\nli a3, 59"),
    ("b: b b\nadd : j add\nlga a0, b", "1: j 1b\n2: j 2b\nla a0, 1b"),
    ("lw a0, 0x10010004\nsw a0, 0x10010ffc, t0\nlw a1, 8\nsw a1, -4",
     "lui a0, 0x10010\nlw a0, 4(a0)\nlui t0, 0x10011\nsw a0, -4(t0)\nlw a1, 8(x0)\nsw a1, -4(x0)"),
    ("lw a0 4 sp\nsw a0 8 sp\nbeq a0, a1, 8\njal x0, -4",
     "lw a0, 4(sp)\nsw a0, 8(sp)\nbeq a0, a1, .+8\nj .-4"),
    ("csrw t1, fcsr\nlui a0, -1\nandi a0, a0, 0xfffffff0\nli a0, ~0x80000000",
     "csrw fcsr, t1\nlui a0, 0xfffff\nandi a0, a0, -16\nli a0, 0x7fffffff"),
    (".macro go\n nop\n.end_macro\n.macro go (%a, %b)\n addi %a %a %b\n.end_macro\n"
     ".eqv M -1\ngo\ngo()\ngo(t0, -1)\ngo t1 -2\ngo (t2 M)",
     "nop\nnop\naddi t0, t0, -1\naddi t1, t1, -2\naddi t2, t2, -1"),
    ('.macro say(%s)\n.data\ntext: .string %s\n.text\nla a0, text\n.end_macro\n'
     'say("a, %s")\nsay("b")',
     '.data\nx: .string "a, %s"\ny: .string "b"\n.text\nla a0, x\nla a0, y'),
    (".macro li(%a)\n li %a, 0\n.end_macro\nli(a0)\nli a1, 1", "li a0, 0\nli a1, 1"),
    ("nop\n.DATA\n.Word 0:3, 7 : 2\n 1 -2,\n\n x: 3:2\n x x\n.byte\n'a' 'b'",
     "nop\n.data\n.word 0, 0, 0, 7, 7, 1, -2\nx: .word 3, 3, x, x\n.byte 97, 98"),
    ('nop\n.data\n.asciiz "a"\n "\\u00e9"\n.float 1 -2.5\n .5:2\n.dword -1',
     'nop\n.data\n.asciz "a", "\\303\\251"\n.float 1, -2.5, 0.5, 0.5\n.quad -1'),
    ("addi a0, a0, N\n1: beqz a0, 2f\n2: li a1, 2b - 1b\n.equ N, 5\n"
     ".data\n.sleb128 1b - 2b, N << 7",
     "addi a0, a0, 5\nbeqz a0, .+4\nlui a1, 0\naddi a1, a1, 4\n.data\n.byte 0x7c, 0x80, 5"),
    ("#define the loop\n#if a0 is zero\n# include the rest\nnop", "nop"),
]


@pytest.mark.parametrize("course, gnu", SAME)
def test_course_style(tmp_path, course, gnu):
    assert image_of(tmp_path, course) == image_of(tmp_path, gnu)


def test_files_as_people_save_them(tmp_path):
    text = "# caf\u00e9\n" + (SAMPLES / "sum.s").read_text()
    windows = text.replace("\n", "\r\n")
    saved = [windows, text.replace("\n", "\r"), "\ufeff" + text, text.rstrip(), windows + "\x1a",
             text.replace("    ", "\t"), text.replace(" ", "\u00a0"), text.encode("latin-1"),
             text.replace(" ", "\u00a0").encode("latin-1"), text.replace(", ", ",\u200b\u2009"),
             windows.encode("utf-16"), codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
             text.encode("utf-16-le"), text.encode("utf-32")]
    # The whole file, so that the line numbers are the same too.
    expected = assemble(tmp_path, write(tmp_path, text)).read_bytes()
    for variant in saved:
        assert assemble(tmp_path, write(tmp_path, variant)).read_bytes() == expected, variant[:40]


@pytest.mark.parametrize("text, status", [
    ("li a0, 1; ret\n.globl main\nmain: li a0, 2; ret\n_start: li a0, 3; ret", 3),
    ("li a0, 1; ret\n.globl main\nmain: li a0, 2; ret", 2),
    (".word 0\nli a0, 1; ret\nother: li a0, 2; ret", 1),
    ("main: li a0,3; ret", 3),
    ("srli a0, gp, 12; andi a0, a0, 0xff; ret", 8),
    (".data\n.ascii \"abc\"\nn: .word 9\n.text\nlw a0, n\nret", 9),
])
def test_start_and_return(tmp_path, engine, text, status):
    result = run(tmp_path, text, "--engine", engine)
    assert (result.returncode, result.stderr) == (status, "")
    assert [path.name for path in tmp_path.iterdir()] == ["program.s"]


def test_running_off_the_end_names_the_last_line(tmp_path, engine):
    result = run(tmp_path, "main:\n    nop\n    li a0, 3\n", "--engine", engine)
    assert result.returncode > 128 and result.stdout == ""
    assert "end of" in result.stderr.splitlines()[0] and "program.s:3" in result.stderr


def test_a_misaligned_word_suggests_align(tmp_path):
    result = run(tmp_path, '.data\n.ascii "abc"\nn: .word 9\n.text\nlw a0, n\nret',
                 "--misaligned", "trap")
    assert result.returncode > 128 and ".align 2" in result.stderr


def test_addresses_are_those_of_rars_until_moved(tmp_path):
    text = ".rodata\n.byte 2\n.data\n.byte 1\n.text\nnop"
    assert image_of(tmp_path, text) == (TEXT, {TEXT: b"\x13\0\0\0", DATA: b"\1\2"})
    moved = image_of(tmp_path, text, "--text-address", "0x80000000", "--data-address", "0x2000")
    assert moved == (0x80000000, {0x80000000: b"\x13\0\0\0", 0x2000: b"\1\2"})
    placed = image_of(tmp_path, ".data 0x10040000\n.byte 1\n.text 0x500000\nnop\n.data\n.byte 2")
    assert placed == (0x500000, {0x500000: b"\x13\0\0\0", 0x10040000: b"\1\2"})


@pytest.mark.parametrize("text, options, size", [
    ("nop", (), 4), ("nop", ("--compress",), 2), (".option rvc\nnop", (), 2), ("c.nop", (), 2),
    ('.attribute arch, "rv32imac"\nnop', (), 2), (".option arch, +c\nnop", (), 2),
    (".option norvc\nnop", ("--compress",), 4), (".option rvc\nnop", ("--isa", "rv32i"), 4),
])
def test_compression_only_when_asked(tmp_path, text, options, size):
    assert len(image_of(tmp_path, text, *options).segments[TEXT]) == size


def test_several_files_link_together(tmp_path):
    main = write(tmp_path, """
        .globl main; .weak tuning, absent; .comm shared, 4
        main: mv s0, ra; beqz zero, helper
        .globl back
        back: call own; lw t0, tuning; add a0, a0, t0; la t0, absent; add a0, a0, t0
            lw t0, shared + 4; add a0, a0, t0; jr s0
        own: addi a0, a0, 1; ret
        .data; tuning: .word 99""", "main.s")
    library = write(tmp_path, """
        .globl helper, tuning; .extern shared 8
        own: li a0, 100; sw a0, shared + 4, t0; j back
        helper: j own
        .data; tuning: .word 10""", "library.s")
    assert rv32dbg("run", main, library).returncode == 211
    assert rv32dbg("run", library, main).returncode == 211
    write(tmp_path, "helper: ret\n.globl main\nmain: ret", "library.s")
    errors = rv32dbg("run", main, library).stderr
    assert "library.s defines it, but needs '.globl helper'" in errors
    assert "library.s:3:1: error: 'main' is global in two files" in errors


def test_venus_imports_and_defines(tmp_path):
    write(tmp_path, "#define c_exit2 17\n.import ../program.s\n.globl leave\n"
                    "leave: li a0 c_exit2\necall", "lib/utils.s")
    result = run(tmp_path, ".import lib/utils.s\n.import ./lib/utils.s\nli a1 5\nj leave",
                 "--ecalls", "venus")
    assert (result.returncode, result.stderr) == (5, "")


def test_includes_stay_beside_the_source_or_under_allow_dir(tmp_path):
    home = tmp_path / "home"
    write(home, '.include "inner.s"\n.include "top.s"', "lib/outer.s")
    write(home, "li a0, 4", "lib/inner.s")
    write(home, 'lbu t0, 1f\nadd a0, a0, t0\nret\n1: .incbin "bytes", 1, 1', "top.s")
    write(home, b"\0\3\0", "bytes")
    assert run(home, '.include "lib/outer.s"').returncode == 7
    write(tmp_path, "li a0, 9 # secret\nret", "outside.s")
    (home / "link.s").symlink_to(tmp_path / "outside.s")
    for name in "../outside.s", "link.s", tmp_path / "outside.s":
        errors = errors_of(home, f'.include "{name}"')
        assert "--allow-dir" in errors and "secret" not in errors
    assert run(home, '.include "../outside.s"', "--allow-dir", tmp_path).returncode == 9


def test_every_entry_point_gives_the_same_state(tmp_path):
    source = write(tmp_path, """
        .data; text: .string "ok\\n"
        .text; li t0, 3
        again: la a0, text; li a7, 4; ecall; addi t0, t0, -1; bgt t0, zero, again; j end; nop
        end: li a0, 0; ret""")
    listing = rv32dbg("disasm", "--source", source).stdout
    states = []
    for program in source, assemble(tmp_path, source), write(tmp_path, listing, "again.s"):
        result = rv32dbg("run", program, "--report", tmp_path / "report.json")
        assert (result.returncode, result.stdout, result.stderr) == (0, "ok\n" * 3, "")
        report = json.loads((tmp_path / "report.json").read_text())
        states.append([report["instructions"], *(report["registers"][r] for r in ("t0", "a7"))])
    assert states[0] == states[1] == states[2]
    result = rv32dbg("debug", source, "--", "-nx", "-batch", "-ex", "continue")
    assert (result.stdout + result.stderr).count("ok\n") == 3 and "normally" in result.stdout


def test_a_chain_of_branches_that_push_each_other_out_of_range(tmp_path):
    """Each branch just reaches until the next one grows, which takes a pass for each."""
    links = [f"beq a0, a1, .L{i}\n.L{i - 1}: .space 4088" for i in range(1, 200)]
    source = write(tmp_path, "\n".join(["li a1, 1", *links, "nop; nop; .L199: ret"]))
    code = read_image(assemble(tmp_path, source)).segments[TEXT]
    assert len(code) == 4 + 199 * (8 + 4088) + 12
