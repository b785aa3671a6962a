/* From a draft and its value to bits, with nothing cut off silently. */
#ifndef CORE_PROGRAM_ASSEMBLER_ENCODE_H
#define CORE_PROGRAM_ASSEMBLER_ENCODE_H

#include "core/program/assembler/assembly.h"

static inline bool modifier_is_relative(enum modifier modifier) {
    return modifier == MODIFIER_PCREL_HI || modifier >= MODIFIER_PCREL_LO;
}

static inline bool draft_takes_distance(const struct draft *draft) {
    return draft->insn.op == OP_JAL || isa_rows[draft->insn.op].role == ROLE_BRANCH;
}

/* For a branch or a relative modifier, `value` is the distance already. False after an error. */
bool encode_instruction(struct assembly *as, const struct draft *draft, int64_t value,
                        uint32_t *bits);

/* Whether a number fits in `width` bytes, signed or not. False after an error. */
bool encode_check_data(struct assembly *as, const char *where, int64_t value, unsigned width);

/* compress.c */

/* The halfword that does the same as a word that is no branch, or 0. */
uint16_t compress_word(uint32_t word);
/* The short form that a branch or jump has if its target is near, or COMPRESSED_COUNT. */
enum compressed_op compress_branch(struct insn insn);
/* What a compressed instruction asks of its operands, as a sentence. */
const char *compress_requirements(struct assembly *as, enum compressed_op op);

#endif
