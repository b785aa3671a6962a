#include "tests/unit/support/unit.h"

/* SplitMix64. */
uint64_t random_bits(struct random *random) {
    uint64_t z = random->seed += UINT64_C(0x9e3779b97f4a7c15);
    z = (z ^ (z >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ (z >> 27)) * UINT64_C(0x94d049bb133111eb);
    return z ^ (z >> 31);
}

uint32_t random_below(struct random *random, uint32_t limit) {
    return (uint32_t)(random_bits(random) % limit);
}

uint32_t random_word(struct random *random) {
    switch (random_below(random, 6)) {
    case 0:
        return random_below(random, 5) - 2;
    case 1:
        return 0x80000000 + random_below(random, 3) - 1;
    case 2:
        return 1U << random_below(random, 32);
    default:
        return (uint32_t)random_bits(random);
    }
}
