#include "core/hart/softfloat.h"

__extension__ typedef unsigned __int128 wide;

enum category { ZERO, FINITE, INFINITE, QUIET_NAN, SIGNALING_NAN };

/* A FINITE one is significand * 2^(exponent - 63), with bit 63 of the significand set. */
struct number {
    enum category category;
    bool negative;
    int exponent;
    uint64_t significand;
};

/* An exact term of a sum: significand * 2^(exponent - 125), with room for a carry. */
struct term {
    bool negative;
    int exponent;
    wide significand;
};

static int fraction_bits(enum precision precision) {
    return precision == SINGLE ? 23 : 52;
}

static int bias(enum precision precision) {
    return precision == SINGLE ? 127 : 1023;
}

static uint64_t infinity(enum precision precision) {
    return (uint64_t)(2 * bias(precision) + 1) << fraction_bits(precision);
}

static uint64_t with_sign(enum precision precision, bool negative, uint64_t magnitude) {
    return (negative ? float_sign_bit(precision) : 0) | magnitude;
}

static bool is_nan(struct number number) {
    return number.category >= QUIET_NAN;
}

ALWAYS_INLINE struct number unpack(enum precision precision, uint64_t value) {
    int width = fraction_bits(precision);
    uint64_t magnitude = value & (float_sign_bit(precision) - 1);
    uint64_t fraction = magnitude & ((UINT64_C(1) << width) - 1);
    int field = (int)(magnitude >> width);
    struct number number = {.category = FINITE, .negative = value != magnitude};
    if (magnitude == 0) {
        number.category = ZERO;
    } else if (magnitude >= infinity(precision)) {
        number.category = !fraction                 ? INFINITE
                          : fraction >> (width - 1) ? QUIET_NAN
                                                    : SIGNALING_NAN;
    } else if (field == 0) {
        int zeros = __builtin_clzll(fraction);
        number.significand = fraction << zeros;
        number.exponent = 1 - bias(precision) - (zeros - (63 - width));
    } else {
        number.significand = (fraction | UINT64_C(1) << width) << (63 - width);
        number.exponent = field - bias(precision);
    }
    return number;
}

/* Shifts right, and keeps in bit 0 whether anything was lost. */
static wide shift_sticky(wide value, int count) {
    if (count >= 128)
        return value != 0;
    wide kept = value >> count;
    return kept | (kept << count != value);
}

/* Whether `kept` grows by one, given the dropped bits moved to the top of `rest`. */
static bool rounds_up(enum isa_rounding rounding, bool negative, uint64_t kept, uint64_t rest) {
    uint64_t half = UINT64_C(1) << 63;
    switch (rounding) {
    case RM_RNE:
        return rest > half - (kept & 1);
    case RM_RMM:
        return rest >= half;
    case RM_RDN:
        return rest && negative;
    case RM_RUP:
        return rest && !negative;
    default:
        return false;
    }
}

static uint64_t round_significand(enum isa_rounding rounding, bool negative, uint64_t significand,
                                  int width) {
    uint64_t kept = significand >> (63 - width);
    return kept + rounds_up(rounding, negative, kept, significand << (width + 1));
}

/* Rounds significand * 2^(exponent - 63), whose bit 63 is set. */
static uint64_t pack(struct float_env *env, enum precision precision, bool negative, int exponent,
                     uint64_t significand) {
    int width = fraction_bits(precision);
    int field = exponent + bias(precision);
    bool tiny = false;
    if (field < 1) {
        tiny = field < 0 ||
               !(round_significand(env->rounding, negative, significand, width) >> (width + 1));
        significand = (uint64_t)shift_sticky(significand, 1 - field);
        field = 1;
    }
    if (significand << (width + 1))
        env->flags |= FLAG_INEXACT | (tiny ? FLAG_UNDERFLOW : 0U);
    /* The significand's leading one, and any carry out of rounding, add to the exponent field. */
    uint64_t magnitude = ((uint64_t)(MIN(field, 2 * bias(precision) + 1) - 1) << width) +
                         round_significand(env->rounding, negative, significand, width);
    if (magnitude >= infinity(precision)) {
        env->flags |= FLAG_OVERFLOW | FLAG_INEXACT;
        magnitude = infinity(precision) - !rounds_up(env->rounding, negative, 0, UINT64_MAX);
    }
    return with_sign(precision, negative, magnitude);
}

