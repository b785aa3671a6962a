/* The ecalls of newlib's libgloss, made as it makes them. */
#include <stdint.h>

#include "expect.h"

enum { FACCESSAT = 48, OPENAT = 56, CLOSE, LSEEK = 62, READ, WRITE, FSTATAT = 79, FSTAT };
enum { EXIT = 93, GETTIMEOFDAY = 169, BRK = 214, CLOCK_GETTIME = 403 };
enum { OPEN = 1024, LINK, UNLINK, ACCESS = 1033, STAT = 1038, LSTAT };
enum { WRITE_ONLY = 1, READ_WRITE, APPEND = 8, CREATE = 0x200, TRUNCATE = 0x400, EXCL = 0x800 };
enum { HERE = -2, MODE = 16 / 4, LINKS = 20 / 4, SIZE = 48 / 4 };

static long call4(long number, long first, long second, long third, long fourth) {
    register long a0 __asm__("a0") = first, a1 __asm__("a1") = second;
    register long a2 __asm__("a2") = third, a3 __asm__("a3") = fourth;
#ifdef __riscv_32e
    register long selector __asm__("t0") = number;
#else
    register long selector __asm__("a7") = number;
#endif
    __asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a3), "r"(selector) : "memory");
    return a0;
}

#define CALL(number, first, second, third)                                                         \
    call4(number, (long)(first), (long)(second), (long)(third), 0)

void exit(int status) {
    for (;;)
        CALL(EXIT, status, 0, 0);
}

static void use_console(char **argv) {
    static char input[1024];
    uint32_t status[32];
    EXPECT(CALL(FSTAT, 1, status, 0) == 0 && (status[MODE] & 0x2000));
    EXPECT(CALL(READ, 0, input, sizeof input) == 10);
    EXPECT(CALL(READ, 0, input + 10, 1000) == 0);
    EXPECT(CALL(WRITE, 1, input, 10) == 10);
    EXPECT(CALL(WRITE, 2, argv[1], 9) == 9);
    EXPECT(CALL(LSEEK, 1, 0, 0) == -29 && CALL(WRITE, 7, input, 1) == -9);
}

static void use_files(void) {
    static uint32_t status[32];
    char text[8];
    EXPECT(CALL(OPEN, "new", WRITE_ONLY, 0) == -2);
    EXPECT(CALL(OPEN, "new", READ_WRITE | CREATE | TRUNCATE, 0666) == 3);
    EXPECT(CALL(OPENAT, HERE, "new", WRITE_ONLY | CREATE | EXCL) == -17);
    EXPECT(CALL(OPENAT, HERE, "new", WRITE_ONLY | APPEND) == 4);
    EXPECT(CALL(WRITE, 3, "abc", 3) == 3 && CALL(WRITE, 4, "de", 2) == 2);
    EXPECT(CALL(LSEEK, 3, -1, 1) == 2 && CALL(READ, 3, text, sizeof text) == 3 && text[2] == 'e');
    EXPECT(CALL(LSEEK, 3, -6, 2) == -22 && CALL(READ, 4, text, 1) == -9);
    EXPECT(CALL(LINK, "new", "other", 0) == 0);
    EXPECT(CALL(FSTAT, 3, status, 0) == 0 && status[SIZE] == 5 && status[LINKS] == 2);
    EXPECT(CALL(CLOSE, 3, 0, 0) == 0 && CALL(UNLINK, "new", 0, 0) == 0);
    EXPECT(CALL(STAT, "alias", status, 0) == 0 && status[MODE] >> 12 == 010);
    EXPECT(CALL(LSTAT, "alias", status, 0) == 0 && status[MODE] >> 12 == 012);
    EXPECT(CALL(FSTATAT, HERE, ".", status) == 0 && status[MODE] >> 12 == 004);
    EXPECT(CALL(ACCESS, "other", 6, 0) == 0 && CALL(ACCESS, "other", 1, 0) == -13);
    EXPECT(CALL(FACCESSAT, HERE, "new", 0) == -2 && CALL(OPEN, "loop", 0, 0) == -92);
}

static void use_heap_and_clock(void) {
    extern char _end[];
    long start = CALL(BRK, 0, 0, 0);
    EXPECT(start >= (long)_end && CALL(BRK, start + 100001, 0, 0) == start + 100001);
    EXPECT(CALL(BRK, -16, 0, 0) == start + 100001);
    uint32_t nano[4], micro[4];
    EXPECT(CALL(CLOCK_GETTIME, 0, nano, 0) == 0 && CALL(GETTIMEOFDAY, micro, 0, 0) == 0);
    EXPECT(nano[0] == 0 && nano[2] > 0 && micro[2] * 1000 - nano[2] <= 1000);
}

__attribute__((used)) static void start(long *stack) {
    char **argv = (char **)(stack + 1);
    EXPECT(stack[0] == 2 && !argv[2] && !argv[3] && (uintptr_t)stack % 16 == 0);
    use_console(argv);
    use_files();
    use_heap_and_clock();
    exit(0);
}

__asm__(".globl _start\n_start: mv a0, sp\n j start");
