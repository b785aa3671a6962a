# A student's submission: reads two numbers and prints their greatest common divisor.
        .data
result: .word 0

        .text
        .globl main
main:   addi sp, sp, -16
        sw   ra, 12(sp)
        sw   s0, 8(sp)
        li   a7, 5              # read an integer
        ecall
        mv   s0, a0
        li   a7, 5
        ecall
        mv   a1, a0
        mv   a0, s0
        call gcd
        sw   a0, result, t0
        li   a7, 1              # print an integer
        ecall
        li   a0, '\n'
        li   a7, 11             # print a character
        ecall
        li   a0, 0
        lw   s0, 8(sp)
        lw   ra, 12(sp)
        addi sp, sp, 16
        ret

gcd:    beqz a1, done
        remu t0, a0, a1
        mv   a0, a1
        mv   a1, t0
        j    gcd
done:   ret
