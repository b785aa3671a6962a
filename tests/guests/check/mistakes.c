/* Its argument picks a mistake. The line that makes it is marked with its number. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static volatile int sink;

// NOLINTBEGIN
static int leave_on_the_stack(void) {
    volatile int left[4] = {1, 1, 1, 1};
    return left[0];
}

static void branch_on_a_copy(void) {
    int never[4];
    int copy = never[2]; /* origin of 0 */
    if (copy > 3)        /* 0 */
        sink = 1;
}

static void smash(void) {
    char name[4];
    memset(name, 0x10, 24 + (size_t)sink);
} /* 1 */

static int recurse(int depth) { /* 2 */
    return recurse(depth + 1) + 1;
}

int main(int argc, char **argv) {
    switch (argv[1][0]) {
    case '0':
        leave_on_the_stack();
        branch_on_a_copy();
        break;
    case '1':
        smash();
        break;
    case '2':
        return malloc(1000) && recurse(0);
    case '3':
        return argv[*(int *)sbrk(4)][0]; /* 3 */
    case '4':
        *(volatile char *)main = 0; /* 4 */
        break;
    default:
        __asm__ volatile("unimp");
    }
    return 0;
}
// NOLINTEND
