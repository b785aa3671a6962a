/* One start-up for all three machines: qemu-riscv32 (user mode), qemu-system-riscv32 and rv32dbg. */
    .section .text.start, "ax"
    .globl _start
_start:
#ifdef __riscv_flen
    bnez sp, 1f         /* only the bare board starts with no stack, and with its FPU off */
    li t0, 1 << 13
    csrs mstatus, t0
1:
#endif
    .option push
    .option norelax
    la gp, __global_pointer$
    .option pop
    la sp, __stack
    la tp, __tls_base
    li a0, 0
    call main
    tail exit
