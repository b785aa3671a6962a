/* The stages after reading, in the order in which they run. */
#ifndef CORE_PROGRAM_ASSEMBLER_LINK_H
#define CORE_PROGRAM_ASSEMBLER_LINK_H

#include "core/program/assembler/assembly.h"

/* link.c: points each file's undefined symbols at the global definitions, and finds the entry. */
void link_symbols(struct assembly *as);

/* layout.c: sizes the stretches, and gives every section and piece its address. */
void layout_program(struct assembly *as);
/* The size that a branch needs to get this far. */
uint32_t branch_size(const struct draft *branch, int64_t distance);

/* resolve.c: gives the sections their bytes, and then fills the holes of the loaded ones. */
void resolve_loaded(struct assembly *as);

/* dwarf_info.c: adds the debugging sections. */
void dwarf_describe(struct assembly *as);

/* resolve.c: fills the holes in a compiler's debugging sections. */
void resolve_unloaded(struct assembly *as);

/* elf_write.c */
void elf_write(struct assembly *as, struct buffer *elf);

/* elf_symbols.c: adds the symbol table and its strings. */
void elf_add_symbols(struct assembly *as);

/* layout.c: a section that is not loaded, made if the sources have none of this name. */
struct output *layout_unloaded_section(struct assembly *as, const char *name);

static inline bool output_is_loaded(const struct output *output) {
    return output->content != CONTENT_UNLOADED;
}

static inline uint8_t *output_bytes_at(const struct output *output, uint64_t address) {
    return output->bytes.items + (address - output->address);
}

#endif
