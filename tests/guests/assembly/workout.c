/* Self-contained C with much of what a compiler can emit. It prints a checksum as it goes. */
#include <stdint.h>

struct shape {
    const char *name;
    int (*area)(int);
};

static int square(int side) {
    return side * side;
}

static int triangle(int side) {
    return side * (side + 1) / 2;
}

static const struct shape shapes[] = {{"square\t\"\xc3\xa9\"\n", square}, {"triangle\n", triangle}};
static uint32_t table[64];
static _Thread_local int per_thread;
uint32_t t0 = 12345; /* named like a register */
volatile double scale = 1.75;
int64_t wide = 0x123456789abcdef;
int absent(void) __attribute__((weak));

static void print(const char *text) {
    int length = 0;
    while (((const volatile char *)text)[length])
        length++;
    register int a0 __asm__("a0") = 1;
    register const char *a1 __asm__("a1") = text;
    register int a2 __asm__("a2") = length;
    register int a7 __asm__("a7") = 64;
    __asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a7) : "memory");
}

static void print_number(uint32_t number) {
    char digits[10];
    for (int i = 0; i < 8; i++)
        digits[i] = "0123456789abcdef"[number >> (28 - 4 * i) & 15];
    digits[8] = '\n';
    digits[9] = 0;
    print(digits);
}

__attribute__((noinline)) static uint32_t mix(uint32_t state, unsigned choice) {
    switch (choice % 7) {
    case 0:
        return state * 33 + t0;
    case 1:
        return state ^ state >> 7;
    case 2:
        return state + (uint32_t)(scale * (state & 0xffff));
    case 3:
        return (uint32_t)(int8_t)state - state / 5;
    case 4:
        return state + (uint32_t)((wide += state) >> 32);
    case 5:
        return __atomic_add_fetch(&t0, state, __ATOMIC_SEQ_CST);
    default:
        return (uint32_t)((float)(state & 0xfff) / 3.0F) + mix(state, choice / 7 + 1);
    }
}

int main(int argc, char **argv) {
    volatile uint32_t large[1200];
    uint32_t state = 1;
    (void)argv;
    for (unsigned i = 0; i < 1200; i++)
        large[i] = table[i % 64] += state = mix(state, i);
    for (unsigned i = 0; i < 2; i++) {
        print(shapes[i].name);
        print_number((uint32_t)shapes[i].area((int)(state >> 20)) + large[1199 - i]);
    }
    per_thread += argc + (absent ? absent() : 40);
    return per_thread;
}
