# Adds up 1 + 2 + 3 + 4 + 5, and should print 15.
        .globl  main
main:
        li      a0, 0           # the sum so far
        li      t0, 1           # the next number to add
        li      t1, 5           # the last number to add
loop:
        add     a0, a0, t0
        addi    t0, t0, 1
        blt     t0, t1, loop

        li      a7, 1           # print the integer in a0
        ecall
        li      a0, '\n'
        li      a7, 11          # print the character in a0
        ecall
        li      a0, 0
        ret
