/* Comparing, classifying and converting. */
#include "core/hart/softfloat_number.h"

/* Orders numbers as integers, with -0 just below +0. */
ALWAYS_INLINE int64_t rank(enum precision precision, uint64_t value) {
    bool negative = value & float_sign_bit(precision);
    return (int64_t)(magnitude_of(precision, value) ^ -(uint64_t)negative);
}

ALWAYS_INLINE enum float_order compare(struct float_env *env, enum precision precision, uint64_t a,
                                       uint64_t b, bool signaling) {
    struct number x = unpack(precision, a), y = unpack(precision, b);
    if (is_nan(x) || is_nan(y)) {
        nan_result(env, precision, signaling || either_signals(x, y));
        return FLOAT_UNORDERED;
    }
    if (a == b || (x.category == ZERO && y.category == ZERO))
        return FLOAT_EQUAL;
    return rank(precision, a) < rank(precision, b) ? FLOAT_LESS : FLOAT_GREATER;
}

enum float_order float_compare(struct float_env *env, enum precision precision, uint64_t a,
                               uint64_t b, bool signaling) {
    return SPECIALISED(compare, env, precision, a, b, signaling);
}

uint64_t float_pick(struct float_env *env, enum precision precision, uint64_t a, uint64_t b,
                    enum float_order wanted) {
    struct number x = unpack(precision, a), y = unpack(precision, b);
    if (is_nan(x) || is_nan(y)) {
        uint64_t nan = nan_result(env, precision, either_signals(x, y));
        return !is_nan(x) ? a : !is_nan(y) ? b : nan;
    }
    return (rank(precision, a) < rank(precision, b)) == (wanted == FLOAT_LESS) ? a : b;
}

uint32_t float_classify(enum precision precision, uint64_t a) {
    struct number x = unpack(precision, a);
    if (is_nan(x))
        return x.category == QUIET_NAN ? 1 << 9 : 1 << 8;
    /* The classes lie on both sides of zero: zero, subnormal, normal, infinite. */
    int distance = x.category == ZERO                 ? 0
                   : x.category == INFINITE           ? 3
                   : x.exponent < 1 - bias(precision) ? 1
                                                      : 2;
    return 1U << (x.negative ? 3 - distance : 4 + distance);
}

uint64_t float_convert(struct float_env *env, enum precision to, enum precision from, uint64_t a) {
    struct number x = unpack(from, a);
    if (is_nan(x))
        return nan_result(env, to, x.category == SIGNALING_NAN);
    if (x.category != FINITE)
        return with_sign(to, x.negative, x.category == ZERO ? 0 : infinity(to));
    return SPECIALISED(pack, env, to, x.negative, x.exponent, x.significand);
}

uint64_t float_from_integer(struct float_env *env, enum precision precision, int64_t value) {
    uint64_t magnitude = negated_if(value < 0, (uint64_t)value);
    return value ? SPECIALISED(pack, env, precision, value < 0, 63, magnitude) : 0;
}

ALWAYS_INLINE uint32_t to_integer(struct float_env *env, enum precision precision, uint64_t a,
                                  bool is_signed) {
    struct number x = unpack(precision, a);
    bool negative = x.negative && !is_nan(x);
    uint32_t limit = is_signed ? (uint32_t)INT32_MAX + negative : negative - 1U;
    if (LIKELY(x.category <= FINITE && x.exponent < 32)) {
        /* Fixed point, with 32 bits on either side. */
        uint64_t fixed = shift_sticky(x.significand, 31 - x.exponent);
        uint64_t whole = fixed >> 32, rest = fixed << 32;
        whole += rounds_up(env->rounding, negative, whole, rest);
        if (whole <= limit) {
            env->flags |= rest ? FLAG_INEXACT : 0U;
            return (uint32_t)negated_if(negative, whole);
        }
    }
    env->flags |= FLAG_INVALID;
    return limit;
}

uint32_t float_to_integer(struct float_env *env, enum precision precision, uint64_t a,
                          bool is_signed) {
    return SPECIALISED(to_integer, env, precision, a, is_signed);
}
