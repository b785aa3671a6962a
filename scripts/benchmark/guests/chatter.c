/* A million semihosting calls, one for each character. */
#include <stdio.h>

int main(void) {
    for (int i = 1; i <= 1000000; i++)
        putchar(i % 64 ? 'a' + i % 26 : '\n');
    return 0;
}
