#include "core/program/assembler/table.h"

#include <ctype.h>

#include "core/program/assembler/assembly.h"

/* A suggestion searches a whole table, so a flood of errors gets none. */
enum { MAX_SUGGESTED_LENGTH = 40, MAX_NAMES_COMPARED = 2000000 };

bool name_among(struct name name, const char *words) {
    for (; *words; words += strspn(words, " ")) {
        size_t length = strcspn(words, " ");
        if (length == name.length && strncasecmp(words, name.start, length) == 0)
            return true;
        words += length;
    }
    return false;
}

static uint32_t hash_of(const struct table *table, struct name name) {
    uint32_t hash = 2166136261U, fold = table->ignores_case ? 'a' - 'A' : 0;
    for (size_t i = 0; i < name.length; i++)
        hash = (hash ^ ((uint8_t)name.start[i] | fold)) * 16777619U;
    return hash ^ hash >> 15;
}

static bool same_name(const struct table *table, struct name a, struct name b) {
    return name_equals(a, b) || (table->ignores_case && a.length == b.length &&
                                 strncasecmp(a.start, b.start, a.length) == 0);
}

static struct table_entry *probe(const struct table *table, struct name name, uint32_t hash) {
    for (size_t i = hash;; i++) {
        struct table_entry *entry = &table->entries[i & (table->capacity - 1)];
        if (!entry->name.start || (entry->hash == hash && same_name(table, entry->name, name)))
            return entry;
    }
}

void *table_get(const struct table *table, struct name name) {
    return table->count ? probe(table, name, hash_of(table, name))->value : NULL;
}

static void grow(struct assembly *as, struct table *table) {
    struct table old = *table;
    table->capacity = MAX(32, 2 * old.capacity);
    table->entries = pool_allocate(as, table->capacity * sizeof *table->entries);
    for (size_t i = 0; i < old.capacity; i++) {
        if (old.entries[i].name.start)
            *probe(table, old.entries[i].name, old.entries[i].hash) = old.entries[i];
    }
}

void **table_slot(struct assembly *as, struct table *table, struct name name) {
    if (4 * table->count >= 3 * table->capacity)
        grow(as, table);
    uint32_t hash = hash_of(table, name);
    struct table_entry *entry = probe(table, name, hash);
    if (!entry->name.start) {
        *entry = (struct table_entry){.name = name, .hash = hash};
        table->count++;
    }
    return &entry->value;
}

static bool same_letter(struct name a, size_t i, struct name b, size_t j) {
    return tolower((uint8_t)a.start[i]) == tolower((uint8_t)b.start[j]);
}

/* Twice the number of insertions, deletions and replacements. Swapped neighbours, the likeliest
 * slip, count half, and letter case does not count. */
static size_t distance(struct name a, struct name b) {
    size_t rows[3][MAX_SUGGESTED_LENGTH + 1];
    for (size_t i = 0; i <= a.length; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];
        for (size_t j = 0; j <= b.length; j++) {
            if (i == 0 || j == 0) {
                row[j] = 2 * (i + j);
                continue;
            }
            size_t replaced = above[j - 1] + (same_letter(a, i - 1, b, j - 1) ? 0 : 2);
            row[j] = MIN(replaced, MIN(above[j], row[j - 1]) + 2);
            if (i > 1 && j > 1 && same_letter(a, i - 1, b, j - 2) &&
                same_letter(a, i - 2, b, j - 1))
                row[j] = MIN(row[j], two_above[j - 2] + 1);
        }
    }
    return rows[a.length % 3][b.length];
}

const char *table_suggest(struct assembly *as, const struct table *table, struct name name,
                          bool (*eligible)(const void *value)) {
    as->names_compared += table->count;
    if (name.length > MAX_SUGGESTED_LENGTH || as->names_compared > MAX_NAMES_COMPARED)
        return "";
    const struct table_entry *best = NULL;
    size_t best_distance = 2 * MIN((name.length + 1) / 3, 2) + 1;
    for (size_t i = 0; i < table->capacity; i++) {
        const struct table_entry *entry = &table->entries[i];
        size_t length = entry->name.length,
               gap = MAX(length, name.length) - MIN(length, name.length);
        if (!entry->value || length > MAX_SUGGESTED_LENGTH || 2 * gap >= best_distance ||
            (eligible && !eligible(entry->value)))
            continue;
        size_t apart = distance(name, entry->name);
        if (apart < best_distance) {
            best = entry;
            best_distance = apart;
        }
    }
    return best ? pool_printf(as, "; did you mean '%.*s'?", SHOW(best->name)) : "";
}
