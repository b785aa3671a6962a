/* Counts timer interrupts on the virt board, while main does work of its own. */
#include <stdint.h>

#define MTIMECMP (*(volatile uint64_t *)0x2004000)
#define MTIME (*(volatile uint64_t *)0x200bff8)
#define UART (*(volatile uint8_t *)0x10000000)
#define FINISHER (*(volatile uint32_t *)0x100000)

volatile unsigned ticks, work;

__attribute__((interrupt("machine"), aligned(4))) static void on_timer(void) {
    ticks++;
    MTIMECMP = MTIME + 10;
}

void _start(void) {
    __asm__ volatile("csrw mtvec, %0" : : "r"(on_timer));
    MTIMECMP = MTIME + 10;
    __asm__ volatile("csrs mie, %0; csrsi mstatus, 8" : : "r"(1 << 7));
    // clang-format off
    for (int i = 0; i < 5000; i++) work++;
    // clang-format on
    unsigned awaited = ticks + 3;
    while (ticks < awaited)
        __asm__ volatile("wfi");
    UART = '!';
    UART = '\n';
    FINISHER = 0x5555;
}
