/* Floating point against MPFR: every result and flag, in all five rounding modes. */
#include "tests/unit/support/unit.h"

#include <inttypes.h>
#include <math.h>
#include <mpfr.h>
#include <string.h>

#include "core/hart/softfloat.h"

enum { CASES = 6000, EXACT_ENOUGH = 256 };

enum operation { ADD, MULTIPLY, DIVIDE, SQRT, FUSED, CONVERT, FROM_INTEGER };

struct result {
    uint64_t bits;
    uint32_t flags;
};

struct trial {
    enum precision precision;
    enum isa_rounding rounding;
    uint64_t a, b, c;
};

static const struct { int digits, bias; } formats[] = {[SINGLE] = {24, 127}, [DOUBLE] = {53, 1023}};

static double as_double(enum precision precision, uint64_t bits) {
    union {
        uint64_t bits;
        float single;
        double value;
    } view = {bits};
    return precision == SINGLE ? view.single : view.value;
}

static uint64_t as_bits(enum precision precision, double value) {
    uint64_t bits = 0;
    if (precision == SINGLE)
        memcpy(&bits, &(float){(float)value}, sizeof(float));
    else
        memcpy(&bits, &value, sizeof value);
    return bits;
}

static bool is_signaling(enum precision precision, uint64_t bits) {
    return isnan(as_double(precision, bits)) && !(bits >> (formats[precision].digits - 2) & 1);
}

/* Runs of ones and zeros make ties and long carries; close exponents make cancellation. */
static uint64_t random_float(struct random *random, enum precision precision) {
    uint32_t width = (uint32_t)formats[precision].digits - 1;
    uint32_t bias = (uint32_t)formats[precision].bias;
    uint64_t run = (UINT64_MAX << random_below(random, width)) ^
                   (UINT64_MAX << random_below(random, width + 1));
    uint64_t noise = random_bits(random);
    uint64_t fractions[] = {0, UINT64_MAX, run, ~run, run ^ 1, noise, noise, noise & run};
    uint32_t near = random_below(random, 3);
    uint32_t fields[] = {0,
                         2 * bias + 1,
                         1 + near,
                         2 * bias - near,
                         bias - near,
                         bias + near,
                         bias + 30 + near,
                         bias / 2 + near,
                         bias - 127 + near, /* the edges of a single's range */
                         bias + 128 - near,
                         bias - width - near,
                         bias - 60 + random_below(random, 120),
                         random_below(random, 2 * bias)};
    return (random_below(random, 2) ? float_sign_bit(precision) : 0) |
           (uint64_t)fields[random_below(random, COUNT(fields))] << width |
           (fractions[random_below(random, COUNT(fractions))] & ((UINT64_C(1) << width) - 1));
}

/* Rounds to a multiple of 2^unit, and returns whether that changed the value. */
static bool round_to_unit(mpfr_t value, long unit, enum isa_rounding rounding) {
    static const mpfr_rnd_t modes[] = {MPFR_RNDN, MPFR_RNDZ, MPFR_RNDD, MPFR_RNDU};
    mpfr_mul_2si(value, value, -unit, MPFR_RNDZ);
    int change =
        rounding == RM_RMM ? mpfr_round(value, value) : mpfr_rint(value, value, modes[rounding]);
    mpfr_mul_2si(value, value, unit, MPFR_RNDZ);
    return change != 0;
}

static struct result round_to_format(mpfr_t value, struct trial trial) {
    long digits = formats[trial.precision].digits, bias = formats[trial.precision].bias;
    if (mpfr_nan_p(value))
        return (struct result){float_canonical_nan(trial.precision), 0};
    uint32_t flags = 0;
    if (mpfr_regular_p(value)) {
        MPFR_DECL_INIT(unbounded, EXACT_ENOUGH + 1);
        mpfr_set(unbounded, value, MPFR_RNDZ);
        round_to_unit(unbounded, mpfr_get_exp(value) - digits, trial.rounding);
        if (round_to_unit(value, MAX(mpfr_get_exp(value), 2 - bias) - digits, trial.rounding))
            flags = FLAG_INEXACT | (mpfr_get_exp(unbounded) < 2 - bias ? FLAG_UNDERFLOW : 0U);
        if (mpfr_get_exp(unbounded) > bias + 1) {
            bool negative = mpfr_signbit(value);
            bool inward =
                trial.rounding == RM_RTZ || trial.rounding == (negative ? RM_RUP : RM_RDN);
            uint64_t infinity = as_bits(trial.precision, negative ? -INFINITY : INFINITY);
            return (struct result){infinity - inward, FLAG_OVERFLOW | FLAG_INEXACT};
        }
    }
    return (struct result){as_bits(trial.precision, mpfr_get_d(value, MPFR_RNDZ)), flags};
}

