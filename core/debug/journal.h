/* The log of what a replay cannot work out for itself: the host's answers and a debugger's writes.
 */
#ifndef CORE_DEBUG_JOURNAL_H
#define CORE_DEBUG_JOURNAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum event_kind {
    EVENT_HOST_ANSWER, /* used by the step that starts at `step` */
    /* The others are applied on arriving at `step`. */
    EVENT_MEMORY_WRITE,
    EVENT_REGISTER_WRITE,
    EVENT_INSPECTOR_SWITCH,
};

struct event {
    struct event *next;
    uint64_t step;
    enum event_kind kind;
    uint32_t subject; /* the enum host_op, address or register number */
    int64_t value;    /* the result, or the new value */
    size_t length;
    const uint8_t *data; /* inside the same allocation, once the event is in a journal */
};

/* A list from the oldest event kept to the newest. It must stay where it was initialised. */
struct journal {
    struct event head;    /* stands for all the events that were dropped */
    struct event *cursor; /* the last one that has happened at the machine's position */
    uint64_t bytes;
};

void journal_init(struct journal *journal);

/* What an event with this much data adds to `bytes`. */
uint64_t journal_cost(size_t length);

/* Adds a copy after the cursor, which must be at the end, and moves the cursor onto it. */
bool journal_append(struct journal *journal, struct event event);

/* Drops `last` and all before it. Positions that named `last` must be changed to the head. */
void journal_drop_through(struct journal *journal, struct event *last);

/* Drops all after the cursor. */
void journal_drop_future(struct journal *journal);

#endif
