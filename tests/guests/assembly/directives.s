# GNU as syntax beyond single instructions. It is compared with GNU as, and never run.
    .equ A, 6
    .set B, 7
    C = A * B + (1 << 4) | 3 & 2 /* a comment
    over lines */
    .macro load_all first:req, second=t1, rest:vararg
        li \first, A*B; li \second, \@ - \@
        .ifnb \rest
            load_all \rest
        .endif
    .endm
    .macro greet name, suffix
\name\()_text: .ascii "\name\suffix"
    .endm
    .macro count from, to
        .if \to - \from < 0
            .exitm
        .endif
        .byte \from
        count "(\from+1)", \to
    .endm

    .text
    .globl _start
_start:
    la a0, table+30
    li a0, A*B
    li a1, ~0x80000000 & 0xffffffff
    load_all a0, a1, a2, a3, a4
    load_all second=s1, first=s0
1:  auipc t0, %pcrel_hi(table + 4)
    lw t1, %pcrel_lo(1b)(t0)
    sw t1, %pcrel_lo(1b)(t0)
    lui t0, %hi(shared + 0x800)
    addi t0, t0, %lo(shared + 0x800)
    beqz t0, 1f
    bnez t0, 1b
1:  addi t0, t0, %lo(LATER)
    .option push
    .option rvc
    addi t0, t0, 1
    beqz a0, 1b
    .option pop
    addi t0, t0, 1
    .irp register, a0, a1, a2
        addi \register, \register, 'a'
    .endr
    .irpc digit, 123
        slli a0, a0, \digit
    .endr
    blt a0, a1, far
    .balign 16
    .rept 1030
        nop
    .endr
far:
    bgeu a0, a1, _start
    .insn 0x00000013
    .p2align 4

    .data
table:
    .byte 1, -1, 255, '\n', 'x, 0b101, 017, ~0x80
    .half -32768, 65535, table_end - table
    .align 2
    .word C, _start, far - _start, . - table, -7 / 2, -7 % 2, 3 < 4, 1 && 2, !5, 1 + 2 << 3
    .quad 0x123456789abcdef0, -1
    .float 1.5, -0.1, 1e-45, .5e-3, 3, inf
    .double 2.718281828459045, -0.0, 1e308
    .string "tab\there \"quoted\" \\ \101\x42 # ; kept", "two"
    .uleb128 624485
    .sleb128 -123456
    .fill 3, 2, 0x1234
    .space 3, 0xaa
    .zero LATER
    .balign 8, 0x55
    .balign 64, 0, 3
    greet hello, !
    count 1, 5
    .set n, 0
    .rept 4
        .if n == 0
            .byte 10
        .elseif n == 1
            .ifdef table
                .byte 11
            .else
                .byte 99
            .endif
        .else
            .ifc n, n
                .byte n
            .endif
        .endif
        .set n, n + 1
    .endr
    .data 1
    .byte 0x22
    .data
    .pushsection .data, "aw"
    .byte 0x11
    .popsection
    .org 256, 0xee
table_end:
    .equ LATER, 5
shared:
    .word 0
