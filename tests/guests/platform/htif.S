# Prints through HTIF's console, then fails as test 21 of a riscv-tests program would.
        .globl _start, tohost, fromhost
_start: la s0, text
        la s1, tohost
        li s2, 0x01010000
1:      lbu t0, 0(s0)
        beqz t0, 3f
        sw t0, 0(s1)
        sw s2, 4(s1)
2:      lw t0, 0(s1)
        bnez t0, 2b
        addi s0, s0, 1
        j 1b
3:      li gp, 21 << 1 | 1
4:      sw gp, tohost, t5
        sw zero, tohost + 4, t5
        j 4b

        .data
        .balign 64
tohost: .dword 0
        .balign 64
fromhost: .dword 0
text:   .asciz "odd and even\n"
