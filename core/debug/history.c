#include "core/debug/history.h"

#include <stdlib.h>

#include "core/support/reserve.h"

enum {
    /* With the allocator's overhead, and the slack of arrays that grow by doubling. */
    ENTRY_COST = 2 * sizeof(struct saved_page),
    COPY_COST = PAGE_REACH + 16,
    CHECKPOINT_COST = 2 * sizeof(struct checkpoint) + 8 * sizeof(struct saved_page) + 32,
    FRAGMENTATION_SHARE = 32, /* of the limit is left for the holes in the allocator's heap */
    /* The gap that thinning leaves is at most this fraction of its distance from the present, which
     * bounds the replay that going back by any distance costs, while memory allows. */
    AGE_PER_GAP = 3,
    /* A page that is new to the process costs a fault, which is many times the copy. So a run
     * earns its memory: this much at the start, and a byte for so many steps. */
    FIRST_ALLOWANCE = 4 << 20,
    STEPS_PER_BYTE = 256,
    NEGLIGIBLE_SHARE = 32, /* of history, which is not worth a longer replay */
};

bool history_init(struct history *history, uint64_t limit, size_t state_size) {
    *history = (struct history){.limit = limit, .state_size = state_size};
    journal_init(&history->journal);
    history->scratch = reserve_zeroed(HISTORY_PAGE_COUNT);
    return history->scratch != NULL;
}

void history_release(struct history *history) {
    if (!history->scratch)
        return;
    history_drop_past(history);
    journal_drop_future(&history->journal);
    free(history->checkpoints.items);
    reserve_release(history->scratch, HISTORY_PAGE_COUNT);
}

static uint64_t page_cost(struct saved_page page) {
    return ENTRY_COST + (page.copy ? COPY_COST : 0U);
}

static void free_page(struct history *history, struct saved_page page) {
    history->bytes -= page_cost(page);
    free(page.copy);
}

static void free_pages(struct history *history, struct checkpoint *checkpoint) {
    for (size_t i = 0; i < checkpoint->pages.count; i++)
        free_page(history, checkpoint->pages.items[i]);
    free(checkpoint->pages.items);
    memset(&checkpoint->pages, 0, sizeof checkpoint->pages);
    checkpoint->copies = 0;
}

static void remove_checkpoint(struct history *history, size_t index) {
    struct checkpoint *checkpoint = &history->checkpoints.items[index];
    free_pages(history, checkpoint);
    free(checkpoint->state);
    history->bytes -= CHECKPOINT_COST + history->state_size;
    memmove(checkpoint, checkpoint + 1,
            (--history->checkpoints.count - index) * sizeof *checkpoint);
}

void history_forget_pages(struct history *history) {
    free_pages(history, history_newest(history));
}

void history_drop_newest(struct history *history) {
    remove_checkpoint(history, history->checkpoints.count - 1);
}

void history_drop_past(struct history *history) {
    while (history->checkpoints.count)
        history_drop_newest(history);
    journal_drop_through(&history->journal, history->journal.cursor);
}

static void drop_oldest(struct history *history) {
    remove_checkpoint(history, 0);
    struct checkpoint *checkpoints = history->checkpoints.items;
    struct event *last = checkpoints[0].last_event;
    for (size_t i = 0; i < history->checkpoints.count && checkpoints[i].last_event == last; i++)
        checkpoints[i].last_event = &history->journal.head;
    journal_drop_through(&history->journal, last);
}

static void flag_pages(struct history *history, const struct checkpoint *checkpoint, uint8_t flag) {
    for (size_t i = 0; i < checkpoint->pages.count; i++)
        history->scratch[checkpoint->pages.items[i].number] = flag;
}

/* How many of a checkpoint's copies the one before it makes needless, if they are merged. */
static size_t shared_copies(struct history *history, size_t index) {
    const struct checkpoint *later = &history->checkpoints.items[index];
    size_t shared = 0;
    flag_pages(history, later - 1, 1);
    for (size_t i = 0; i < later->pages.count; i++)
        shared += later->pages.items[i].copy && history->scratch[later->pages.items[i].number];
    flag_pages(history, later - 1, 0);
    return shared;
}

static bool merge_into_previous(struct history *history, size_t index) {
    struct checkpoint *later = &history->checkpoints.items[index];
    struct checkpoint *earlier = later - 1;
    size_t most = earlier->pages.count + later->pages.count + 1;
    struct saved_page *pages = reallocarray(earlier->pages.items, most, sizeof *pages);
    if (!pages)
        return false;
    earlier->pages.items = pages;
    earlier->pages.capacity = most;
    flag_pages(history, earlier, 1);
    for (size_t i = 0; i < later->pages.count; i++) {
        struct saved_page page = later->pages.items[i];
        if (history->scratch[page.number]) {
            free_page(history, page);
        } else {
            pages[earlier->pages.count++] = page;
            earlier->copies += page.copy != NULL;
        }
    }
    flag_pages(history, earlier, 0);
    later->pages.count = 0;
    remove_checkpoint(history, index);
    return true;
}

