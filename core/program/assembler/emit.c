#include "core/program/assembler/emit.h"

#include "core/program/assembler/diagnostics.h"

enum { NOP = 0x00000013, COMPRESSED_NOP = 0x0001 };

void emit_row(struct assembly *as, bool is_data) {
    struct place here = emit_here(as);
    if (here.piece->content != CONTENT_CODE)
        return;
    struct rows *rows = &here.piece->rows;
    /* A statement that turned out to be empty leaves no row. */
    if (rows->count && rows->items[rows->count - 1].offset == here.offset &&
        rows->items[rows->count - 1].stretches == here.stretches)
        rows->count--;
    PUSH(as, rows,
         (struct row){.where = as->statement,
                      .offset = here.offset,
                      .stretches = here.stretches,
                      .file = as->file,
                      .line = as->line,
                      .is_data = is_data,
                      .has_cfi = as->cfa_offsets.count != 0});
}

void emit_check_limit(struct assembly *as, const char *where, uint64_t size) {
    if (size > as->options->size_limit - as->output_size)
        as_give_up(as, where,
                   "the program has more than %u MiB of code and data, the limit; large zeroed "
                   "areas belong in .bss",
                   as->options->size_limit >> 20);
}

static void refuse_contents(struct assembly *as) {
    as_report(as, SEVERITY_ERROR, as->statement,
              "section %.*s holds only zeros; put data after .data and code after .text",
              SHOW(as->section.current->name));
}

static uint8_t *make_room(struct assembly *as, uint64_t size) {
    struct piece *piece = as->section.current;
    emit_check_limit(as, as->statement, size);
    as->output_size += size;
    piece->size += (uint32_t)size;
    return bytes_extend(as, &piece->bytes, size);
}

static void reserve_zeros(struct assembly *as, const uint8_t *data, size_t size, uint64_t count) {
    struct piece *piece = as->section.current;
    for (size_t i = 0; i < size; i++) {
        if (data[i])
            refuse_contents(as);
    }
    if (size * count > UINT32_MAX - piece->size)
        as_give_up(as, as->statement, "the section is larger than the 4 GiB of memory");
    piece->size += (uint32_t)(size * count);
}

void emit_copies(struct assembly *as, const void *data, size_t size, uint64_t count) {
    if (size == 0 || count == 0)
        return;
    if (as->section.current->content == CONTENT_ZEROS) {
        reserve_zeros(as, data, size, count);
        return;
    }
    size_t total = size * count;
    uint8_t *room = make_room(as, total);
    memcpy(room, data, size);
    for (size_t done = size; done < total; done *= 2)
        memcpy(room + done, room, MIN(done, total - done));
}

void emit_number(struct assembly *as, uint64_t number, unsigned width) {
    uint8_t bytes[sizeof number];
    store_number(bytes, number, sizeof bytes);
    emit_copies(as, bytes, width, 1);
}

void emit_fixup(struct assembly *as, const struct draft *draft, unsigned width) {
    if (as->section.current->content == CONTENT_ZEROS)
        refuse_contents(as);
    else
        PUSH(as, &as->fixups, (struct fixup){*draft, emit_here(as), (uint8_t)width});
    emit_number(as, 0, width);
}

void emit_stretch(struct assembly *as, struct stretch stretch) {
    struct piece *piece = as->section.current;
    bool is_padding = stretch.kind == STRETCH_ALIGN || stretch.kind == STRETCH_SPACE ||
                      stretch.kind == STRETCH_ORG;
    if (piece->content == CONTENT_ZEROS && (!is_padding || stretch.fill))
        refuse_contents(as);
    stretch.offset = piece->size;
    PUSH(as, &piece->stretches, stretch);
}

void store_padding(uint8_t *target, size_t size, int16_t fill) {
    memset(target, MAX(fill, 0), size);
    if (fill != FILL_WITH_NOPS)
        return;
    for (; size >= 4; size -= 4)
        store_number(target + size - 4, NOP, 4);
    if (size >= 2)
        store_number(target + size - 2, COMPRESSED_NOP, 2);
}

void emit_alignment(struct assembly *as, uint32_t alignment, int16_t fill, uint32_t bound) {
    struct piece *piece = as->section.current;
    piece->alignment = MAX(piece->alignment, alignment);
    if (piece->stretches.count) {
        emit_stretch(as,
                     (struct stretch){.kind = STRETCH_ALIGN,
                                      .draft = {.value.addend = alignment, .where = as->statement},
                                      .bound = bound,
                                      .fill = fill});
        return;
    }
    /* The piece will start at such a multiple, so the padding is known already. */
    uint64_t size = padding_to(piece->address + piece->size, alignment);
    uint8_t byte = (uint8_t)fill;
    if (size <= bound && fill == FILL_WITH_NOPS)
        store_padding(make_room(as, size), size, fill);
    else if (size <= bound)
        emit_copies(as, &byte, 1, size);
}
