# Short scenes for a debugger, each entered by setting pc to its label. Linked at 0x80000000.
        .option norvc
        .option norelax
        .equ    UART, 0x10000000
        .equ    MTIMECMP, 0x2004000

        .macro  compressed instruction:vararg
        .option push
        .option rvc
        \instruction
        .option pop
        .endm

        .macro  handle_traps_at label
        la      t0, \label
        csrw    mtvec, t0
        .endm

        .globl  _start
_start:
distinct:
        .irp    n, 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
        li      x\n, 0x01010101 * \n
        .endr
distinct_end:
        j       leave

accesses:
        la      s0, x
        li      t0, 0
        li      s1, 0x11
        sw      s1, 0(s0)
after_sw:
        addi    t0, t0, 1
        sb      s1, 2(s0)
after_sb:
        addi    t0, t0, 1
        compressed c.sw s0, 0(s0)
after_c_sw:
        compressed c.addi t0, 1
        amoswap.w zero, s1, (s0)
after_amo:
        addi    t0, t0, 1
        fsd     fs0, -4(s0)
after_fsd:
        addi    t0, t0, 1
        lw      t1, 0(s0)
after_lw:
        addi    t0, t0, 1
        flw     ft0, 0(s0)
after_flw:
        j       leave

float_move:
        li      t0, 0x40490fdb
        fmv.w.x fa0, t0
        fdiv.s  fa1, fa0, fa0
        fsqrt.s fa2, fa0
float_read:
        fmv.x.w a0, fa0
        frcsr   a1
float_end:
        j       leave

written_ebreak:
        ebreak
        li      a0, 7
        j       leave
compressed_ebreak:
        compressed c.ebreak
        compressed c.li a0, 7
leave:  li      a7, 93
        ecall

trapping:
        handle_traps_at handler
the_ecall:
        ecall
after_ecall:
        li      t0, 3 << 11
        csrc    mstatus, t0
        la      t0, in_user_mode
        csrw    mepc, t0
        mret
in_user_mode:
        j       in_user_mode
handler:
        csrr    t0, mepc
        addi    t0, t0, 4
        csrw    mepc, t0
the_mret:
        mret

hot:    li      t0, 0
        li      t1, 300000
1:      addi    t0, t0, 1
        addi    t2, t2, 3
mid_block:
        xor     t3, t2, t0
        add     t4, t3, t2
        bne     t0, t1, 1b
hot_end:
        li      t0, 0
        j       1b

spin:   j       spin
sleep:  wfi
        j       sleep

read_input:
        li      a0, 0
        la      a1, x
        li      a2, 4
        li      a7, 63
        ecall
after_read:
        j       leave

read_uart:
        li      t0, UART
1:      lbu     t1, 5(t0)
        andi    t1, t1, 1
        beqz    t1, 1b
uart_ready:
        lbu     a0, 0(t0)
        j       leave

chatter:
        li      t0, UART
        li      t1, 'x'
1:      sb      t1, 0(t0)
        j       1b

bad_handler:
        handle_traps_at nowhere
first_fault:
        .word   0xffffffff

null_load:
        lw      t0, 0(zero)

misaligned_handled:
        handle_traps_at handler
misaligned:
        la      t0, bytes
        lw      a0, 1(t0)
        j       leave

unknown_call:
        li      a7, 4321
        ecall

        .data
        .balign 8
        .word   0
        .type   x, @object
        .size   x, 4
x:      .word   1
bytes:  .byte   0x62, 0x23, 0x24, 0x7d, 0x2a, 0x03, 0x4f, 0x4b
nowhere:
        .zero   16
