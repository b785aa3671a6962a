/* Firmware for QEMU's virt board: it takes interrupts, then echoes a line in upper case. */
#include <stdint.h>

#define UART ((volatile uint8_t *)0x10000000)
#define MSIP (*(volatile uint32_t *)0x2000000)
#define MTIMECMP ((volatile uint32_t *)0x2004000)
#define MTIME (*(volatile uint32_t *)0x200bff8)
#define FINISHER (*(volatile uint32_t *)0x100000)

enum { DATA, INTERRUPTS, LINE_CONTROL = 3, LINE_STATUS = 5, SCRATCH = 7 };
enum { SOFTWARE = 3, TIMER = 7 };

static volatile int ticks;

static uint8_t uart_read(int offset) {
    return UART[offset];
}

static void put(char letter) {
    while (!(uart_read(LINE_STATUS) & 0x20))
        continue;
    UART[DATA] = (uint8_t)letter;
    while (!(uart_read(LINE_STATUS) & 0x40))
        continue;
}

static char get(void) {
    while (!(uart_read(LINE_STATUS) & 1))
        continue;
    return (char)uart_read(DATA);
}

static void print(const char *text) {
    while (*text)
        put(*text++);
}

static void set_timer(uint32_t high) {
    MTIMECMP[1] = UINT32_MAX;
    MTIMECMP[0] = MTIME + 100;
    MTIMECMP[1] = high;
}

__attribute__((interrupt("machine"), aligned(4))) static void handle(void) {
    uint32_t cause;
    __asm__ volatile("csrr %0, mcause" : "=r"(cause));
    if ((cause & 0xff) == SOFTWARE) {
        MSIP = 0;
        print("software\n");
        set_timer(0);
    } else {
        print("tick\n");
        set_timer(++ticks < 3 ? 0 : UINT32_MAX);
    }
}

__attribute__((used)) static void start(uint32_t hart) {
    UART[LINE_CONTROL] = 0x80;
    UART[DATA] = 3;
    UART[INTERRUPTS] = 0;
    UART[LINE_CONTROL] = 3;
    UART[SCRATCH] = (uint8_t)('0' + hart);
    print("hart ");
    put((char)uart_read(SCRATCH));
    put('\n');
    set_timer(UINT32_MAX);
    __asm__ volatile("csrw mtvec, %0" : : "r"(handle));
    __asm__ volatile("csrw mie, %0; csrsi mstatus, 8" : : "r"(1 << SOFTWARE | 1 << TIMER));
    MSIP = 1;
    while (ticks < 3)
        continue;
    __asm__ volatile("csrw mie, zero");
    uint32_t count = 0;
    for (char letter = get(); letter != '\n'; letter = get(), count++)
        put((char)(letter & ~0x20));
    FINISHER = count << 16 | 0x3333;
}

__asm__(".pushsection .text.startup\n"
        ".globl _start\n"
        "_start: li sp, 0x80100000\n"
        "    call start\n"
        "1:  j 1b\n"
        ".popsection");