static uint64_t pack_term(struct float_env *env, enum precision precision, struct term term) {
    uint64_t high = (uint64_t)(term.significand >> 64);
    int zeros = high ? __builtin_clzll(high) : 64 + __builtin_clzll((uint64_t)term.significand);
    return pack(env, precision, term.negative, term.exponent + 2 - zeros,
                (uint64_t)shift_sticky(term.significand << zeros, 64));
}

static uint64_t nan_result(struct float_env *env, enum precision precision, bool invalid) {
    if (invalid)
        env->flags |= FLAG_INVALID;
    return float_canonical_nan(precision);
}

static bool either_signals(struct number a, struct number b) {
    return a.category == SIGNALING_NAN || b.category == SIGNALING_NAN;
}

static struct term as_term(struct number number) {
    return (struct term){number.negative, number.exponent, (wide)number.significand << 62};
}

/* The low bits of a significand are zero, so nothing is lost. */
static struct term product(struct number a, struct number b) {
    return (struct term){a.negative != b.negative, a.exponent + b.exponent + 1,
                         (wide)a.significand * b.significand >> 2};
}

static uint64_t sum(struct float_env *env, enum precision precision, struct term a, struct term b) {
    if (!a.significand || (b.significand && a.exponent < b.exponent)) {
        struct term larger = b;
        b = a;
        a = larger;
    }
    wide aligned = b.significand ? shift_sticky(b.significand, a.exponent - b.exponent) : 0;
    bool opposite = a.negative != b.negative;
    if (!opposite) {
        a.significand += aligned;
    } else if (a.significand >= aligned) {
        a.significand -= aligned;
    } else {
        a.significand = aligned - a.significand;
        a.negative = b.negative;
    }
    if (!a.significand)
        return with_sign(precision, opposite ? env->rounding == RM_RDN : a.negative, 0);
    return pack_term(env, precision, a);
}

uint64_t float_add(struct float_env *env, enum precision precision, uint64_t a, uint64_t b) {
    struct number x = unpack(precision, a), y = unpack(precision, b);
    if (is_nan(x) || is_nan(y))
        return nan_result(env, precision, either_signals(x, y));
    if (x.category == INFINITE && y.category == INFINITE && x.negative != y.negative)
        return nan_result(env, precision, true);
    if (x.category == INFINITE || y.category == INFINITE)
        return x.category == INFINITE ? a : b;
    return sum(env, precision, as_term(x), as_term(y));
}

static bool is_zero_times_infinity(struct number a, struct number b) {
    return (a.category == ZERO && b.category == INFINITE) ||
           (a.category == INFINITE && b.category == ZERO);
}

uint64_t float_multiply(struct float_env *env, enum precision precision, uint64_t a, uint64_t b) {
    struct number x = unpack(precision, a), y = unpack(precision, b);
    if (is_nan(x) || is_nan(y) || is_zero_times_infinity(x, y))
        return nan_result(env, precision, either_signals(x, y) || is_zero_times_infinity(x, y));
    if (x.category == FINITE && y.category == FINITE)
        return pack_term(env, precision, product(x, y));
    bool zero = x.category == ZERO || y.category == ZERO;
    return with_sign(precision, x.negative != y.negative, zero ? 0 : infinity(precision));
}

