# One of each kind of step.
        .data
cell:   .word   41
line:   .space  8

        .text
        .globl  main
main:   la      s0, cell
        lw      a0, 0(s0)
        addi    a0, a0, 1
        sw      a0, 0(s0)
        beqz    a0, main
        bnez    a0, read
read:   addi    a0, s0, 4
        li      a1, 8
        li      a7, 8
call:   ecall
arm:    la      t0, handler
        csrw    mtvec, t0
        li      a0, 8
null:   sw      a0, 0(a0)
        li      t0, 0x2000000           # msip
        csrw    mie, a0
        csrsi   mstatus, 8
        li      t1, 1
raise:  sw      t1, 0(t0)
cut:    j       cut

handler:
        csrr    t2, mepc
        addi    t2, t2, 4
        csrw    mepc, t2
leave:  mret
