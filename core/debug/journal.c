#include "core/debug/journal.h"

#include <stdlib.h>
#include <string.h>

enum { ALLOCATOR_OVERHEAD = 24 };

void journal_init(struct journal *journal) {
    *journal = (struct journal){.cursor = &journal->head};
}

uint64_t journal_cost(size_t length) {
    return sizeof(struct event) + length + ALLOCATOR_OVERHEAD;
}

bool journal_append(struct journal *journal, struct event event) {
    struct event *copy = malloc(sizeof *copy + event.length);
    if (!copy)
        return false;
    *copy = event;
    copy->next = NULL;
    copy->data = (const uint8_t *)(copy + 1);
    if (event.length)
        memcpy(copy + 1, event.data, event.length);
    journal->cursor->next = copy;
    journal->cursor = copy;
    journal->bytes += journal_cost(event.length);
    return true;
}

static void drop_between(struct journal *journal, struct event *before, const struct event *after) {
    while (before->next != after) {
        struct event *event = before->next;
        before->next = event->next;
        journal->bytes -= journal_cost(event->length);
        free(event);
    }
}

void journal_drop_through(struct journal *journal, struct event *last) {
    if (journal->cursor == last)
        journal->cursor = &journal->head;
    drop_between(journal, &journal->head, last->next);
}

void journal_drop_future(struct journal *journal) {
    drop_between(journal, journal->cursor, NULL);
}
