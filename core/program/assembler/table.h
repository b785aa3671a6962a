/* Names, and hash tables keyed by them. A zeroed table is empty and ready to use. */
#ifndef CORE_PROGRAM_ASSEMBLER_TABLE_H
#define CORE_PROGRAM_ASSEMBLER_TABLE_H

#include <string.h>
#include <strings.h>

#include "core/program/assembler/pool.h"

/* Text that lives as long as the run, and need not end in a NUL. */
struct name {
    const char *start;
    size_t length;
};

/* The arguments for "%.*s" in a message. */
#define SHOW(name) (int)MIN((name).length, 100), (name).start

static inline struct name name_of(const char *text) {
    return (struct name){text, strlen(text)};
}

static inline bool name_equals(struct name a, struct name b) {
    return a.length == b.length && memcmp(a.start, b.start, a.length) == 0;
}

/* These two ignore letter case. */
static inline bool name_starts(struct name name, const char *prefix) {
    return name.length >= strlen(prefix) && strncasecmp(name.start, prefix, strlen(prefix)) == 0;
}

static inline bool name_is(struct name name, const char *text) {
    return name.length == strlen(text) && name_starts(name, text);
}

/* Whether it is one of some words that are separated by spaces, in any letter case. */
bool name_among(struct name name, const char *words);

struct table_entry {
    struct name name; /* starts at NULL in a free slot */
    void *value;
    uint32_t hash;
};

struct table {
    struct table_entry *entries;
    size_t capacity, count;
    bool ignores_case;
};

/* NULL if absent. */
void *table_get(const struct table *table, struct name name);
/* Where the name's value is kept, until the next insertion. A new one is NULL. */
void **table_slot(struct assembly *as, struct table *table, struct name name);

/* "; did you mean 'x'?" for the nearest name whose value is `eligible` (which may be NULL), or ""
 * if none is near. */
const char *table_suggest(struct assembly *as, const struct table *table, struct name name,
                          bool (*eligible)(const void *value));

#endif
