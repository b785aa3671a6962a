/* A little of everything that a debugger looks at. Tests find lines by their text. */
#include <stdio.h>

struct record {
    unsigned flags : 3;
    long long total;
    const char *name;
};

volatile int guarded = 1;
int table[64];
struct record record = {5, -4, "bravo"};
volatile int forever;
volatile double scale = 1.5;

__attribute__((noinline)) int leaf(int x) {
    table[x % 64] += x;
    return x + 1;
}

__attribute__((noinline)) int middle(int x) {
    int below = leaf(x * 2);
    return below + 10;
}

__attribute__((noinline)) int outer(int x) {
    int inner = middle(x + 1);
    return inner + 100;
}

__attribute__((noinline, used)) double scaled(double x) {
    return x * scale;
}

__attribute__((noinline)) void corrupt(volatile int *where) {
    *where = 0xbad;
}

__attribute__((noinline)) int visit(int i) {
    record.total += i;
    return i;
}

int main(int argc, char **argv) {
    int sum = outer(3);
    printf("sum %d\n", sum);
    for (int i = 1; i < argc; i++)
        printf("argument <%s>\n", argv[i]);
    corrupt(&guarded);
    for (int i = 0; i < 1000; i++)
        sum += visit(i);
    if (forever)
        puts("spinning");
    while (forever)
        sum++;
    printf("done %d %s\n", (int)scaled(2), record.name);
    return sum > 0 ? 10 : 1;
}
