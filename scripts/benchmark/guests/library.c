/* Time spent in the C library: formatting, parsing, allocating, sorting and searching strings. */
#include <stdlib.h>
#include <string.h>

#include "workload.h"

enum { LINE_COUNT = 200, ROUNDS = 1200 };

static int by_text(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

int main(void) {
    uint32_t seed = 1, sum = 0;
    for (int round = 0; round < ROUNDS; round++) {
        char *lines[LINE_COUNT], text[80];
        for (int i = 0; i < LINE_COUNT; i++) {
            unsigned long number = next_random(&seed);
            snprintf(text, sizeof text, "%lu item %-8s at %08lx (%d)", number,
                     i % 3 ? "stock" : "order", number / 7, i);
            lines[i] = strdup(text);
        }
        qsort(lines, LINE_COUNT, sizeof *lines, by_text);
        for (int i = 0; i < LINE_COUNT; i++) {
            sum = mix(sum, (uint32_t)strtoul(lines[i], NULL, 10) + (uint32_t)strlen(lines[i]));
            sum = mix(sum, (uint32_t)strtoul(strstr(lines[i], " at ") + 4, NULL, 16));
            free(lines[i]);
        }
    }
    return report(sum);
}
