/* A walk through the C library. What it prints depends on nothing but its arguments. */
#include <math.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static jmp_buf escape;

static int compare(const void *left, const void *right) {
    return *(const int *)left - *(const int *)right;
}

static void sort_on_the_heap(void) {
    int *numbers = NULL;
    for (int count = 1; count <= 100; count++) {
        int *grown = realloc(numbers, (size_t)count * sizeof *numbers);
        if (!grown)
            abort();
        numbers = grown;
        numbers[count - 1] = count * 7919 % 1009;
    }
    qsort(numbers, 100, sizeof *numbers, compare);
    printf("sorted %d %d %d\n", numbers[0], numbers[50], numbers[99]);
    free(numbers);
}

static void descend(int depth) {
    if (depth == 5)
        longjmp(escape, depth);
    if (depth < 9)
        descend(depth + 1);
    puts("not reached");
}

static void use_mathematics(double x) {
    float y = (float)x;
    printf("%.15g %.15g %.15g %.15g\n", sin(x), exp(x), log(x), pow(x, 2.5));
    printf("%.15g %a %.15g\n", sqrt(x), atan2(x, -3), fmod(1e10, x));
    printf("%.7g %.7g %.7g %ld\n", sinf(y), sqrtf(y), expf(y), lrintf(y * 1000));
}

int main(int argc, char **argv) {
    char text[64];
    for (int i = 1; i < argc; i++)
        printf("argument %d is %s\n", i, argv[i]);
    snprintf(text, sizeof text, "%-6s|%5d|%#x|%lld", "left", -42, 255U, -123456789012LL / argc);
    printf("%s has %zu bytes\n", text, strlen(text));
    sort_on_the_heap();
    if (setjmp(escape) == 0)
        descend(0);
    puts("back from longjmp");
    use_mathematics(strtod("0.7", NULL) * argc);
    return 40 + argc;
}
