#include "core/support/spelling.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

#include "core/support/macros.h"

enum { MAX_LENGTH = 63, MAX_EDITS = 3, LETTERS_PER_EDIT = 3 };

struct near_miss near_miss_for(const char *word, size_t length) {
    size_t edits = MAX(MIN(length / LETTERS_PER_EDIT, MAX_EDITS), 1);
    return (struct near_miss){word, length, NULL, edits + 1};
}

static bool same(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Only the last three rows of the usual table are kept. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length) {
    size_t rows[3][MAX_LENGTH + 1] = {{0}};
    for (size_t j = 0; j <= b_length; j++)
        rows[0][j] = j;
    for (size_t i = 1; i <= a_length; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3];
        const size_t *two_above = rows[(i + 1) % 3];
        row[0] = i;
        for (size_t j = 1; j <= b_length; j++) {
            size_t added_or_dropped = MIN(above[j], row[j - 1]) + 1;
            size_t replaced = above[j - 1] + !same(a[i - 1], b[j - 1]);
            row[j] = MIN(added_or_dropped, replaced);
            if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1]))
                row[j] = MIN(row[j], two_above[j - 2] + 1);
        }
    }
    return rows[a_length % 3][b_length];
}

void near_miss_consider(struct near_miss *search, const char *candidate) {
    size_t length = strlen(candidate);
    size_t longer = MAX(length, search->length);
    if (longer > MAX_LENGTH || longer - MIN(length, search->length) >= search->distance)
        return;
    size_t distance = edit_distance(search->word, search->length, candidate, length);
    /* A word that shares nothing with the candidate is no misspelling of it. */
    if (distance < search->distance && distance < longer) {
        search->best = candidate;
        search->distance = distance;
    }
}