uint64_t float_fused(struct float_env *env, enum precision precision, uint64_t a, uint64_t b,
                     uint64_t c) {
    struct number x = unpack(precision, a), y = unpack(precision, b), z = unpack(precision, c);
    /* Zero times infinity is invalid even when the addend is a quiet NaN. */
    bool invalid =
        either_signals(x, y) || z.category == SIGNALING_NAN || is_zero_times_infinity(x, y);
    if (invalid || is_nan(x) || is_nan(y) || is_nan(z))
        return nan_result(env, precision, invalid);
    if (x.category == INFINITE || y.category == INFINITE)
        return float_add(env, precision,
                         with_sign(precision, x.negative != y.negative, infinity(precision)), c);
    return z.category == INFINITE ? c : sum(env, precision, product(x, y), as_term(z));
}

uint64_t float_divide(struct float_env *env, enum precision precision, uint64_t a, uint64_t b) {
    struct number x = unpack(precision, a), y = unpack(precision, b);
    bool negative = x.negative != y.negative;
    if (is_nan(x) || is_nan(y))
        return nan_result(env, precision, either_signals(x, y));
    if (x.category == y.category && x.category != FINITE)
        return nan_result(env, precision, true);
    if (x.category == FINITE && y.category == ZERO)
        env->flags |= FLAG_DIVIDE_BY_ZERO;
    if (x.category != FINITE || y.category != FINITE)
        return with_sign(precision, negative,
                         x.category == INFINITE || y.category == ZERO ? infinity(precision) : 0);
    wide dividend = (wide)x.significand << 63;
    wide quotient = dividend / y.significand;
    quotient |= quotient * y.significand != dividend;
    return pack_term(env, precision,
                     (struct term){negative, x.exponent - y.exponent + 62, quotient});
}

/* The floor of the root of a value of at least 2^124 and below 2^126, by Newton's method. */
static uint64_t integer_root(wide value) {
    uint64_t root = UINT64_C(1) << 63;
    for (;;) {
        uint64_t next = (uint64_t)((root + value / root) / 2);
        if (next >= root)
            return root;
        root = next;
    }
}

uint64_t float_sqrt(struct float_env *env, enum precision precision, uint64_t a) {
    struct number x = unpack(precision, a);
    if (is_nan(x) || (x.negative && x.category != ZERO))
        return nan_result(env, precision, x.category != QUIET_NAN);
    if (x.category != FINITE)
        return a;
    int odd = x.exponent & 1;
    wide square = (wide)x.significand << (61 + odd);
    uint64_t root = integer_root(square);
    return pack(env, precision, false, (x.exponent - odd) / 2,
                root << 1 | ((wide)root * root != square));
}

/* Orders numbers as integers, with -0 just below +0. */
static int64_t rank(enum precision precision, uint64_t value) {
    int64_t magnitude = (int64_t)(value & (float_sign_bit(precision) - 1));
    return value & float_sign_bit(precision) ? -magnitude - 1 : magnitude;
}

enum float_order float_compare(struct float_env *env, enum precision precision, uint64_t a,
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
    return pack(env, to, x.negative, x.exponent, x.significand);
}

uint64_t float_from_integer(struct float_env *env, enum precision precision, int64_t value) {
    uint64_t magnitude = value < 0 ? -(uint64_t)value : (uint64_t)value;
    return value ? pack_term(env, precision, (struct term){value < 0, 125, magnitude}) : 0;
}

uint32_t float_to_integer(struct float_env *env, enum precision precision, uint64_t a,
                          bool is_signed) {
    struct number x = unpack(precision, a);
    bool negative = x.negative && !is_nan(x);
    uint32_t limit =
        negative ? (is_signed ? UINT32_C(0x80000000) : 0) : (is_signed ? INT32_MAX : UINT32_MAX);
    if (x.category == ZERO)
        return 0;
    if (x.category == FINITE && x.exponent < 32) {
        wide fixed_point = shift_sticky((wide)x.significand << 64, 63 - x.exponent);
        uint64_t whole = (uint64_t)(fixed_point >> 64), rest = (uint64_t)fixed_point;
        whole += rounds_up(env->rounding, negative, whole, rest);
        if (whole <= limit) {
            env->flags |= rest ? FLAG_INEXACT : 0U;
            return (uint32_t)(negative ? -whole : whole);
        }
    }
    env->flags |= FLAG_INVALID;
    return limit;
}
