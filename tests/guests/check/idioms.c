/* Correct C, of the kinds that tempt a checker into a false alarm. It runs on the virt board with a
 * timer interrupt every few hundred instructions, or with -DALONE without any library. */
#include <stdarg.h>
#include <stdint.h>

#define APART __attribute__((noinline))

struct padded {
    char tag;
    int value;
    short small;
    double real;
};

struct flags {
    unsigned ready : 1, mode : 3, spare : 9, count : 7;
};

struct maybe {
    _Bool present;
    int value;
};

static volatile int seed = 7;

/* GCC sees what this leaves alone, and keeps the caller's values in those registers. */
static APART int leaf(int x) {
    return x * 3 + 1;
}

static APART int across_calls(int a, int b, int c, int d) {
    return leaf(a) + b * c + leaf(d) + (b ^ d) + leaf(c) * a;
}

static APART int is_odd(unsigned n);

static APART int is_even(unsigned n) {
    return n == 0 ? 1 : is_odd(n - 1);
}

static APART int is_odd(unsigned n) {
    return n == 0 ? 0 : is_even(n - 1);
}

static APART struct padded make_padded(int value) {
    struct padded made;
    made.tag = 'p';
    made.value = value;
    made.small = 3;
    made.real = value / 2.0;
    return made;
}

static APART int use_padded(struct padded given) {
    struct padded copies[2];
    copies[seed & 1] = given;
    return copies[1].tag == 'p' && copies[1].small == 3 && copies[1].real > 1 ? given.value : -1;
}

static APART int read_flags(const struct flags *flags) {
    return flags->ready && flags->count == 7 && flags->mode > 1 ? 1 : -100;
}

static APART int use_flags(void) {
    struct flags flags;
    flags.count = (unsigned)seed & 127;
    flags.ready = 1;
    flags.mode = 2;
    return read_flags(&flags);
}

static APART struct maybe find(int key) {
    struct maybe result;
    result.present = key > 10;
    if (result.present)
        result.value = key;
    return result; // NOLINT(clang-analyzer-core.uninitialized.UndefReturn)
}

static APART int use_maybe(int key) {
    struct maybe found = find(key);
    return found.present && found.value > 20 ? found.value : 0;
}

static APART int add_all(int count, ...) {
    va_list rest;
    va_start(rest, count);
    int sum = 0;
    while (count-- > 0)
        sum += va_arg(rest, int); // NOLINT(clang-analyzer-valist.Uninitialized)
    va_end(rest);
    return sum;
}

static APART int use_variable_array(int count) {
    int total = 0;
    for (int round = 1; round < 3; round++) {
        int squares[count * round];
        for (int i = 0; i < count * round; i++)
            squares[i] = leaf(i);
        total += squares[seed];
    }
    return total;
}

static APART int choose(int which) {
    switch (which) {
    case 4:
        return leaf(which);
    case 5:
        return use_flags();
    case 6:
        return is_odd(3);
    case 7:
        return use_maybe(seed);
    case 8:
        return use_maybe(99);
    default:
        return 2;
    }
}

static APART int use_large_frame(void) {
    volatile char large[5000];
    large[seed] = 1;
    return large[7] + leaf(1);
}

static int use_language(void) {
    int sum = across_calls(seed, seed + 1, seed + 2, seed + 3) + is_even(101);
    sum += use_padded(make_padded(seed)) + add_all(3, leaf(1), seed, 3) + use_variable_array(9);
    for (int which = 3; which < 9; which++)
        sum += choose(which + seed - 7);
    return sum + use_large_frame() + 1000 / seed + 1000 % seed;
}

#ifdef ALONE
int main(void) {
    return use_language() % 100;
}
#else
#include <math.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MTIMECMP ((volatile uint32_t *)0x2004000)
#define MTIME (*(volatile uint32_t *)0x200bff8)

static volatile int ticks;

static APART void set_timer(void) {
    MTIMECMP[0] = MTIME + 40;
    MTIMECMP[1] = 0;
}

__attribute__((interrupt("machine"), aligned(4))) static void tick(void) {
    ticks++;
    set_timer();
}

static APART void descend(jmp_buf escape, int depth) {
    if (depth == seed)
        longjmp(escape, 1);
    if (depth < 20)
        descend(escape, depth + 1);
    seed = 0;
}

static APART int use_longjmp(void) {
    jmp_buf escape;
    if (setjmp(escape) == 0)
        descend(escape, 0);
    return leaf(seed);
}

static int compare(const void *left, const void *right) {
    return strcmp(left, right);
}

static APART int use_library(void) {
    char words[6][12], copy[40];
    for (int i = 0; i < 6; i++)
        snprintf(words[i], sizeof words[i], "%d", (i + seed) * 7919 % (1 << 3 * i));
    qsort(words, 6, sizeof words[0], compare);
    memcpy(copy + 1, words[3], sizeof words[3]);
    char *kept = strdup(copy + 1);
    int result = (int)strlen(kept) + !strchr(copy + 1, 'x') + !strncmp(kept, words[3], 12);
    free(kept);
    struct padded record = make_padded(seed), *moved = malloc(sizeof record);
    memmove(moved, &record, sizeof record);
    result += use_padded(*moved) + (int)(strtoll(words[5], NULL, 10) * 100000000 / seed % 10);
    free(moved);
    FILE *file = fopen(":tt", "a");
    result += (int)fwrite(&record, sizeof record, 1, file) + fclose(file);
    return result + (int)(100 * sin(strtod(words[2], NULL)) + sqrtf((float)seed));
}

/* Shows that the silence is not for want of looking. */
static APART void make_a_mistake(void) {
    volatile int never[2];
    while (never[seed & 1] == 5) // NOLINT(clang-analyzer-core.UndefinedBinaryOperatorResult)
        seed++;
}

int main(int argc, char **argv) {
    (void)argv;
    set_timer();
    __asm__ volatile("csrw mtvec, %0; csrw mie, %1; csrsi mstatus, 8" : : "r"(tick), "r"(1 << 7));
    int sum = use_language() + use_longjmp() + use_library() + use_language();
    printf("%d %.2f %s\n", sum, sum / 3.0, ticks > 10 ? "interrupted" : "undisturbed");
    if (argc > 1)
        make_a_mistake();
    return 0;
}
#endif
