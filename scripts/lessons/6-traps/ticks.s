# Counts to 1000 while a timer interrupts it, and should print 1000.
        .equ    MTIMECMP, 0x2004000
        .equ    PERIOD, 50              # in ticks of the timer

        .globl  main
main:
        la      t0, handler
        csrw    mtvec, t0               # where traps go
        li      s2, MTIMECMP            # s2 and s3 belong to the handler
        li      s3, PERIOD
        sw      s3, 0(s2)               # the first deadline, in 64 bits
        sw      zero, 4(s2)
        li      t0, 0x80
        csrs    mie, t0                 # let the timer interrupt
        csrsi   mstatus, 8              # switch interrupts on

        li      a0, 0
        li      t0, 1000
count:
        addi    a0, a0, 1
        addi    t0, t0, -1
        bnez    t0, count

        csrci   mstatus, 8              # switch interrupts off
        csrw    mtvec, zero             # without a handler, ecall reaches the host
        li      a7, 1                   # print the integer in a0
        ecall
        li      a0, '\n'
        li      a7, 11                  # print the character in a0
        ecall
        li      a7, 10                  # exit
        ecall

handler:
        lw      s3, 0(s2)               # move the deadline on
        addi    s3, s3, PERIOD
        sw      s3, 0(s2)
        csrr    s3, mepc                # go on after the trap
        addi    s3, s3, 4
        csrw    mepc, s3
        mret
