/* Chooses host registers by use. Each loop starts from the placement around it, and trades a
 * register for a busier one where the loads and stores saved outweigh those spent on its edges. */
#include "core/engine/x86/region.h"

enum {
    ITERATIONS = 8,   /* the guess for any loop */
    DEEPEST_LOOP = 6, /* that is weighed as deeper than its parent */
    /* What a register costs in each block that uses it, if it is not pinned. Later uses in the
     * block are cheap, since it can borrow a host register. */
    COST_OF_A_LOAD = 6,
    COST_OF_A_STORE = 4,
    COST_OF_A_LATER_USE = 1,
    /* A store and a load on the way in, and again on the way out. */
    COST_OF_A_CROSSING = 16,
    MOST_EMPTY_SLOTS = 3,
};

struct usage {
    uint64_t uses[REG_COUNT];
    uint64_t reuses[REG_COUNT]; /* reads of what the same block has already touched */
    uint64_t calls;             /* each goes through the home placement */
    uint32_t written;
};

static void add_to_each(uint64_t counts[REG_COUNT], uint32_t registers, uint64_t amount) {
    for (; registers; registers &= registers - 1)
        counts[__builtin_ctz(registers)] += amount;
}

static void count_node(const struct node *node, uint64_t weight, struct usage *usage) {
    usage->written |= node->writes;
    add_to_each(usage->uses, node->exposed, weight * COST_OF_A_LOAD);
    add_to_each(usage->uses, node->reads & ~node->exposed, weight * COST_OF_A_LATER_USE);
    add_to_each(usage->reuses, node->reads & ~node->exposed, weight);
    if (is_call(node->insn) || isa_rows[node->insn.op].extension == EXT_A)
        usage->calls += weight;
    else
        add_to_each(usage->uses, node->first_writes, weight * COST_OF_A_STORE);
}

/* Loops that start before `inner_from` are not inside this one. */
/* NOLINTNEXTLINE(misc-no-recursion): no deeper than DEEPEST_LOOP */
static void count_uses(const struct region *region, int first, int last, int inner_from, int depth,
                       uint64_t weight, struct usage *usage) {
    for (int i = first; i <= last; i++) {
        if (i >= inner_from && region->nodes[i].loop_end >= 0 && depth < DEEPEST_LOOP) {
            int end = region_loop_end(region, i, last);
            count_uses(region, i, end, i + 1, depth + 1, weight * ITERATIONS, usage);
            i = end;
        } else {
            count_node(&region->nodes[i], weight, usage);
        }
    }
}

static uint64_t worth(const struct usage *usage, unsigned guest, unsigned slot) {
    bool at_home = home_placement.guests[slot] == guest;
    return usage->uses[guest] + (at_home ? usage->calls * COST_OF_A_CROSSING : 0);
}

static bool make_best_trade(struct placement *placement, const struct usage *usage,
                            uint64_t threshold) {
    uint64_t best_gain = threshold;
    unsigned best_guest = REG_ZERO, best_slot = 0;
    for (unsigned guest = 1; guest < REG_COUNT; guest++) {
        if (!usage->uses[guest] || placement_slot(placement, guest) < SLOT_COUNT)
            continue;
        for (unsigned slot = 0; slot < SLOT_COUNT; slot++) {
            uint64_t old = worth(usage, placement->guests[slot], slot);
            if (worth(usage, guest, slot) > old + best_gain) {
                best_gain = worth(usage, guest, slot) - old;
                best_guest = guest;
                best_slot = slot;
            }
        }
    }
    if (best_guest != REG_ZERO)
        placement->guests[best_slot] = (uint8_t)best_guest;
    return best_guest != REG_ZERO;
}

/* Leaves the least useful slots empty, where the registers that are not pinned need some to borrow.
 */
static void make_room_to_borrow(struct placement *placement, const struct usage *usage) {
    uint64_t demand = 0;
    for (unsigned guest = 1; guest < REG_COUNT; guest++)
        demand += placement_slot(placement, guest) == SLOT_COUNT
                      ? usage->reuses[guest] * COST_OF_A_STORE
                      : 0;
    uint32_t empty = 0;
    for (int count = 0; count < MOST_EMPTY_SLOTS; count++, demand /= 3) {
        unsigned weakest = SLOT_COUNT;
        uint64_t least = demand;
        for (unsigned slot = 0; slot < SLOT_COUNT; slot++) {
            uint64_t value = worth(usage, placement->guests[slot], slot) + COST_OF_A_CROSSING;
            if (!(empty >> slot & 1) && value < least) {
                weakest = slot;
                least = value;
            }
        }
        if (weakest == SLOT_COUNT)
            return;
        placement->guests[weakest] = REG_ZERO;
        empty |= 1U << weakest;
    }
}

static const struct placement *choose(struct region *region, const struct placement *around,
                                      const struct usage *usage) {
    if (region->placement_count == (int)COUNT(region->placements))
        return NULL;
    struct placement *placement = &region->placements[region->placement_count++];
    *placement = *around;
    while (make_best_trade(placement, usage, COST_OF_A_CROSSING)) {
    }
    make_room_to_borrow(placement, usage);
    placement->dirty = 0;
    for (unsigned slot = 0; slot < SLOT_COUNT; slot++) {
        unsigned guest = placement->guests[slot];
        bool comes_dirty =
            (around->dirty >> guest & 1) && placement_slot(around, guest) < SLOT_COUNT;
        bool returns_dirty = usage->calls && placement_slot(&home_placement, guest) < SLOT_COUNT;
        if (guest != REG_ZERO && ((usage->written >> guest & 1) || comes_dirty || returns_dirty))
            placement->dirty |= 1U << guest;
    }
    return placement;
}

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than DEEPEST_LOOP */
static void allocate(struct region *region, int first, int last, int depth,
                     const struct placement *around) {
    struct usage usage = {0};
    int inner_from = depth == 0 ? first : first + 1;
    count_uses(region, first, last, inner_from, depth, depth == 0 ? 1 : ITERATIONS, &usage);
    const struct placement *placement = choose(region, around, &usage);
    if (!placement)
        placement = around;
    for (int i = first; i <= last; i++) {
        if (i >= inner_from && region->nodes[i].loop_end >= 0 && depth < DEEPEST_LOOP) {
            int end = region_loop_end(region, i, last);
            allocate(region, i, end, depth + 1, placement);
            i = end;
        } else {
            region->nodes[i].placement = placement;
        }
    }
}

void region_allocate(struct region *region) {
    region->placement_count = 0;
    allocate(region, 0, region->count - 1, 0, &home_placement);
}
