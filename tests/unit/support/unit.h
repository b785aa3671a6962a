/* What every unit test includes: cmocka, and seeded random numbers. */
#ifndef TESTS_UNIT_SUPPORT_UNIT_H
#define TESTS_UNIT_SUPPORT_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "core/support/macros.h"

#define TEST(name) static void name(__attribute__((unused)) void **cmocka_state)

/* The same seed gives the same numbers everywhere. */
struct random {
    uint64_t seed;
};

uint64_t random_bits(struct random *random);
uint32_t random_below(struct random *random, uint32_t limit);
/* Often a value where arithmetic has corners: 0, -1, the ends of the signed range, one bit. */
uint32_t random_word(struct random *random);

#endif
