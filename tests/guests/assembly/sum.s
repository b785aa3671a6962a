# Sums a list, prints the sum, and exits with 3! = 6. Written as for RARS, with no .cfi lines.
.eqv COUNT 4
.macro print_int(%value)
    mv a0, %value
    li a7, 1
    ecall
.end_macro

.data
list:   .word 1, 2
              3 -4
text:   .asciiz "hi\n"
ratio:  .float 1.5
result: .word 0

.text
main:
    la a0, list
    li a1, COUNT
    call sum
    print_int(a0)
    li a0, 3
    jal factorial
    j done

sum:
    li t0, 0
loop:
    lw t1, (a0)
    add t0 t0 t1
    addi a0, a0, 4
    addi a1, a1, -1
    bnez a1, loop
    mv a0, t0
    ret

factorial:
    addi sp, sp, -16
    sw ra, 4(sp)
    sw s0, 0(sp)
    mv s0, a0
    li a0, 1
    beqz s0, unwind
    addi a0, s0, -1
    jal factorial
    mul a0, a0, s0
unwind:
    lw s0, 0(sp)
    lw ra, 4(sp)
    addi sp, sp, 16
    ret

done:
    sw a0, result, t0
    li a7, 93
    ecall
