#include "core/engine/x86/region.h"

#include <stdlib.h>

struct search {
    struct region *region;
    const struct engine *engine;
    uint32_t window; /* its first address */
    int limit;
};

/* Index + 1 of the node at an address, or NULL outside the window. */
static int16_t *node_at(const struct search *search, uint32_t pc) {
    uint32_t offset = pc - search->window;
    bool inside = offset < REGION_WINDOW && (pc ^ search->window) <= INT32_MAX;
    return inside ? &search->region->node_at[offset / 2] : NULL;
}

static bool has_next(struct insn insn) {
    return isa_rows[insn.op].role != ROLE_JUMP || is_call(insn);
}

static bool has_target(struct insn insn) {
    return isa_rows[insn.op].role == ROLE_BRANCH || (insn.op == OP_JAL && !is_call(insn));
}

static uint32_t register_bit(uint8_t field, uint8_t number) {
    return field == FIELD_X && number != REG_ZERO ? 1U << number : 0;
}

void node_set_insn(struct node *node, struct insn insn) {
    struct isa_shape shape = isa_op_shape((enum isa_op)insn.op);
    node->insn = insn;
    node->reads = register_bit(shape.rs1, insn.rs1) | register_bit(shape.rs2, insn.rs2);
    node->writes = register_bit(shape.rd, insn.rd);
}

static bool include(struct search *search, uint32_t pc) {
    struct region *region = search->region;
    int16_t *known = node_at(search, pc);
    if (!known || *known || region->count == search->limit)
        return false;
    unsigned marks = search->engine->map->marks[pc];
    struct node node = {.pc = pc,
                        .loop_end = -1,
                        .inner_loop = -1,
                        .is_careful = marks & MARK_CAREFUL,
                        .hoists_in_vain = marks & MARK_UNHOISTED};
    if ((region->count > 0 && !(marks & MARK_SEEN)) ||
        !engine_decode(search->engine, pc, &node.insn))
        return false;
    node_set_insn(&node, node.insn);
    region->nodes[region->count++] = node;
    *known = (int16_t)region->count;
    return true;
}

static void include_straight_line(struct search *search, uint32_t pc) {
    while (include(search, pc)) {
        struct insn insn = search->region->nodes[search->region->count - 1].insn;
        if (!has_next(insn))
            break;
        pc += insn.length;
    }
}

static int successor(const struct search *search, uint32_t pc) {
    const int16_t *known = node_at(search, pc);
    if (known && *known)
        return *known - 1;
    return known && search->region->count < search->limit ? TO_OUTSIDE : TO_OTHER_REGION;
}

static int by_address(const void *a, const void *b) {
    return ((const struct node *)a)->pc < ((const struct node *)b)->pc ? -1 : 1;
}

static void connect(const struct search *search, int index) {
    struct node *nodes = search->region->nodes;
    struct node *node = &nodes[index];
    node->next =
        has_next(node->insn) ? successor(search, node->pc + node->insn.length) : TO_NOWHERE;
    node->target =
        has_target(node->insn) ? successor(search, node->pc + node->insn.imm) : TO_NOWHERE;
    /* Only a jump into the middle of an instruction puts another node in between. */
    if (node->next > index + 1)
        nodes[node->next].is_label = true;
    if (node->target >= 0)
        nodes[node->target].is_label = true;
    if (node->target >= 0 && node->target <= index)
        nodes[node->target].loop_end = index;
}

/* A branch that leaves the region does not end a block. */
static bool ends_block(const struct region *region, int index) {
    const struct node *node = &region->nodes[index];
    return node->next != index + 1 || node[1].is_label || node->target >= 0 || is_call(node->insn);
}

static void find_blocks(struct region *region) {
    for (int i = region->count; i-- > 0;)
        region->nodes[i].block_end = ends_block(region, i) ? i : region->nodes[i + 1].block_end;
}

static void find_first_uses(struct region *region) {
    uint32_t touched = 0, written = 0;
    for (int i = 0; i < region->count; i++) {
        struct node *node = &region->nodes[i];
        node->exposed = node->reads & ~touched;
        node->first_writes = node->writes & ~written;
        touched = node->block_end == i ? 0 : touched | node->reads | node->writes;
        written = node->block_end == i ? 0 : written | node->writes;
    }
}

static void find_inner_loops(struct region *region) {
    int head = -1;
    for (int i = 0; i < region->count; i++) {
        if (region->nodes[i].loop_end >= 0)
            head = i;
        for (int member = head; head >= 0 && region->nodes[head].loop_end == i && member <= i;
             member++)
            region->nodes[member].inner_loop = head;
    }
}

int region_loop_end(const struct region *region, int head, int limit) {
    int last = region->nodes[head].loop_end;
    for (int i = head; i <= last && i <= limit; i++)
        last = MAX(last, region->nodes[i].loop_end);
    return MIN(last, limit);
}

void region_discover(struct region *region, const struct engine *engine, uint32_t entry,
                     int limit) {
    /* Loads are tested differently in the two halves of memory, so a region stays in one. */
    struct search search = {region, engine, entry - MIN(entry & INT32_MAX, REGION_WINDOW / 2),
                            limit};
    region->count = 0;
    include_straight_line(&search, entry);
    for (int i = 0; i < region->count; i++) {
        if (has_target(region->nodes[i].insn))
            include_straight_line(&search, region->nodes[i].pc + region->nodes[i].insn.imm);
    }
    qsort(region->nodes, (size_t)region->count, sizeof *region->nodes, by_address);
    for (int i = 0; i < region->count; i++)
        *node_at(&search, region->nodes[i].pc) = (int16_t)(i + 1);
    for (int i = 0; i < region->count; i++)
        connect(&search, i);
    region->entry = successor(&search, entry);
    region->nodes[region->entry].is_label = true;
    find_blocks(region);
    region_fuse_idioms(region);
    find_first_uses(region);
    find_inner_loops(region);
    for (int i = 0; i < region->count; i++)
        *node_at(&search, region->nodes[i].pc) = 0;
}
