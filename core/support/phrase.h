/* A short text that is passed by value, for putting sentences together without allocating. */
#ifndef CORE_SUPPORT_PHRASE_H
#define CORE_SUPPORT_PHRASE_H

#include "core/support/macros.h"

struct phrase {
    char text[256];
};

/* What does not fit is cut off. */
PRINTF_LIKE(1) struct phrase phrase(const char *format, ...);
PRINTF_LIKE(2) void phrase_append(struct phrase *phrase, const char *format, ...);

#endif
