/* Writing the sections' final bytes, now that every address is known. */
#include <inttypes.h>
#include <stdlib.h>

#include "core/program/assembler/diagnostics.h"
#include "core/program/assembler/emit.h"
#include "core/program/assembler/encode.h"
#include "core/program/assembler/link.h"
#include "core/program/assembler/symbols.h"

/* Addresses wrap, so the short way round counts. */
static bool measure(struct assembly *as, const struct draft *draft, uint32_t from,
                    int64_t *distance) {
    int64_t target = 0;
    if (!value_resolve(as, draft->value, draft->where, &target) ||
        !encode_check_data(as, draft->where, target, 4))
        return false;
    *distance = (int32_t)((uint32_t)target - from);
    return true;
}

static void write_instruction(struct assembly *as, const struct draft *draft, int64_t value,
                              uint8_t *target) {
    uint32_t bits = 0;
    encode_instruction(as, draft, value, &bits);
    store_number(target, bits, draft->compressed == COMPRESSED_COUNT ? 4 : 2);
}

/* The opposite branch, over a jump. */
static void write_far_branch(struct assembly *as, const struct stretch *stretch, int64_t distance,
                             uint8_t *target) {
    static const uint8_t opposites[OP_COUNT] = {
        [OP_BEQ] = OP_BNE, [OP_BNE] = OP_BEQ,   [OP_BLT] = OP_BGE,
        [OP_BGE] = OP_BLT, [OP_BLTU] = OP_BGEU, [OP_BGEU] = OP_BLTU};
    struct draft skip = stretch->draft;
    struct draft jump = {.where = skip.where, .insn.op = OP_JAL, .compressed = COMPRESSED_COUNT};
    uint32_t length = stretch->size - 4;
    skip.insn.op = opposites[skip.insn.op];
    skip.compressed = length == 2 ? (uint8_t)compress_branch(skip.insn) : COMPRESSED_COUNT;
    write_instruction(as, &skip, stretch->size, target);
    write_instruction(as, &jump, distance - length, target + length);
}

static void write_branch(struct assembly *as, const struct stretch *stretch, uint32_t address,
                         uint8_t *target) {
    struct draft draft = stretch->draft;
    int64_t distance = 0;
    if (!measure(as, &draft, address, &distance))
        return;
    if (stretch->size > 4) {
        write_far_branch(as, stretch, distance, target);
        return;
    }
    if (stretch->size == 4)
        draft.compressed = COMPRESSED_COUNT;
    write_instruction(as, &draft, distance, target);
}

static void check_padding(struct assembly *as, const struct stretch *stretch, uint64_t offset) {
    const char *where = stretch->draft.where;
    int64_t number = 0;
    if (!value_resolve(as, stretch->draft.value, where, &number))
        return;
    if (as_check_range(as, where, "a size", number, 0, UINT32_MAX) &&
        stretch->kind == STRETCH_ORG && stretch->bound < offset)
        as_report(as, SEVERITY_ERROR, where,
                  "this would move backwards: the section has %" PRIu64 " bytes already", offset);
}

static void write_stretch(struct assembly *as, const struct piece *piece, size_t index) {
    const struct stretch *stretch = &piece->stretches.items[index];
    uint64_t address = piece_address(piece, stretch->offset, (uint32_t)index);
    if (stretch->kind == STRETCH_SPACE || stretch->kind == STRETCH_ORG)
        check_padding(as, stretch, address - piece->address);
    if (piece->content == CONTENT_ZEROS)
        return;
    uint8_t *target = output_bytes_at(piece->output, address);
    int64_t number = 0;
    if (stretch->kind == STRETCH_BRANCH)
        write_branch(as, stretch, (uint32_t)address, target);
    else if (stretch->kind != STRETCH_ULEB && stretch->kind != STRETCH_SLEB)
        store_padding(target, stretch->size, stretch->fill);
    else if (value_resolve(as, stretch->draft.value, stretch->draft.where, &number))
        store_leb(target, number, stretch->kind == STRETCH_SLEB, stretch->size);
}

static void write_piece(struct assembly *as, const struct piece *piece) {
    uint32_t from = 0, count = (uint32_t)piece->stretches.count;
    for (uint32_t i = 0; i <= count; i++) {
        uint32_t to = i < count ? piece->stretches.items[i].offset : piece->size;
        if (to > from && piece->content != CONTENT_ZEROS)
            memcpy(output_bytes_at(piece->output, piece_address(piece, from, i)),
                   piece->bytes.items + from, to - from);
        if (i < count)
            write_stretch(as, piece, i);
        from = to;
    }
}

