/* Adding to the present piece. */
#ifndef CORE_PROGRAM_ASSEMBLER_EMIT_H
#define CORE_PROGRAM_ASSEMBLER_EMIT_H

#include "core/program/assembler/assembly.h"

static inline struct place emit_here(const struct assembly *as) {
    struct piece *piece = as->section.current;
    return (struct place){piece, piece->size, (uint32_t)piece->stretches.count};
}

/* Starts a statement that takes up room, so that the line table knows of it. */
void emit_row(struct assembly *as, bool is_data);

/* `count` copies of `size` bytes. */
void emit_copies(struct assembly *as, const void *data, size_t size, uint64_t count);
void emit_number(struct assembly *as, uint64_t number, unsigned width);
void emit_fixup(struct assembly *as, const struct draft *draft, unsigned width);
void emit_stretch(struct assembly *as, struct stretch stretch);
/* Pads to a multiple of `alignment`, unless that takes more than `bound` bytes. */
void emit_alignment(struct assembly *as, uint32_t alignment, int16_t fill, uint32_t bound);

/* Gives up if `size` more bytes would pass the limit on the output. */
void emit_check_limit(struct assembly *as, const char *where, uint64_t size);

/* `fill` is a byte or FILL_WITH_NOPS. */
void store_padding(uint8_t *target, size_t size, int16_t fill);

static inline uint64_t padding_to(uint64_t address, uint64_t alignment) {
    return -address & (alignment - 1);
}

/* sections.c: the present file's piece of a section with a standard name, made if it is new. */
struct piece *section_piece(struct assembly *as, const char *name);
/* Readies the present piece for an instruction. */
void section_expect_code(struct assembly *as, bool compressed);

#endif
