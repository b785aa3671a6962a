/* Within a basic block, a guest register that is busy for a while borrows a host register: an empty
 * one, or the one whose guest can best do without it. The loop's placement holds again at every
 * label. */
#include "core/engine/x86/translate.h"

enum { LOOKAHEAD = 64 };

/* What the next nodes of the block do. */
struct outlook {
    int length;
    int first_use[REG_COUNT]; /* offset, or `length` */
    uint32_t read_first, written;
    int saving[LOOKAHEAD +
               1]; /* in loads and stores, if the borrower is resident for this many nodes */
};

static bool is_pinned(const struct translation *t, unsigned number) {
    return number != REG_ZERO && placement_slot(t->node->placement, number) < SLOT_COUNT;
}

static void look_ahead(const struct translation *t, unsigned borrower, struct outlook *outlook) {
    uint32_t bit = 1U << borrower, used = 0;
    /* A pinned register has to be loaded by the end of the block anyway, and need not be stored. */
    int price = !is_pinned(t, borrower);
    outlook->length = MIN(t->node->block_end - t->index + 1, LOOKAHEAD);
    outlook->read_first = outlook->written = 0;
    outlook->saving[0] = t->node->reads & bit ? -price : 0;
    for (unsigned number = 0; number < REG_COUNT; number++)
        outlook->first_use[number] = outlook->length;
    for (int i = 0; i < outlook->length; i++) {
        const struct node *node = t->node + i;
        /* Reading back what was just stored is slow as well as needless. */
        int of_read = node->reads & bit ? (outlook->written & bit ? 2 : 1) : 0;
        int of_write = node->writes & bit ? (outlook->written & bit ? 1 : 1 - price) : 0;
        outlook->saving[i + 1] = outlook->saving[i] + of_read + of_write;
        for (uint32_t fresh = (node->reads | node->writes) & ~used; fresh; fresh &= fresh - 1)
            outlook->first_use[__builtin_ctz(fresh)] = i;
        outlook->read_first |= node->reads & ~used;
        outlook->written |= node->writes;
        used |= node->reads | node->writes;
    }
}

static int eviction_cost(const struct translation *t, const struct outlook *outlook,
                         unsigned number) {
    bool pinned = is_pinned(t, number);
    bool is_used = outlook->first_use[number] < outlook->length;
    bool extra_store = (t->now.dirty >> number & 1) && (pinned || (outlook->written >> number & 1));
    bool extra_load = is_used ? outlook->read_first >> number & 1 : pinned;
    return number == REG_ZERO ? 0 : extra_store + extra_load;
}

/* SLOT_COUNT if none is worth it. */
static unsigned choose_slot(const struct translation *t, unsigned borrower) {
    struct outlook outlook;
    look_ahead(t, borrower, &outlook);
    unsigned best = SLOT_COUNT;
    int best_score = 0;
    for (unsigned slot = 0; slot < SLOT_COUNT; slot++) {
        unsigned resident = t->now.guests[slot];
        int free_for = outlook.first_use[resident];
        int gain = outlook.saving[free_for] - eviction_cost(t, &outlook, resident);
        int score = 4 * (gain * (LOOKAHEAD + 1) + free_for) +
                    2 * (t->node->placement->guests[slot] == borrower) + !resident;
        if (free_for > 0 && gain > 0 && score > best_score) {
            best = slot;
            best_score = score;
        }
    }
    return best;
}

static void borrow_for(struct translation *t, unsigned number) {
    unsigned slot =
        placement_slot(&t->now, number) == SLOT_COUNT ? choose_slot(t, number) : SLOT_COUNT;
    if (slot == SLOT_COUNT)
        return;
    bool is_read = t->node->reads >> number & 1;
    struct placement next = t->now;
    next.guests[slot] = is_read ? (uint8_t)number : REG_ZERO;
    next.dirty &= ~(1U << number);
    placement_change(t->out, &t->now, &next);
    t->now = next;
    t->now.guests[slot] = (uint8_t)number;
    if (!is_read)
        t->unwritten_slot = slot;
}

void borrow_registers(struct translation *t) {
    for (uint32_t reads = t->node->reads; reads; reads &= reads - 1)
        borrow_for(t, (unsigned)__builtin_ctz(reads));
    if (t->node->writes)
        borrow_for(t, (unsigned)__builtin_ctz(t->node->writes));
}

struct placement settled_placement(const struct translation *t) {
    struct placement placement = t->now;
    if (t->unwritten_slot < SLOT_COUNT)
        placement.guests[t->unwritten_slot] = REG_ZERO;
    return placement;
}

void store_borrowed(struct translation *t) {
    struct placement next = t->now;
    next.dirty &= t->node->placement->dirty;
    placement_change(t->out, &t->now, &next);
    t->now = next;
}

/* What was borrowed in an empty slot stays there, for the path that falls through. */
void return_borrowed(struct translation *t) {
    const struct placement *pinned = t->node->placement;
    struct placement next = {.dirty = 0};
    for (unsigned slot = 0; slot < SLOT_COUNT; slot++) {
        unsigned resident = t->now.guests[slot];
        next.guests[slot] =
            (uint8_t)(pinned->guests[slot] || is_pinned(t, resident) ? pinned->guests[slot]
                                                                     : resident);
        next.dirty |= t->now.dirty & 1U << resident;
    }
    placement_change(t->out, &t->now, &next);
    t->now = next;
}
