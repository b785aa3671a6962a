/* RARS's random numbers. The generator is the one that java.util.Random specifies, so that a seed
 * gives the numbers that it gives in RARS. */
#include "core/platform/conventions.h"

#define MULTIPLIER UINT64_C(0x5deece66d)
#define STATE_MASK ((UINT64_C(1) << 48) - 1)

static void set_seed(struct generator *generator, uint32_t seed) {
    generator->seed = ((uint64_t)(int64_t)(int32_t)seed ^ MULTIPLIER) & STATE_MASK;
}

static uint32_t next_bits(struct generator *generator, unsigned count) {
    generator->seed = (generator->seed * MULTIPLIER + 11) & STATE_MASK;
    return (uint32_t)(generator->seed >> (48 - count));
}

/* The generator that a0 names. One that was never seeded has its own number for a seed. */
static struct generator *chosen_generator(struct call *call) {
    struct generator *generators = call->state->generators;
    for (unsigned i = 0; i < PLATFORM_MAX_GENERATORS; i++) {
        if (!generators[i].in_use) {
            generators[i] = (struct generator){.number = call->arg[0], .in_use = true};
            set_seed(&generators[i], call->arg[0]);
        }
        if (generators[i].number == call->arg[0])
            return &generators[i];
    }
    /* Programs that leave whatever is in a0 name any number of generators, and must still run. */
    return &generators[call->arg[0] % PLATFORM_MAX_GENERATORS];
}

static void random_seed(struct call *call) {
    set_seed(chosen_generator(call), call->arg[1]);
}

static void random_int(struct call *call) {
    call_return(call, next_bits(chosen_generator(call), 32));
}

static uint32_t next_below(struct generator *generator, uint32_t bound) {
    uint32_t drawn = next_bits(generator, 31);
    if ((bound & (bound - 1)) == 0)
        return (uint32_t)((uint64_t)bound * drawn >> 31);
    /* The last, partial run of `bound` values would favour small results. */
    while (drawn - drawn % bound + (bound - 1) > INT32_MAX)
        drawn = next_bits(generator, 31);
    return drawn % bound;
}

static void random_below(struct call *call) {
    if ((int32_t)call->arg[1] <= 0)
        call_fail(call, "the bound of a random integer must be positive, but a1 holds %d",
                  (int32_t)call->arg[1]);
    else
        call_return(call, next_below(chosen_generator(call), call->arg[1]));
}

/* Leaves numerator / 2^width in fa0, which is exact. */
static void return_fraction(struct call *call, enum precision precision, int64_t numerator,
                            unsigned width) {
    struct float_env env = {.rounding = RM_RNE};
    call_return_float(call, precision,
                      float_divide(&env, precision, float_from_integer(&env, precision, numerator),
                                   float_from_integer(&env, precision, INT64_C(1) << width)));
}

static void random_float(struct call *call) {
    return_fraction(call, SINGLE, next_bits(chosen_generator(call), 24), 24);
}

static void random_double(struct call *call) {
    struct generator *generator = chosen_generator(call);
    int64_t high = next_bits(generator, 26);
    return_fraction(call, DOUBLE, high << 27 | next_bits(generator, 27), 53);
}

const struct call_row rars_random_calls[] = {
    {40, 2, random_seed, "seed a random generator"},
    {41, 1, random_int, "draw a random integer"},
    {42, 2, random_below, "draw a random integer below a bound"},
    {43, 1, random_float, "draw a random float"},
    {44, 1, random_double, "draw a random double"},
    {0},
};
