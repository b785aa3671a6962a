/* The arithmetic operations. */
#include "core/hart/softfloat_number.h"

uint64_t float_pack_extreme(struct float_env *env, enum precision precision, bool negative,
                            int field, uint64_t significand) {
    int width = fraction_bits(precision);
    bool tiny = false;
    if (field < 1) {
        tiny = field < 0 ||
               !(round_magnitude(env->rounding, width, negative, 1, significand) >> (width + 1));
        significand = shift_sticky(significand, 1 - field);
        field = 1;
    }
    if (significand << (width + 1))
        env->flags |= FLAG_INEXACT | (tiny ? FLAG_UNDERFLOW : 0U);
    uint64_t magnitude = round_magnitude(env->rounding, width, negative,
                                         MIN(field, 2 * bias(precision) + 1), significand);
    if (magnitude >= infinity(precision)) {
        env->flags |= FLAG_OVERFLOW | FLAG_INEXACT;
        magnitude = infinity(precision) - !rounds_up(env->rounding, negative, 0, UINT64_MAX);
    }
    return with_sign(precision, negative, magnitude);
}

ALWAYS_INLINE bool is_number(struct number number) {
    return number.category <= FINITE;
}

ALWAYS_INLINE uint64_t zero_sum(const struct float_env *env, enum precision precision,
                                bool a_negative, bool b_negative) {
    return with_sign(precision, a_negative == b_negative ? a_negative : env->rounding == RM_RDN, 0);
}

/* A number in two's complement at a higher exponent, with two bits of room for sign and carry. */
ALWAYS_INLINE uint64_t aligned(struct number number, int exponent) {
    return negated_if(number.negative,
                      shift_sticky(number.significand, exponent - number.exponent + 2));
}

/* For significands whose low bits are zero. */
ALWAYS_INLINE uint64_t sum(struct float_env *env, enum precision precision, struct number x,
                           struct number y) {
    int exponent = MAX(x.exponent, y.exponent);
    uint64_t total = aligned(x, exponent) + aligned(y, exponent);
    if (UNLIKELY(total == 0))
        return zero_sum(env, precision, x.negative, y.negative);
    return pack(env, precision, total >> 63, exponent + 2, negated_if(total >> 63, total));
}

ALWAYS_INLINE uint64_t add(struct float_env *env, enum precision precision, uint64_t a,
                           uint64_t b) {
    struct number x = unpack(precision, a), y = unpack(precision, b);
    if (LIKELY(is_number(x) && is_number(y)))
        return sum(env, precision, x, y);
    if (is_nan(x) || is_nan(y))
        return nan_result(env, precision, either_signals(x, y));
    if (x.category == y.category && x.negative != y.negative)
        return nan_result(env, precision, true);
    return x.category == INFINITE ? a : b;
}

uint64_t float_add(struct float_env *env, enum precision precision, uint64_t a, uint64_t b) {
    return SPECIALISED(add, env, precision, a, b);
}

ALWAYS_INLINE uint64_t upper_sticky(wide value) {
    return (uint64_t)(value >> 64) | ((uint64_t)value != 0);
}

/* Its leading one is bit 63 or 62. That of two singles is exact. */
ALWAYS_INLINE struct number product(struct number x, struct number y) {
    return (struct number){FINITE, x.negative != y.negative, x.exponent + y.exponent + 1,
                           upper_sticky((wide)x.significand * y.significand)};
}

ALWAYS_INLINE bool is_zero_times_infinity(struct number a, struct number b) {
    return (a.category == ZERO && b.category == INFINITE) ||
           (a.category == INFINITE && b.category == ZERO);
}

ALWAYS_INLINE uint64_t multiply(struct float_env *env, enum precision precision, uint64_t a,
                                uint64_t b) {
    struct number x = unpack(precision, a), y = unpack(precision, b), z = product(x, y);
    if (LIKELY(x.category == FINITE && y.category == FINITE))
        return pack(env, precision, z.negative, z.exponent, z.significand);
    if (is_nan(x) || is_nan(y) || is_zero_times_infinity(x, y))
        return nan_result(env, precision, either_signals(x, y) || is_zero_times_infinity(x, y));
    return with_sign(precision, z.negative, is_number(x) && is_number(y) ? 0 : infinity(precision));
}

uint64_t float_multiply(struct float_env *env, enum precision precision, uint64_t a, uint64_t b) {
    return SPECIALISED(multiply, env, precision, a, b);
}

ALWAYS_INLINE wide negated_if_wide(bool negative, wide value) {
    return (value ^ -(wide)negative) + negative;
}