static int compute(mpfr_t out, enum operation operation, const double in[3], mpfr_rnd_t mode) {
    MPFR_DECL_INIT(a, 53);
    MPFR_DECL_INIT(b, 53);
    MPFR_DECL_INIT(c, 53);
    mpfr_set_d(a, in[0], mode);
    mpfr_set_d(b, in[1], mode);
    mpfr_set_d(c, in[2], mode);
    mpfr_clear_flags();
    switch (operation) {
    case ADD:
        return mpfr_add(out, a, b, mode);
    case MULTIPLY:
        return mpfr_mul(out, a, b, mode);
    case DIVIDE:
        return mpfr_div(out, a, b, mode);
    case SQRT:
        return mpfr_sqrt(out, a, mode);
    case FUSED:
        return mpfr_fma(out, a, b, c, mode);
    default:
        return mpfr_set(out, a, mode);
    }
}

static enum precision source_of(enum operation operation, enum precision precision) {
    return operation != CONVERT ? precision : precision == SINGLE ? DOUBLE : SINGLE;
}

static struct result expected_result(enum operation operation, struct trial trial) {
    enum precision from = source_of(operation, trial.precision);
    double in[] = {operation == FROM_INTEGER ? (double)(int64_t)trial.a : as_double(from, trial.a),
                   as_double(from, trial.b), as_double(from, trial.c)};
    MPFR_DECL_INIT(truncated, EXACT_ENOUGH);
    MPFR_DECL_INIT(value, EXACT_ENOUGH + 1);
    int lost = compute(truncated, operation, in, MPFR_RNDZ);
    if (mpfr_zero_p(truncated) && trial.rounding == RM_RDN)
        compute(truncated, operation, in, MPFR_RNDD); /* for the sign */
    uint32_t flags = mpfr_divby0_p() ? FLAG_DIVIDE_BY_ZERO : 0;
    /* One more bit stands for all that were cut off, so rounding again is harmless. */
    mpfr_set(value, truncated, MPFR_RNDZ);
    if (lost)
        (lost < 0 ? mpfr_nextabove : mpfr_nextbelow)(value);

    bool from_nan = isnan(in[0]) || isnan(in[1]) || isnan(in[2]);
    bool zero_times_infinity = (in[0] == 0 && isinf(in[1])) || (isinf(in[0]) && in[1] == 0);
    if ((mpfr_nan_p(value) && !from_nan) || (operation == FUSED && zero_times_infinity) ||
        (operation != FROM_INTEGER && is_signaling(from, trial.a)) || is_signaling(from, trial.b) ||
        is_signaling(from, trial.c))
        flags |= FLAG_INVALID;
    struct result result = round_to_format(value, trial);
    result.flags |= flags;
    return result;
}

static uint64_t perform(struct float_env *env, enum operation operation, struct trial t) {
    switch (operation) {
    case ADD:
        return float_add(env, t.precision, t.a, t.b);
    case MULTIPLY:
        return float_multiply(env, t.precision, t.a, t.b);
    case DIVIDE:
        return float_divide(env, t.precision, t.a, t.b);
    case SQRT:
        return float_sqrt(env, t.precision, t.a);
    case FUSED:
        return float_fused(env, t.precision, t.a, t.b, t.c);
    case CONVERT:
        return float_convert(env, t.precision, source_of(operation, t.precision), t.a);
    default:
        return float_from_integer(env, t.precision, (int64_t)t.a);
    }
}

static void expect_same(struct trial trial, struct result expected, uint64_t bits, uint32_t flags) {
    if (expected.bits != bits || expected.flags != flags)
        fail_msg("precision %d, rounding %d, on %" PRIx64 " %" PRIx64 " %" PRIx64
                 ": expected %" PRIx64 " with flags %x, got %" PRIx64 " with %x",
                 trial.precision, trial.rounding, trial.a, trial.b, trial.c, expected.bits,
                 expected.flags, bits, flags);
}

static struct trial random_trial(struct random *random, enum operation operation) {
    struct trial trial = {.precision = random_below(random, 2) ? SINGLE : DOUBLE};
    trial.a = random_float(random, source_of(operation, trial.precision));
    if (operation == ADD || operation == MULTIPLY || operation == DIVIDE || operation == FUSED)
        trial.b = random_float(random, trial.precision);
    if (operation == FUSED) {
        double product = as_double(trial.precision, trial.a) * as_double(trial.precision, trial.b);
        trial.c = random_below(random, 3) ? random_float(random, trial.precision)
                                          : as_bits(trial.precision, -product);
    }
    if (operation == FROM_INTEGER)
        trial.a = (uint64_t)random_word(random) - (random_below(random, 2) ? 0 : 1U << 31);
    return trial;
}

/* Also checks that the cases raise every flag that the operation can. */
static void compare_with_mpfr(enum operation operation, uint32_t possible_flags) {
    struct random random = {operation};
    uint32_t raised = 0;
    for (int i = 0; i < CASES; i++) {
        struct trial trial = random_trial(&random, operation);
        for (trial.rounding = RM_RNE; trial.rounding <= RM_RMM; trial.rounding++) {
            struct float_env env = {trial.rounding, 0};
            uint64_t bits = perform(&env, operation, trial);
            expect_same(trial, expected_result(operation, trial), bits, env.flags);
            raised |= env.flags;
        }
    }
    assert_int_equal(raised, possible_flags);
}

enum { OUT_OF_RANGE = FLAG_INEXACT | FLAG_OVERFLOW | FLAG_UNDERFLOW };

