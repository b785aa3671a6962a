# A chain of calls through every way in which hand-written code keeps its return address.
_start:
    call main
    li a7, 93
    ecall

main:
    sw ra, -4(sp)               # saved before sp moves
    addi sp, sp, -16
    call pushes_in_a_loop
    addi sp, sp, 16
    lw ra, -4(sp)
    li a0, 0
    ret

pushes_in_a_loop:
    addi sp, sp, -8
    sw ra, 4(sp)
    sw fp, 0(sp)
    mv fp, sp
    li t0, 3
push:
    addi sp, sp, -4
    addi t0, t0, -1
    bnez t0, push
    jal large_frame
    mv sp, fp
    lw fp, 0(sp)
    lw ra, 4(sp)
    addi sp, sp, 8
    ret

large_frame:
    li t0, 5000
    sub sp, sp, t0
    sw ra, 0(sp)
    sw s1, 4(sp)
    la t0, through_pointer
    jalr t0
    lw s1, 4(sp)
    lw ra, 0(sp)
    li t0, 5000
    add sp, sp, t0
    ret

through_pointer:
    mv s1, ra                   # kept in a register
    call jump_table
    jr s1

jump_table:
    addi sp, sp, -16
    sw ra, 12(sp)
    lw t0, cases
    jr t0
first_case:
    jal t0, other_link
    lw ra, 12(sp)
    addi sp, sp, 16
    ret

other_link:
    addi sp, sp, -16
    sw t0, 8(sp)
    call described
    lw t0, 8(sp)
    addi sp, sp, 16
    jr t0

described:                      # only the directives can tell how far sp moves
    .cfi_startproc
    lw t0, frame_size
    sub sp, sp, t0
    .cfi_adjust_cfa_offset 32
    sw ra, 4(sp)
    .cfi_rel_offset ra, 4
    call leaf
    lw ra, 4(sp)
    .cfi_restore ra
    addi sp, sp, 32
    .cfi_def_cfa_offset 0
    ret
    .cfi_endproc

leaf:
    nop
    ret

    .data
cases:      .word first_case
frame_size: .word 32
