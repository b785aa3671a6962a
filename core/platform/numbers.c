#include "core/platform/numbers.h"

#include <ctype.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/support/macros.h"

enum { MAX_DIGITS = 17 };

union single_bits {
    float value;
    uint32_t bits;
};

union double_bits {
    double value;
    uint64_t bits;
};

struct decimal {
    char digits[MAX_DIGITS + 1]; /* without zeroes at the end, but at least one digit */
    int count;
    int exponent; /* of the first digit */
};

static struct decimal shortest_decimal(double magnitude, enum precision precision) {
    char text[32];
    for (int decimals = 1; decimals < MAX_DIGITS; decimals++) {
        snprintf(text, sizeof text, "%.*e", decimals, magnitude);
        if ((precision == SINGLE ? strtof(text, NULL) : strtod(text, NULL)) == magnitude)
            break;
    }
    struct decimal decimal = {0};
    const char *next = text;
    for (; *next != 'e'; next++)
        if (isdigit((unsigned char)*next))
            decimal.digits[decimal.count++] = *next;
    while (decimal.count > 1 && decimal.digits[decimal.count - 1] == '0')
        decimal.digits[--decimal.count] = '\0';
    decimal.exponent = (int)strtol(next + 1, NULL, 10);
    return decimal;
}

/* Writes the digits with a point after the one for 10^0, and at least one on each side of it. */
static char *write_fixed(char *out, const struct decimal *decimal, int exponent) {
    int last = MIN(exponent - decimal->count + 1, -1);
    for (int power = MAX(exponent, 0); power >= last; power--) {
        int index = exponent - power;
        *out++ = (char)(index >= 0 && index < decimal->count ? decimal->digits[index] : '0');
        if (power == 0)
            *out++ = '.';
    }
    return out;
}

struct number_text number_format_float(uint64_t bits, enum precision precision) {
    double value = precision == SINGLE ? (union single_bits){.bits = (uint32_t)bits}.value
                                       : (union double_bits){.bits = bits}.value;
    if (isnan(value))
        return (struct number_text){"NaN"};
    if (isinf(value))
        return value < 0 ? (struct number_text){"-Infinity"} : (struct number_text){"Infinity"};
    struct number_text result = {""};
    char *out = result.text;
    if (signbit(value))
        *out++ = '-';
    struct decimal decimal = shortest_decimal(fabs(value), precision);
    bool scientific = decimal.exponent < -3 || decimal.exponent >= 7;
    out = write_fixed(out, &decimal, scientific ? 0 : decimal.exponent);
    if (scientific)
        snprintf(out, sizeof result.text - (size_t)(out - result.text), "E%d", decimal.exponent);
    return result;
}

static bool is_blank(const char *text) {
    return text[strspn(text, " \t\r\n")] == '\0';
}

bool number_parse_float(const char *text, enum precision precision, uint64_t *bits) {
    /* A program that embeds the machine may have set a locale with a decimal comma. */
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return false;
    char *end = NULL;
    if (precision == SINGLE)
        *bits = (union single_bits){.value = strtof_l(text, &end, plain)}.bits;
    else
        *bits = (union double_bits){.value = strtod_l(text, &end, plain)}.bits;
    freelocale(plain);
    return end != text && is_blank(end + (*end && strchr("fFdD", *end)));
}

bool number_parse_int(const char *text, int32_t *value) {
    char *end = NULL;
    long long number = strtoll(text, &end, 10);
    if (end == text || !is_blank(end) || number < INT32_MIN || number > INT32_MAX)
        return false;
    *value = (int32_t)number;
    return true;
}
