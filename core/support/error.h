/* Why something failed, in a sentence for the user that names the cause and the remedy. */
#ifndef CORE_SUPPORT_ERROR_H
#define CORE_SUPPORT_ERROR_H

#include <stdbool.h>

#include "core/support/macros.h"

struct error {
    char message[512];
};

PRINTF_LIKE(2) void error_set(struct error *error, const char *format, ...);

/* Sets the message and yields false, for `return FAIL(error, ...)`. */
#define FAIL(error, ...) (error_set(error, __VA_ARGS__), false)

#endif
