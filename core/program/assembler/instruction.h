/* Instructions and pseudo-instructions: the ways to write them, and what they become. */
#ifndef CORE_PROGRAM_ASSEMBLER_INSTRUCTION_H
#define CORE_PROGRAM_ASSEMBLER_INSTRUCTION_H

#include "core/program/assembler/assembly.h"

enum expansion {
    EXPAND_ONE,
    EXPAND_LONG,       /* one instruction that GNU as never compresses */
    EXPAND_COMPRESSED, /* written with its c. name */
    EXPAND_CONSTANT,
    EXPAND_ADDRESS,
    EXPAND_FAR, /* auipc or lui into rs1, then the instruction */
    EXPAND_EXTEND,
    EXPAND_UNIMP,
};

/* One way to write a mnemonic's operands. The syntax has the letters of formats.def, and:
 *   D  a register for both rd and rs1      S  one for both rs1 and rs2
 *   v  any value or address                T  %tprel_add(symbol) */
struct form {
    const char *mnemonic, *syntax;
    uint8_t op;        /* enum isa_op */
    uint8_t expansion; /* enum expansion */
    uint8_t rd, rs1;   /* these and `imm` hold unless an operand says otherwise */
    int32_t imm;
    uint8_t compressed; /* enum compressed_op, under EXPAND_COMPRESSED */
    struct form *next;
};

/* forms.c */
void forms_install(struct assembly *as);
/* "; write ..." with all the ways to. */
const char *forms_describe(struct assembly *as, const struct form *forms);

/* operands.c: assembles the statement by the first form that fits. */
bool instruction_assemble(struct assembly *as, const struct form *forms);
/* The operand that a letter of a syntax stands for, with any %hi or %lo. */
bool instruction_parse_immediate(struct assembly *as, const char *letter, struct draft *draft);

/* expand.c */
bool instruction_expand(struct assembly *as, const struct form *form, struct draft draft);

#endif
