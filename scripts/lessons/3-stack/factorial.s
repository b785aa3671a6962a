# Computes 4 * 3 * 2 * 1 by recursion, and should print 24.
        .globl  main
main:
        addi    sp, sp, -16
        sw      ra, 12(sp)
        li      a0, 4
        jal     factorial
        li      a7, 1           # print the integer in a0
        ecall
        li      a0, '\n'
        li      a7, 11          # print the character in a0
        ecall
        li      a0, 0
        lw      ra, 12(sp)
        addi    sp, sp, 16
        ret

# Takes n in a0, and returns n! in a0.
factorial:
        addi    sp, sp, -16
        sw      ra, 12(sp)
        mv      s0, a0          # keep n for after the call
        li      t0, 1
        ble     a0, t0, done    # 1! is 1
        addi    a0, a0, -1
        jal     factorial
        mul     a0, a0, s0      # (n - 1)! * n
done:
        lw      ra, 12(sp)
        addi    sp, sp, 16
        ret
