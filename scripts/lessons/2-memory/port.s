# Prints the port that a network packet is sent to, which should be 8080.
        .data
packet: .byte   0xc3, 0x50      # from port 50000
        .byte   0x1f, 0x90      # to port 8080
        .byte   0x00, 0x0c      # 12 bytes in all
        .byte   0x00, 0x00      # no checksum
        .ascii  "ping"

        .text
        .globl  main
main:
        la      t0, packet
        lhu     a0, 2(t0)

        li      a7, 1           # print the integer in a0
        ecall
        li      a0, '\n'
        li      a7, 11          # print the character in a0
        ecall
        li      a0, 0
        ret