// clang-format off
TEST(addition)       { compare_with_mpfr(ADD, FLAG_INVALID | FLAG_INEXACT | FLAG_OVERFLOW); }
TEST(multiplication) { compare_with_mpfr(MULTIPLY, FLAG_INVALID | OUT_OF_RANGE); }
TEST(division)       { compare_with_mpfr(DIVIDE, FLAG_INVALID | OUT_OF_RANGE | FLAG_DIVIDE_BY_ZERO); }
TEST(square_root)    { compare_with_mpfr(SQRT, FLAG_INVALID | FLAG_INEXACT); }
TEST(multiply_add)   { compare_with_mpfr(FUSED, FLAG_INVALID | OUT_OF_RANGE); }
TEST(conversion)     { compare_with_mpfr(CONVERT, FLAG_INVALID | OUT_OF_RANGE); }
TEST(from_integer)   { compare_with_mpfr(FROM_INTEGER, FLAG_INEXACT); }
// clang-format on

static struct result expected_integer(struct trial trial, bool is_signed) {
    long lowest = is_signed ? INT32_MIN : 0, highest = is_signed ? INT32_MAX : (long)UINT32_MAX;
    MPFR_DECL_INIT(value, 64);
    mpfr_set_d(value, as_double(trial.precision, trial.a), MPFR_RNDZ);
    bool inexact = round_to_unit(value, 0, trial.rounding);
    if (mpfr_nan_p(value) || mpfr_cmp_si(value, highest) > 0)
        return (struct result){(uint32_t)highest, FLAG_INVALID};
    if (mpfr_cmp_si(value, lowest) < 0)
        return (struct result){(uint32_t)lowest, FLAG_INVALID};
    return (struct result){(uint32_t)mpfr_get_si(value, MPFR_RNDZ), inexact ? FLAG_INEXACT : 0};
}

TEST(to_integer) {
    struct random random = {7};
    for (int i = 0; i < CASES; i++) {
        struct trial trial = random_trial(&random, SQRT);
        for (trial.rounding = RM_RNE; trial.rounding <= RM_RMM; trial.rounding++) {
            struct float_env env = {trial.rounding, 0};
            uint32_t integer = float_to_integer(&env, trial.precision, trial.a, i % 2);
            expect_same(trial, expected_integer(trial, i % 2), integer, env.flags);
        }
    }
}

TEST(comparisons_agree_with_the_host) {
    struct random random = {8};
    for (int i = 0; i < CASES; i++) {
        struct trial t = random_trial(&random, ADD);
        double a = as_double(t.precision, t.a), b = as_double(t.precision, t.b);
        bool signals = is_signaling(t.precision, t.a) || is_signaling(t.precision, t.b) ||
                       (i % 2 && isunordered(a, b));
        struct result expected = {a < b    ? FLOAT_LESS
                                  : a > b  ? FLOAT_GREATER
                                  : a == b ? FLOAT_EQUAL
                                           : FLOAT_UNORDERED,
                                  signals ? FLAG_INVALID : 0};
        struct float_env env = {RM_RNE, 0};
        enum float_order order = float_compare(&env, t.precision, t.a, t.b, i % 2);
        expect_same(t, expected, order, env.flags);
    }
}

TEST(minimum_and_maximum_prefer_numbers_and_order_the_zeros) {
    struct float_env env = {RM_RNE, 0};
    assert_int_equal(float_pick(&env, SINGLE, 0, 0x80000000, FLOAT_LESS), 0x80000000);
    assert_int_equal(float_pick(&env, SINGLE, 0x80000000, 0, FLOAT_GREATER), 0);
    assert_int_equal(float_pick(&env, SINGLE, 0x7fc00001, 0xbf800000, FLOAT_GREATER), 0xbf800000);
    assert_int_equal(float_pick(&env, SINGLE, 0x7fc00001, 0xffc00002, FLOAT_LESS), 0x7fc00000);
    assert_int_equal(env.flags, 0);
    assert_int_equal(float_pick(&env, SINGLE, 0x3f800000, 0x7f800001, FLOAT_LESS), 0x3f800000);
    assert_int_equal(env.flags, FLAG_INVALID);
}

TEST(each_class_has_its_bit) {
    const uint32_t members[] = {0xff800000, 0x80800000, 0x807fffff, 0x80000000, 0,
                                1,          0x7f7fffff, 0x7f800000, 0x7fbfffff, 0xffc00000};
    for (unsigned bit = 0; bit < COUNT(members); bit++)
        assert_int_equal(float_classify(SINGLE, members[bit]), 1U << bit);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(addition),
        cmocka_unit_test(multiplication),
        cmocka_unit_test(division),
        cmocka_unit_test(square_root),
        cmocka_unit_test(multiply_add),
        cmocka_unit_test(conversion),
        cmocka_unit_test(from_integer),
        cmocka_unit_test(to_integer),
        cmocka_unit_test(comparisons_agree_with_the_host),
        cmocka_unit_test(minimum_and_maximum_prefer_numbers_and_order_the_zeros),
        cmocka_unit_test(each_class_has_its_bit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
