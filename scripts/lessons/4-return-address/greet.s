# Copies a name to the stack and prints it from there.
        .data
name:   .string "Augusta Ada King\n"

        .text
        .globl  main
main:
        addi    sp, sp, -16
        sw      ra, 12(sp)
        la      a0, name
        jal     greet
        li      a0, 0
        lw      ra, 12(sp)
        addi    sp, sp, 16
        ret

# Takes a string in a0. Its frame has a buffer at 0(sp), and ra after that.
greet:
        addi    sp, sp, -16
        sw      ra, 12(sp)
        mv      a1, a0
        mv      a0, sp
        jal     copy
        mv      a0, sp
        li      a7, 4           # print the string at a0
        ecall
        lw      ra, 12(sp)
        addi    sp, sp, 16
        ret

# Copies the string at a1 to a0, with the zero that ends it.
copy:
        lbu     t0, 0(a1)
        sb      t0, 0(a0)
        addi    a0, a0, 1
        addi    a1, a1, 1
        bnez    t0, copy
        ret
