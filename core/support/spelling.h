/* Finding what a misspelt word was meant to be. */
#ifndef CORE_SUPPORT_SPELLING_H
#define CORE_SUPPORT_SPELLING_H

#include <stddef.h>

struct near_miss {
    const char *word; /* need not end in a NUL */
    size_t length;
    const char *best; /* NULL until a candidate is close enough to suggest */
    size_t distance;  /* a better candidate needs fewer edits than this */
};

struct near_miss near_miss_for(const char *word, size_t length);

/* An edit is a letter added, dropped, replaced or swapped with the next; case does not count. The
 * first of equally close candidates wins. `candidate` must outlive the search. */
void near_miss_consider(struct near_miss *search, const char *candidate);

#endif