static void check_instructions_are_even(struct assembly *as, const struct piece *piece) {
    for (size_t i = 0; i < piece->rows.count; i++) {
        const struct row *row = &piece->rows.items[i];
        if (!row->is_data && row_address(piece, row) % 2) {
            as_report(as, SEVERITY_ERROR, row->where,
                      "this instruction is at an odd address; put '.align 2' before it and its "
                      "label, or move the data above it to .data");
            return;
        }
    }
}

static void write_section(struct assembly *as, struct output *output) {
    if (output->content != CONTENT_ZEROS)
        bytes_fill(as, &output->bytes, 0, output->size);
    uint64_t end = output->address;
    for (size_t i = 0; i < output->pieces.count; i++) {
        const struct piece *piece = output->pieces.items[i];
        if (output->content == CONTENT_CODE)
            store_padding(output_bytes_at(output, end), piece->address - end, FILL_WITH_NOPS);
        write_piece(as, piece);
        check_instructions_are_even(as, piece);
        end = piece_end(piece);
    }
}

struct anchor {
    uint32_t address;
    const struct draft *draft;
};

/* The auipc instructions that %pcrel_lo may name, by address. */
struct anchors {
    struct anchor *items;
    size_t count, capacity;
};

static int compare_anchors(const void *left, const void *right) {
    const struct anchor *a = left, *b = right;
    return (a->address > b->address) - (a->address < b->address);
}

static bool measure_from_anchor(struct assembly *as, const struct draft *draft,
                                struct anchors *anchors, int64_t *distance) {
    if (!anchors->items) {
        for (size_t i = 0; i < as->fixups.count; i++) {
            const struct fixup *fixup = &as->fixups.items[i];
            if (fixup->draft.modifier == MODIFIER_PCREL_HI)
                PUSH(as, anchors, (struct anchor){place_address(fixup->place), &fixup->draft});
        }
        PUSH(as, anchors, (struct anchor){UINT32_MAX, NULL});
        qsort(anchors->items, anchors->count, sizeof(struct anchor), compare_anchors);
    }
    int64_t address = 0;
    if (!value_resolve(as, draft->value, draft->where, &address))
        return false;
    struct anchor key = {(uint32_t)address, NULL};
    const struct anchor *anchor =
        bsearch(&key, anchors->items, anchors->count, sizeof key, compare_anchors);
    if (!anchor || !anchor->draft)
        return ERROR(as, draft->where,
                     "%%pcrel_lo takes the label of the auipc that has the %%pcrel_hi, not the "
                     "symbol itself");
    return measure(as, anchor->draft, anchor->address, distance);
}

static bool find_value(struct assembly *as, const struct fixup *fixup, struct anchors *anchors,
                       int64_t *value) {
    const struct draft *draft = &fixup->draft;
    uint32_t address = place_address(fixup->place);
    if (draft->modifier == MODIFIER_PCREL_LO)
        return measure_from_anchor(as, draft, anchors, value);
    if (draft->modifier == MODIFIER_PAIRED_LO)
        return measure(as, draft, address - 4, value);
    if (draft->modifier == MODIFIER_PCREL_HI || draft_takes_distance(draft))
        return measure(as, draft, address, value);
    return value_resolve(as, draft->value, draft->where, value);
}

static void apply_fixups(struct assembly *as, bool loaded) {
    struct anchors anchors = {0};
    for (size_t i = 0; i < as->fixups.count; i++) {
        const struct fixup *fixup = &as->fixups.items[i];
        const struct output *output = fixup->place.piece->output;
        int64_t value = 0;
        if (output_is_loaded(output) != loaded || !find_value(as, fixup, &anchors, &value))
            continue;
        uint8_t *target = output_bytes_at(output, place_address(fixup->place));
        if (fixup->draft.insn.op != OP_ILLEGAL)
            write_instruction(as, &fixup->draft, value, target);
        else if (encode_check_data(as, fixup->draft.where, value, fixup->width))
            store_number(target, (uint64_t)value, fixup->width);
    }
}

void resolve_loaded(struct assembly *as) {
    for (size_t i = 0; i < as->outputs.count; i++)
        write_section(as, as->outputs.items[i]);
    apply_fixups(as, true);
}

void resolve_unloaded(struct assembly *as) {
    as->epoch++;
    apply_fixups(as, false);
}
