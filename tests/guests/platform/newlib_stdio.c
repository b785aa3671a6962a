/* A C library's malloc and printf on newlib's ecalls, joined to them as libgloss does it. */
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WRITE = 64, EXIT = 93, BRK = 214, SIZE = 3 << 20 };

static long call(long number, long first, long second, long third) {
    register long a0 __asm__("a0") = first, a1 __asm__("a1") = second, a2 __asm__("a2") = third;
    register long a7 __asm__("a7") = number;
    __asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a7) : "memory");
    return a0;
}

void *sbrk(ptrdiff_t growth) {
    long end = call(BRK, 0, 0, 0);
    return (void *)(call(BRK, end + growth, 0, 0) == end + growth ? end : -1);
}

static int put(char character, FILE *file) {
    (void)file;
    return call(WRITE, 1, (long)&character, 1) == 1 ? 0 : EOF;
}

/* NOLINTNEXTLINE(misc-non-copyable-objects,cert-fio38-c): this is how picolibc makes a stream */
static FILE console = FDEV_SETUP_STREAM(put, NULL, NULL, _FDEV_SETUP_WRITE);
FILE *const stdout = &console;

int main(void) {
    char *text = malloc(SIZE);
    memset(text, 'x', SIZE - 1);
    text[SIZE - 1] = '\0';
    printf("%zu %.2f %s\n", strlen(text), 1.5, malloc(0x7ff00000) ? "room" : "full");
    return (int)call(EXIT, 7, 0, 0);
}
