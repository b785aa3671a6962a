/* Prompts for lines and repeats them, through newlib's calls. It needs no library and no linker
 * script, and exits with the number of lines. */
char line[64];
int lines;

static int call(int number, int first, const void *second, int third) {
    register int a0 __asm__("a0") = first;
    register const void *a1 __asm__("a1") = second;
    register int a2 __asm__("a2") = third;
    register int a7 __asm__("a7") = number;
    __asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a7) : "memory");
    return a0;
}

enum { READ = 63, WRITE = 64, EXIT = 93 };

int main(void) {
    for (;;) {
        call(WRITE, 1, "say? ", 5);
        int length = call(READ, 0, line, sizeof line);
        if (length <= 0 || line[0] == '.')
            return lines;
        lines++;
        call(WRITE, 1, "got ", 4);
        call(WRITE, 1, line, length);
    }
}

void _start(void) {
    call(EXIT, main(), 0, 0);
}
