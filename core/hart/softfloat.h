/* IEEE 754 arithmetic in integers, as RISC-V defines it: bit-exact on any host, with canonical NaN
 * results and tininess detected after rounding. A value is its bits, in the low end of a word. */
#ifndef CORE_HART_SOFTFLOAT_H
#define CORE_HART_SOFTFLOAT_H

#include "core/isa/isa.h"

enum precision { SINGLE, DOUBLE };

/* The bits of fflags. */
enum float_flag {
    FLAG_INEXACT = 1,
    FLAG_UNDERFLOW = 2,
    FLAG_OVERFLOW = 4,
    FLAG_DIVIDE_BY_ZERO = 8,
    FLAG_INVALID = 16,
};

struct float_env {
    enum isa_rounding rounding; /* not RM_DYNAMIC */
    uint32_t flags;             /* operations add to these */
};

enum float_order { FLOAT_LESS = 1, FLOAT_EQUAL = 2, FLOAT_GREATER = 4, FLOAT_UNORDERED = 8 };

static inline uint64_t float_sign_bit(enum precision precision) {
    return UINT64_C(1) << (precision == SINGLE ? 31 : 63);
}

static inline uint64_t float_canonical_nan(enum precision precision) {
    return precision == SINGLE ? 0x7fc00000 : UINT64_C(0x7ff8000000000000);
}

uint64_t float_add(struct float_env *env, enum precision precision, uint64_t a, uint64_t b);
uint64_t float_multiply(struct float_env *env, enum precision precision, uint64_t a, uint64_t b);
uint64_t float_divide(struct float_env *env, enum precision precision, uint64_t a, uint64_t b);
uint64_t float_sqrt(struct float_env *env, enum precision precision, uint64_t a);
/* a * b + c, rounded once. */
uint64_t float_fused(struct float_env *env, enum precision precision, uint64_t a, uint64_t b,
                     uint64_t c);

/* A signaling comparison is invalid for any NaN, a quiet one only for a signaling NaN. */
enum float_order float_compare(struct float_env *env, enum precision precision, uint64_t a,
                               uint64_t b, bool signaling);
/* The minimum (FLOAT_LESS) or maximum (FLOAT_GREATER); a NaN loses to a number. */
uint64_t float_pick(struct float_env *env, enum precision precision, uint64_t a, uint64_t b,
                    enum float_order wanted);
uint32_t float_classify(enum precision precision, uint64_t a);

uint64_t float_convert(struct float_env *env, enum precision to, enum precision from, uint64_t a);
uint64_t float_from_integer(struct float_env *env, enum precision precision, int64_t value);
uint32_t float_to_integer(struct float_env *env, enum precision precision, uint64_t a,
                          bool is_signed);

#endif
