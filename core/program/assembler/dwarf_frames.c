/* Call-frame information: as the .cfi directives give it, and elsewhere as flow.c found it. */
#include "core/program/assembler/cfi.h"
#include "core/program/assembler/dwarf.h"
#include "core/program/assembler/flow.h"

enum { MAX_SHORT_ADVANCE = 63, STACK_ALIGNMENT = 16 };

struct entry {
    struct assembly *as;
    struct bytes *out;
    size_t start;
    uint32_t address; /* that the instructions so far describe */
};

/* How to find the caller. */
struct rules {
    int32_t base, offset;
    int32_t holder; /* of the return address when it has no slot; 0 if it is lost */
    int32_t slots[FRAME_SLOTS];
};

static void end_entry(struct entry *entry) {
    bytes_fill(entry->as, entry->out, DW_CFA_nop, -(entry->out->count - entry->start) % 4);
    dwarf_end_length(entry->out, entry->start);
}

static struct entry write_common_entry(struct assembly *as) {
    static const uint8_t version_and_code_alignment[] = {1, '\0', 1};
    struct bytes *out = dwarf_section(as, ".debug_frame");
    struct entry common = {as, out, dwarf_begin_length(as, out), 0};
    bytes_number(as, out, DW_CIE_ID_32, 4);
    bytes_append(as, out, version_and_code_alignment, sizeof version_and_code_alignment);
    bytes_sleb(as, out, CFI_DATA_ALIGNMENT);
    bytes_number(as, out, REG_RA, 1);
    cfi_put_frame(as, out, REG_SP, 0);
    end_entry(&common);
    return common;
}

static struct entry begin_entry(struct entry common, uint32_t begin, uint32_t end) {
    struct entry entry = {common.as, common.out, dwarf_begin_length(common.as, common.out), begin};
    bytes_number(entry.as, entry.out, common.start, 4);
    bytes_number(entry.as, entry.out, begin, ADDRESS_SIZE);
    bytes_number(entry.as, entry.out, end - begin, ADDRESS_SIZE);
    return entry;
}

static void advance_to(struct entry *entry, uint32_t address) {
    uint32_t distance = address - entry->address;
    if (distance > MAX_SHORT_ADVANCE) {
        bytes_number(entry->as, entry->out, DW_CFA_advance_loc4, 1);
        bytes_number(entry->as, entry->out, distance, 4);
    } else if (distance) {
        bytes_number(entry->as, entry->out, DW_CFA_advance_loc | distance, 1);
    }
    entry->address = address;
}

static void write_given(struct entry common, const struct procedure *procedure) {
    struct assembly *as = common.as;
    const struct cfi_step *last = &as->cfi_steps.items[procedure->last_step];
    struct entry entry =
        begin_entry(common, place_address(procedure->begin), place_address(last->place));
    for (const struct cfi_step *step = &as->cfi_steps.items[procedure->first_step]; step < last;
         step++) {
        advance_to(&entry, place_address(step->place));
        bytes_append(as, entry.out, as->cfi_bytes.items + step->start, step[1].start - step->start);
    }
    end_entry(&entry);
}

/* A call's return address points into the row that made it, so a row that overwrites the return
 * address must count as having lost it. */
static struct rules rules_for(const struct frame *frame, uint32_t holders) {
    bool by_fp = frame->sp == FRAME_UNKNOWN && frame->fp != FRAME_UNKNOWN;
    int32_t position = by_fp ? frame->fp : frame->sp;
    struct rules rules = {.base = by_fp ? REG_S0 : REG_SP,
                          .offset = position == FRAME_UNKNOWN ? 0 : -position};
    for (unsigned i = 0; i < FRAME_SLOTS; i++)
        rules.slots[i] = position == FRAME_UNKNOWN ? FRAME_UNKNOWN : frame->slots[i];
    if (rules.slots[0] == FRAME_UNKNOWN && holders)
        rules.holder = __builtin_ctz(holders);
    /* LLDB steps over a call only if the caller's frame lies above the callee's. A frame that has
     * no caller may be said to be anywhere. */
    if (rules.slots[0] == FRAME_UNKNOWN && !holders && rules.offset <= INT32_MAX - STACK_ALIGNMENT)
        rules.offset += STACK_ALIGNMENT;
    return rules;
}

static void write_changes(struct entry *entry, const struct rules *old, const struct rules *rules) {
    struct assembly *as = entry->as;
    if (rules->base != old->base || rules->offset != old->offset)
        cfi_put_frame(as, entry->out, (uint64_t)rules->base, rules->offset);
    for (unsigned i = 0; i < FRAME_SLOTS; i++) {
        if (rules->slots[i] == old->slots[i] && (i > 0 || rules->holder == old->holder))
            continue;
        if (rules->slots[i] != FRAME_UNKNOWN) {
            cfi_put_saved(as, entry->out, frame_registers[i], rules->slots[i]);
        } else if (i > 0 || rules->holder == REG_RA) {
            cfi_put(as, entry->out, DW_CFA_same_value, frame_registers[i]);
        } else if (rules->holder == 0) {
            cfi_put(as, entry->out, DW_CFA_undefined, REG_RA);
        } else {
            cfi_put(as, entry->out, DW_CFA_register, REG_RA);
            bytes_uleb(as, entry->out, (uint64_t)rules->holder);
        }
    }
}

static void write_found(struct entry common, const struct flow *flow, size_t first, size_t end) {
    const struct node *nodes = flow->nodes;
    struct entry entry = begin_entry(common, nodes[first].address, nodes[end].address);
    struct frame on_entry = frame_on_entry(REG_RA);
    struct rules old = rules_for(&on_entry, on_entry.holders);
    for (size_t i = first; i < end; i++) {
        if (i > first && nodes[i].frame == nodes[i - 1].frame &&
            nodes[i].holders == nodes[i - 1].holders)
            continue;
        /* In a trap handler, ra belongs to the code that was interrupted. */
        bool has_caller = !nodes[nodes[i].owner].handles_traps;
        struct frame frame = flow->frames.items[nodes[i].frame];
        frame.slots[0] = has_caller ? frame.slots[0] : FRAME_UNKNOWN;
        struct rules rules = rules_for(&frame, has_caller ? nodes[i].holders : 0);
        if (memcmp(&rules, &old, sizeof rules) == 0)
            continue;
        advance_to(&entry, nodes[i].address);
        write_changes(&entry, &old, &rules);
        old = rules;
    }
    end_entry(&entry);
}

static void write_piece(struct entry common, const struct piece *piece) {
    const struct row *rows = piece->rows.items;
    for (size_t first = 0, end; first < piece->rows.count; first = end) {
        for (end = first + 1; end < piece->rows.count && !piece->flow->nodes[end].starts_range &&
                              rows[end].has_cfi == rows[first].has_cfi;)
            end++;
        if (!rows[first].has_cfi)
            write_found(common, piece->flow, first, end);
    }
}

static void write_caller(struct entry common) {
    uint32_t address = dwarf_caller_address(common.as);
    struct entry entry = begin_entry(common, address, address + CALLER_SIZE);
    cfi_put(entry.as, entry.out, DW_CFA_undefined, REG_RA);
    end_entry(&entry);
}

void dwarf_write_frames(struct assembly *as) {
    struct entry common = write_common_entry(as);
    write_caller(common);
    for (size_t i = 0; i < as->procedures.count; i++)
        write_given(common, &as->procedures.items[i]);
    for (size_t i = 0; i < as->units.count; i++) {
        for (size_t j = 0; j < as->units.items[i]->pieces.count; j++)
            write_piece(common, as->units.items[i]->pieces.items[j]);
    }
}
