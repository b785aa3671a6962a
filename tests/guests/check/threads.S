# Two threads, each on a stack of its own, yield to each other while a timer interrupts them.
        .equ MTIMECMP, 0x2004000
        .equ MTIME, 0x200bff8
        .globl _start
_start: la sp, first_stack
        li t0, 1024
        add sp, sp, t0
        la t0, handler
        csrw mtvec, t0
        call set_timer
        li t0, 1 << 7
        csrw mie, t0
        csrsi mstatus, 8
        li s0, 50
1:      la a0, first
        la a1, second
        call yield
        addi s0, s0, -1
        bnez s0, 1b
        lw t0, ticks
        slli t0, t0, 16
        li t1, 0x3333
        or t0, t0, t1
        li t1, 0x100000
        sw t0, 0(t1)

other:  li s0, 0
1:      la a0, second
        la a1, first
        call yield
        addi s0, s0, 1
        j 1b

yield:  addi sp, sp, -16
        sw ra, 12(sp)
        call switch
        lw ra, 12(sp)
        addi sp, sp, 16
        ret

switch: sw ra, 0(a0)
        sw sp, 4(a0)
        sw s0, 8(a0)
        lw ra, 0(a1)
        lw sp, 4(a1)
        lw s0, 8(a1)
        ret

set_timer:
        li t0, MTIME
        lw t0, 0(t0)
        addi t0, t0, 5
        li t1, MTIMECMP
        sw t0, 0(t1)
        sw zero, 4(t1)
        ret

# It saves only what it knows to be used.
        .balign 4
handler:
        addi sp, sp, -16
        sw ra, 0(sp)
        sw t0, 4(sp)
        sw t1, 8(sp)
        call set_timer
        lw t0, ticks
        addi t0, t0, 1
        sw t0, ticks, t1
        lw ra, 0(sp)
        lw t0, 4(sp)
        lw t1, 8(sp)
        addi sp, sp, 16
        mret

        .data
ticks:  .word 0
first:  .word 0, 0, 0
second: .word other, second_stack + 1024, 0
        .bss
first_stack: .space 1024
second_stack: .space 1024