/* The gap that removing a checkpoint would leave, over the distance of that gap from the present.
 */
static double removal_harm(const struct history *history, size_t index) {
    const struct checkpoint *checkpoint = &history->checkpoints.items[index];
    uint64_t age = history_newest(history)->step - checkpoint[1].step;
    return (double)(checkpoint[1].step - checkpoint[-1].step) / (double)(age + 1);
}

static bool merge_frees_much(struct history *history, size_t index) {
    return 4 * shared_copies(history, index) >= history->checkpoints.items[index].copies;
}

/* A merge that frees little only makes a large piece of history that must later go all at once. */
static bool merge_pays(struct history *history, size_t index) {
    const struct checkpoint *later = &history->checkpoints.items[index];
    bool small = (later->copies + later[-1].copies) * COPY_COST < history->limit / 8;
    return small || merge_frees_much(history, index);
}

static void thin(struct history *history) {
    for (size_t i = 1; i + 1 < history->checkpoints.count; i++) {
        if (removal_harm(history, i) * AGE_PER_GAP <= 1 && merge_pays(history, i))
            merge_into_previous(history, i);
    }
}

/* Among the checkpoints before index `end`, other than the first; 0 if there is none. */
static size_t least_useful(const struct history *history, size_t end) {
    size_t best = 0;
    for (size_t i = 1; i < end; i++) {
        if (!best || removal_harm(history, i) < removal_harm(history, best))
            best = i;
    }
    return best;
}

void history_economise(struct history *history) {
    while (history->checkpoints.count > 3) {
        uint64_t steps = history_newest(history)->step - history->checkpoints.items[0].step;
        if (history->bytes <= FIRST_ALLOWANCE + steps / STEPS_PER_BYTE)
            return;
        size_t best = least_useful(history, history->checkpoints.count - 2);
        uint64_t size = history->checkpoints.items[best].copies * COPY_COST;
        if (size < history->bytes / NEGLIGIBLE_SHARE || !merge_frees_much(history, best) ||
            !merge_into_previous(history, best))
            return;
    }
}

static bool merge_least_useful(struct history *history) {
    size_t best = least_useful(history, history->checkpoints.count - 1);
    /* No merge shortens the journal. */
    bool journal_is_the_cause = history->journal.bytes > history->bytes;
    return best && !journal_is_the_cause && merge_pays(history, best) &&
           merge_into_previous(history, best);
}

static bool make_room(struct history *history, uint64_t cost) {
    uint64_t usable = history->limit - history->limit / FRAGMENTATION_SHARE;
    while (history->bytes + history->journal.bytes + cost > usable) {
        if (history->checkpoints.count <= 1)
            return history->keep_newest;
        if (!merge_least_useful(history))
            drop_oldest(history);
    }
    return true;
}

void *history_add_checkpoint(struct history *history, uint64_t step) {
    uint64_t cost = CHECKPOINT_COST + history->state_size;
    if (!make_room(history, cost))
        history_drop_past(history);
    if (!make_room(history, cost))
        return NULL;
    struct checkpoint checkpoint = {
        .step = step, .last_event = history->journal.cursor, .state = malloc(history->state_size)};
    if (!checkpoint.state || !ARRAY_PUSH(&history->checkpoints, checkpoint)) {
        free(checkpoint.state);
        return NULL;
    }
    history->bytes += cost;
    thin(history);
    return checkpoint.state;
}

static bool is_zero(const uint8_t *bytes) {
    return bytes[0] == 0 && memcmp(bytes, bytes + 1, PAGE_REACH - 1) == 0;
}

static bool add_page(struct history *history, uint32_t number, const uint8_t *bytes) {
    if (!make_room(history, ENTRY_COST + (bytes ? COPY_COST : 0U)))
        return false;
    struct checkpoint *checkpoint = history_newest(history);
    struct saved_page page = {number, bytes ? malloc(PAGE_REACH) : NULL};
    if ((bytes && !page.copy) || !ARRAY_PUSH(&checkpoint->pages, page)) {
        free(page.copy);
        return false;
    }
    if (bytes)
        memcpy(page.copy, bytes, PAGE_REACH);
    checkpoint->copies += bytes != NULL;
    history->bytes += page_cost(page);
    return true;
}

void history_save_page(struct history *history, uint32_t number, const uint8_t *bytes) {
    if (history->checkpoints.count &&
        !add_page(history, number, bytes && !is_zero(bytes) ? bytes : NULL))
        history_drop_past(history);
}

void history_record(struct history *history, struct event event) {
    if (history->checkpoints.count && !(make_room(history, journal_cost(event.length)) &&
                                        journal_append(&history->journal, event)))
        history_drop_past(history);
}
