# One of each kind of line in a commit log. It sets all the state that it shows, so that any
# simulator with machine and user mode writes the same log.
        .option norelax
        .globl  _start, tohost, fromhost
_start:
        .option norvc
        la      s0, scratch
        li      a0, -2
        addi    zero, a0, 1
        mv      a0, a0
        sb      a0, 0(s0)
        sh      a0, 2(s0)
        sw      a0, 4(s0)
        lb      t6, 0(s0)
        lw      zero, 4(s0)
        beq     a0, a0, 1f
1:      jal     1f
1:      fence
        .option rvc
        c.li    a1, 7
        c.sw    a1, 0(s0)
        c.lw    a2, 0(s0)
        c.j     1f
        .option norvc
1:      amoadd.w a3, a1, (s0)
        lr.w    a3, (s0)
        sc.w    a4, a1, (s0)
        sc.w    a4, a1, (s0)

        li      t0, 0x2000
        csrw    mstatus, t0
        fcvt.s.w ft1, a1                # makes the FPU dirty
        fcvt.s.w fa0, a0
        fdiv.s  ft0, fa0, ft1           # inexact: fflags sorts after f0 and f1
        fdiv.s  ft2, fa0, ft1           # and before f2; it is logged though it does not change
        fcvt.w.s a5, ft2
        fcvt.d.s ft11, ft2
        fsd     ft11, 8(s0)
        fsw     ft2, 0(s0)
        fld     fs0, 8(s0)
        flw     fs1, 0(s0)
        csrw    mstatus, t0
        fscsr   ra, a1
        fsrmi   1
        csrw    mscratch, a0
        csrr    a1, mscratch
        csrrci  a2, mscratch, 2
        csrsi   mscratch, 0
        csrw    minstret, a1

        la      t0, handler
        csrw    mtvec, t0
        la      t0, user
        csrw    mepc, t0
        mret
user:   li      a0, 1
        ecall                           # a trap has no line

        .balign 4
handler:
        csrr    a1, mcause
        la      t0, tohost
        sw      a0, 0(t0)
        sw      zero, 4(t0)
1:      j       1b

        .data
        .balign 8
scratch: .zero  16
tohost: .dword  0
        .size   tohost, 8
fromhost: .dword 0
        .size   fromhost, 8
