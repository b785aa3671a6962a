/* Taking a floating-point value apart, and rounding a number into one. The paths of normal numbers
 * avoid branches that depend on the value, which a host cannot predict. */
#ifndef CORE_HART_SOFTFLOAT_NUMBER_H
#define CORE_HART_SOFTFLOAT_NUMBER_H

#include "core/hart/softfloat.h"
#include "core/support/macros.h"

__extension__ typedef unsigned __int128 wide;

/* Calls an inline function in a copy of its own for each precision. */
#define SPECIALISED(function, env, precision, ...)                                                 \
    ((precision) == SINGLE ? function(env, SINGLE, __VA_ARGS__)                                    \
                           : function(env, DOUBLE, __VA_ARGS__))

enum category { ZERO, FINITE, INFINITE, QUIET_NAN, SIGNALING_NAN };

/* Below the exponent of any product of other numbers, even when a large one is added to it. */
enum { EXPONENT_OF_ZERO = -8192 };

/* A FINITE one is significand * 2^(exponent - 63), with bit 63 of the significand set. */
struct number {
    enum category category;
    bool negative;
    int exponent;
    uint64_t significand;
};

ALWAYS_INLINE int fraction_bits(enum precision precision) {
    return precision == SINGLE ? 23 : 52;
}

ALWAYS_INLINE int bias(enum precision precision) {
    return precision == SINGLE ? 127 : 1023;
}

ALWAYS_INLINE uint64_t infinity(enum precision precision) {
    return (uint64_t)(2 * bias(precision) + 1) << fraction_bits(precision);
}

ALWAYS_INLINE uint64_t magnitude_of(enum precision precision, uint64_t value) {
    return value & (float_sign_bit(precision) - 1);
}

ALWAYS_INLINE uint64_t with_sign(enum precision precision, bool negative, uint64_t magnitude) {
    return negative * float_sign_bit(precision) | magnitude;
}

ALWAYS_INLINE uint64_t negated_if(bool negative, uint64_t value) {
    return (value ^ -(uint64_t)negative) + negative;
}

ALWAYS_INLINE bool is_nan(struct number number) {
    return number.category >= QUIET_NAN;
}

ALWAYS_INLINE bool either_signals(struct number a, struct number b) {
    return a.category == SIGNALING_NAN || b.category == SIGNALING_NAN;
}

ALWAYS_INLINE uint64_t nan_result(struct float_env *env, enum precision precision, bool invalid) {
    if (invalid)
        env->flags |= FLAG_INVALID;
    return float_canonical_nan(precision);
}

ALWAYS_INLINE struct number unpack(enum precision precision, uint64_t value) {
    int width = fraction_bits(precision);
    uint64_t magnitude = magnitude_of(precision, value);
    int field = (int)(magnitude >> width);
    bool negative = value & float_sign_bit(precision);
    if (LIKELY(field >= 1 && field <= 2 * bias(precision)))
        return (struct number){FINITE, negative, field - bias(precision),
                               value << (63 - width) | UINT64_C(1) << 63};
    if (magnitude == 0)
        return (struct number){ZERO, negative, EXPONENT_OF_ZERO, 0};
    if (field == 0) {
        int zeros = __builtin_clzll(magnitude);
        return (struct number){FINITE, negative, 1 - bias(precision) - (zeros - (63 - width)),
                               magnitude << zeros};
    }
    enum category nan = magnitude >= float_canonical_nan(precision) ? QUIET_NAN : SIGNALING_NAN;
    return (struct number){magnitude == infinity(precision) ? INFINITE : nan, negative, 0, 0};
}

/* Shifts right, and keeps in bit 0 whether anything was lost. */
ALWAYS_INLINE uint64_t shift_sticky(uint64_t value, int count) {
    count = MIN(count, 63);
    uint64_t kept = value >> count;
    return kept | (kept << count != value);
}

ALWAYS_INLINE wide shift_sticky_wide(wide value, int count) {
    count = MIN(count, 127);
    wide kept = value >> count;
    return kept | (kept << count != value);
}

/* Whether `kept` grows by one, given the dropped bits moved to the top of `rest`. */
ALWAYS_INLINE bool rounds_up(enum isa_rounding rounding, bool negative, uint64_t kept,
                             uint64_t rest) {
    uint64_t half = UINT64_C(1) << 63;
    if (LIKELY(rounding == RM_RNE))
        return rest > half - (kept & 1);
    if (rounding == RM_RMM)
        return rest >= half;
    return rounding != RM_RTZ && rest && negative == (rounding == RM_RDN);
}

/* The magnitude with this exponent field. The significand's leading one, and any carry out of
 * rounding, add to the field. */
ALWAYS_INLINE uint64_t round_magnitude(enum isa_rounding rounding, int width, bool negative,
                                       int field, uint64_t significand) {
    uint64_t kept = significand >> (63 - width);
    return ((uint64_t)(field - 1) << width) + kept +
           rounds_up(rounding, negative, kept, significand << (width + 1));
}

/* The same as pack, for a number that may underflow or overflow. */
uint64_t float_pack_extreme(struct float_env *env, enum precision precision, bool negative,
                            int field, uint64_t significand);

/* Rounds significand * 2^(exponent - 63). The significand is not zero. If its bit 0 stands for
 * lost bits, at least two more lie between that and the last one that the precision keeps. */
ALWAYS_INLINE uint64_t pack(struct float_env *env, enum precision precision, bool negative,
                            int exponent, uint64_t significand) {
    int width = fraction_bits(precision), zeros = __builtin_clzll(significand);
    int field = exponent - zeros + bias(precision);
    significand <<= zeros;
    if (UNLIKELY(field < 1 || field >= 2 * bias(precision)))
        return float_pack_extreme(env, precision, negative, field, significand);
    env->flags |= significand << (width + 1) ? FLAG_INEXACT : 0U;
    return with_sign(precision, negative,
                     round_magnitude(env->rounding, width, negative, field, significand));
}

#endif