/* The same as sum(product(x, y), z), with all 106 bits of a product of doubles. */
ALWAYS_INLINE uint64_t wide_sum(struct float_env *env, struct number x, struct number y,
                                struct number z) {
    struct number xy = product(x, y);
    int exponent = MAX(xy.exponent, z.exponent);
    wide first = shift_sticky_wide((wide)x.significand * y.significand, exponent - xy.exponent + 2);
    wide second = shift_sticky_wide((wide)z.significand << 64, exponent - z.exponent + 2);
    wide total = negated_if_wide(xy.negative, first) + negated_if_wide(z.negative, second);
    if (UNLIKELY(total == 0))
        return zero_sum(env, DOUBLE, xy.negative, z.negative);
    bool negative = total >> 127;
    total = negated_if_wide(negative, total);
    int zeros = __builtin_clzll(upper_sticky(total));
    return pack(env, DOUBLE, negative, exponent + 2 - zeros, upper_sticky(total << zeros));
}

ALWAYS_INLINE uint64_t fused(struct float_env *env, enum precision precision, uint64_t a,
                             uint64_t b, uint64_t c) {
    struct number x = unpack(precision, a), y = unpack(precision, b), z = unpack(precision, c);
    if (LIKELY(is_number(x) && is_number(y) && is_number(z)))
        return precision == SINGLE ? sum(env, SINGLE, product(x, y), z) : wide_sum(env, x, y, z);
    /* Here the product is exact or does not matter. Zero times infinity is invalid even when the
     * addend is a quiet NaN. */
    bool is_finite_product = is_number(x) && is_number(y);
    return float_add(env, precision, is_finite_product ? 0 : float_multiply(env, precision, a, b),
                     c);
}

uint64_t float_fused(struct float_env *env, enum precision precision, uint64_t a, uint64_t b,
                     uint64_t c) {
    return SPECIALISED(fused, env, precision, a, b, c);
}

/* a / b * 2^63, in as many bits as the precision needs. */
ALWAYS_INLINE uint64_t quotient(enum precision precision, uint64_t a, uint64_t b) {
    if (precision == SINGLE)
        return a / (b >> 32) << 31 | (a % (b >> 32) != 0);
    wide dividend = (wide)a << 63;
    uint64_t whole = (uint64_t)(dividend / b);
    return whole | (whole * b != (uint64_t)dividend);
}

ALWAYS_INLINE uint64_t divide(struct float_env *env, enum precision precision, uint64_t a,
                              uint64_t b) {
    struct number x = unpack(precision, a), y = unpack(precision, b);
    bool negative = x.negative != y.negative;
    if (LIKELY(x.category == FINITE && y.category == FINITE))
        return pack(env, precision, negative, x.exponent - y.exponent,
                    quotient(precision, x.significand, y.significand));
    if (is_nan(x) || is_nan(y))
        return nan_result(env, precision, either_signals(x, y));
    if (x.category == y.category)
        return nan_result(env, precision, true);
    if (x.category == FINITE && y.category == ZERO)
        env->flags |= FLAG_DIVIDE_BY_ZERO;
    return with_sign(precision, negative,
                     x.category == INFINITE || y.category == ZERO ? infinity(precision) : 0);
}

uint64_t float_divide(struct float_env *env, enum precision precision, uint64_t a, uint64_t b) {
    return SPECIALISED(divide, env, precision, a, b);
}

/* The root of digits * 2^52, for digits in [2^52, 2^54), as a significand. The host's root is only
 * a guess, at most one too high in any rounding mode, and is inexact only when ours is. */
ALWAYS_INLINE uint64_t root_of(uint64_t digits) {
    uint64_t root = (uint64_t)(int64_t)__builtin_sqrt((double)(int64_t)digits * 0x1p52);
    root -= (wide)root * root > (wide)digits << 52;
    uint64_t remainder = (digits << 52) - root * root;
    return root << 11 | (uint64_t)(remainder > root) << 10 | (remainder != 0);
}

ALWAYS_INLINE uint64_t square_root(struct float_env *env, enum precision precision, uint64_t a) {
    struct number x = unpack(precision, a);
    int odd = x.exponent & 1;
    if (LIKELY(x.category == FINITE && !x.negative))
        return pack(env, precision, false, (x.exponent - odd) / 2,
                    root_of(x.significand >> (11 - odd)));
    if (is_nan(x) || (x.negative && x.category != ZERO))
        return nan_result(env, precision, x.category != QUIET_NAN);
    return a;
}

uint64_t float_sqrt(struct float_env *env, enum precision precision, uint64_t a) {
    return SPECIALISED(square_root, env, precision, a);
}
