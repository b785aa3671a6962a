/* Numbers as text, the way the teaching simulators write and read them, which is Java's. */
#ifndef CORE_PLATFORM_NUMBERS_H
#define CORE_PLATFORM_NUMBERS_H

#include "core/hart/softfloat.h"

struct number_text {
    char text[40];
};

/* The fewest digits that read back as the same value: 1.0, 0.001, 1.0E7, -Infinity. */
struct number_text number_format_float(uint64_t bits, enum precision precision);

/* Both take a whole text, with white space around it. */
bool number_parse_float(const char *text, enum precision precision, uint64_t *bits);
bool number_parse_int(const char *text, int32_t *value);

#endif
