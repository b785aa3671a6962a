/* Writing DWARF 5. */
#ifndef CORE_PROGRAM_ASSEMBLER_DWARF_H
#define CORE_PROGRAM_ASSEMBLER_DWARF_H

#include <dwarf.h>

#include "core/program/assembler/link.h"

enum { DWARF_VERSION = 5, ADDRESS_SIZE = 4 };

static inline struct bytes *dwarf_section(struct assembly *as, const char *name) {
    return &layout_unloaded_section(as, name)->bytes;
}

/* Leaves room for the length of what follows, and returns where, for dwarf_end_length. */
static inline size_t dwarf_begin_length(struct assembly *as, struct bytes *out) {
    bytes_number(as, out, 0, 4);
    return out->count - 4;
}

static inline void dwarf_end_length(struct bytes *out, size_t start) {
    store_number(out->items + start, out->count - start - 4, 4);
}

/* The program starts as if it had been called from the word before its exit. Describing both words
 * as a function gives a debugger a frame for the entry function to return to. */
enum { CALL_SIZE = 4, CALLER_SIZE = 2 * CALL_SIZE };

static inline uint32_t dwarf_caller_address(const struct assembly *as) {
    return (uint32_t)as->exit->right.addend - CALL_SIZE;
}

/* dwarf_lines.c: adds the file's line table, from its .loc directives or else from its own lines.
 * Returns where it is in .debug_line. */
uint32_t dwarf_write_lines(struct assembly *as, const struct unit *unit, bool from_locs);

/* dwarf_frames.c: writes .debug_frame for the whole program. */
void dwarf_write_frames(struct assembly *as);

#endif
