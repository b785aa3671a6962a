# What the toolchain's build of workout.c needs, and the built-in assembler's does not.
    .globl _start
_start:
    la tp, thread_area
    lw a0, 0(sp)
    call main
    li a7, 93
    ecall
    .lcomm thread_area, 64
