/* The C extension: 16-bit spellings of base instructions. */
#ifndef CORE_ISA_COMPRESSED_H
#define CORE_ISA_COMPRESSED_H

#include "core/isa/isa.h"

enum compressed_op {
#define COMPRESSED(id, ...) C_##id,
#include "core/isa/compressed.def"
#undef COMPRESSED
    COMPRESSED_COUNT
};

enum compressed_register {
    CREG_ZERO,
    CREG_RA,
    CREG_SP,
    CREG_HIGH,
    CREG_LOW,
    CREG_HIGH3,
    CREG_LOW3
};

enum { NO_BIT = 31 };

/* How an immediate is scattered over a halfword. */
struct compressed_layout {
    bool is_signed;  /* bit 12 of the halfword is then the sign */
    uint8_t bit[11]; /* the immediate's bit that each of bits 12..2 holds, or NO_BIT */
};

struct compressed_row {
    const char *mnemonic;
    const char *syntax;
    const struct compressed_layout *layout;
    uint16_t mask, pattern;
    uint8_t op;           /* enum isa_op of the base form */
    uint8_t rd, rs1, rs2; /* enum compressed_register */
};

extern const struct compressed_row compressed_rows[COMPRESSED_COUNT];

/* The row of a legal halfword, or COMPRESSED_COUNT. */
enum compressed_op compressed_identify(uint16_t half);

/* The base form's op and operands, or OP_ILLEGAL. */
struct insn compressed_decode(uint16_t half);

/* The 32-bit word that a halfword stands for, or 0 (which is illegal) if it stands for none. */
uint32_t isa_expand(uint16_t half);

/* The halfword of this row that expands to `word`, or 0 if the operands do not fit the row. */
uint16_t isa_compress(enum compressed_op op, uint32_t word);

#endif
