/* Checkpoints within a memory budget. Each holds the state at its step, and the old contents of the
 * pages written between it and the next. Old ones are thinned, then dropped. */
#ifndef CORE_DEBUG_HISTORY_H
#define CORE_DEBUG_HISTORY_H

#include "core/debug/journal.h"
#include "core/engine/access_map.h"
#include "core/support/buffer.h"

/* Guest pages, then those of side memory. */
enum { SIDE_PAGE_COUNT = 1 << 18, HISTORY_PAGE_COUNT = PAGE_COUNT + SIDE_PAGE_COUNT };

struct saved_page {
    uint32_t number;
    uint8_t *copy; /* PAGE_REACH bytes, or NULL for zeros */
};

struct checkpoint {
    uint64_t step;
    struct event *last_event;
    void *state; /* state_size bytes of the owner's */
    /* Copies overlap by PAGE_SPILL, so they must be put back from the last to the first. */
    ARRAY(struct saved_page) pages;
    size_t copies;
};

/* With no checkpoint, nothing is being recorded. */
struct history {
    uint64_t limit;
    size_t state_size;
    uint64_t bytes;   /* without the journal's */
    bool keep_newest; /* go over the limit rather than drop the newest checkpoint */
    ARRAY(struct checkpoint) checkpoints;
    struct journal journal;
    uint8_t *scratch; /* a zeroed byte for each page */
};

bool history_init(struct history *history, uint64_t limit, size_t state_size);
void history_release(struct history *history);

static inline struct checkpoint *history_newest(const struct history *history) {
    size_t count = history->checkpoints.count;
    return count ? &history->checkpoints.items[count - 1] : NULL;
}

/* Returns the room for its state, or NULL if there is none. */
void *history_add_checkpoint(struct history *history, uint64_t step);

/* Thins further while the copies are many for the length of the run, so that their memory is used
 * again. It shortens nothing, and leaves the last two checkpoints alone. */
void history_economise(struct history *history);

/* These two drop the whole past, and so stop recording, if nothing less makes room. `bytes` is NULL
 * for a page known to be zero. */
void history_save_page(struct history *history, uint32_t number, const uint8_t *bytes);
void history_record(struct history *history, struct event event);

/* For going back: forgets the newest checkpoint's pages, once the caller has put them back. */
void history_forget_pages(struct history *history);
void history_drop_newest(struct history *history);

/* Drops every checkpoint, and the events that have happened. */
void history_drop_past(struct history *history);

#endif
