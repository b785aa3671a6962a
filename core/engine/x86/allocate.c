/* Chooses host registers by use. Each loop starts from the placement around it, and trades a
 * register for a busier one where the loads and stores saved outweigh those spent on its edges. */
#include "core/engine/x86/region.h"

enum {
    ITERATIONS = 8,   /* the guess for any loop */
    DEEPEST_LOOP = 6, /* that is weighed as deeper than its parent */
    /* A store and a load on the way in, and again on the way out. */
    COST_OF_A_CROSSING = 4,
};

struct usage {
    uint64_t uses[REG_COUNT];
    uint64_t calls; /* each goes through the home placement */
    uint32_t written;
};

/* The end of the loop that starts at `first`, with the loops that overlap it without nesting. */
static int loop_end(const struct region *region, int first, int limit) {
    int last = region->nodes[first].loop_end;
    for (int i = first; i <= last && i <= limit; i++)
        last = MAX(last, region->nodes[i].loop_end);
    return MIN(last, limit);
}

static void count_node(const struct node *node, uint64_t weight, struct usage *usage) {
    struct insn insn = node->insn;
    struct isa_shape shape = isa_op_shape((enum isa_op)insn.op);
    usage->uses[shape.rs1 == FIELD_X ? insn.rs1 : 0] += weight;
    usage->uses[shape.rs2 == FIELD_X ? insn.rs2 : 0] += weight;
    usage->uses[is_call(insn) ? 0 : written_register(insn)] += weight;
    usage->written |= 1U << written_register(insn);
    if (is_call(insn) || isa_rows[insn.op].extension == EXT_A)
        usage->calls += weight;
}

/* Loops that start before `inner_from` are not inside this one. */
/* NOLINTNEXTLINE(misc-no-recursion): no deeper than DEEPEST_LOOP */
static void count_uses(const struct region *region, int first, int last, int inner_from, int depth,
                       uint64_t weight, struct usage *usage) {
    for (int i = first; i <= last; i++) {
        if (i >= inner_from && region->nodes[i].loop_end >= 0 && depth < DEEPEST_LOOP) {
            int end = loop_end(region, i, last);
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

static const struct placement *choose(struct region *region, const struct placement *around,
                                      const struct usage *usage) {
    if (region->placement_count == (int)COUNT(region->placements))
        return NULL;
    struct placement *placement = &region->placements[region->placement_count++];
    *placement = *around;
    while (make_best_trade(placement, usage, COST_OF_A_CROSSING)) {
    }
    placement->dirty = usage->written;
    for (unsigned slot = 0; slot < SLOT_COUNT; slot++) {
        unsigned guest = placement->guests[slot];
        if (guest == home_placement.guests[slot] ||
            (guest == around->guests[slot] && (around->dirty >> guest & 1)))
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
            int end = loop_end(region, i, last);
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
