/* Walking through a segment's bytes, an instruction or a run of data at a time. */
#ifndef CORE_PROGRAM_ITEMS_H
#define CORE_PROGRAM_ITEMS_H

#include "core/isa/isa.h"
#include "core/program/program.h"
#include "core/support/buffer.h"

/* No item runs across a symbol, the entry point or the edge of a section. */
struct item {
    uint32_t offset, size; /* in the segment */
    uint32_t address;      /* where it runs */
    const uint8_t *bytes;
    const struct section *section; /* may be NULL */
    bool among_code;
    enum { ITEM_INSTRUCTION, ITEM_ZEROS, ITEM_STRING, ITEM_NUMBER } kind;
    struct insn insn;
    size_t first_symbol, end_symbol; /* those at its address, of which some may be absolute */
};

/* Moves a zeroed item to the first, and any other to the next. False after the last. */
bool item_advance(const struct program *program, const struct segment *segment, struct item *item);

bool item_has_target(const struct item *item);

/* The directive for an item that is no instruction, or for an instruction's bits. */
void item_write_data(const struct item *item, struct buffer *out);

#endif
