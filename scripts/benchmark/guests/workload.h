/* Each workload prints one checksum, which is the same on every machine, the host included. */
#ifndef WORKLOAD_H
#define WORKLOAD_H

#include <stdint.h>
#include <stdio.h>

static inline uint32_t next_random(uint32_t *state) {
    *state ^= *state << 13;
    *state ^= *state >> 17;
    *state ^= *state << 5;
    return *state;
}

static inline uint32_t mix(uint32_t sum, uint32_t value) {
    return (sum ^ value) * 16777619U + (sum >> 15);
}

static inline int report(uint32_t sum) {
    printf("checksum %08lx\n", (unsigned long)sum);
    return 0;
}

#endif
