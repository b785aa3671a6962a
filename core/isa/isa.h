/* What an instruction is: its identity, its operands and its row in the table. */
#ifndef CORE_ISA_ISA_H
#define CORE_ISA_ISA_H

#include <stdbool.h>
#include <stdint.h>

#include "core/isa/extensions.h"

/* For functions whose arguments are table constants, which fold away once inlined. */
#define ALWAYS_INLINE static inline __attribute__((always_inline))

enum isa_op {
    OP_ILLEGAL,
#define INSN(id, ...) OP_##id,
#include "core/isa/instructions.def"
#undef INSN
    OP_COUNT
};

enum isa_format {
#define FORMAT(name, ...) FORMAT_##name,
#include "core/isa/formats.def"
#undef FORMAT
    FORMAT_COUNT
};

enum isa_field { FIELD_NO, FIELD_X, FIELD_F, FIELD_LITERAL };

enum isa_immediate {
    IMM_NONE,
    IMM_I,
    IMM_S,
    IMM_B,
    IMM_U, /* kept in place: the low 12 bits are zero */
    IMM_J,
    IMM_SHAMT,
    IMM_UNSIGNED, /* bits 31-20: a CSR number, or a fence's mode and sets */
    IMM_ORDER,    /* an atomic's aq (2) and rl (1) */
};

enum isa_role {
    ROLE_COMPUTE,
    ROLE_BRANCH,
    ROLE_JUMP,
    ROLE_LOAD,
    ROLE_STORE,
    ROLE_UPDATE, /* loads and stores */
    ROLE_SYSTEM,
};

enum isa_rounding { RM_RNE, RM_RTZ, RM_RDN, RM_RUP, RM_RMM, RM_DYNAMIC = 7 };

enum isa_register {
    REG_ZERO,
    REG_RA,
    REG_SP,
    REG_GP,
    REG_TP,
    REG_T0,
    REG_T1,
    REG_T2,
    REG_S0,
    REG_S1,
    REG_A0,
    REG_A1,
    REG_A2,
    REG_A3,
    REG_A4,
    REG_A5,
    REG_A6,
    REG_A7,
    REG_S2,
    REG_S3,
    REG_S4,
    REG_S5,
    REG_S6,
    REG_S7,
    REG_S8,
    REG_S9,
    REG_S10,
    REG_S11,
    REG_T3,
    REG_T4,
    REG_T5,
    REG_T6,
    REG_COUNT
};

/* A decoded instruction. Fields that its format lacks are zero. */
struct insn {
    uint8_t op; /* enum isa_op; a compressed instruction has that of its base form */
    uint8_t rd, rs1, rs2, rs3;
    uint8_t rm;
    uint8_t length; /* 2 or 4 */
    uint32_t imm;   /* sign-extended where the format says so */
    uint32_t bits;  /* as fetched: 16 of them if compressed */
};

struct isa_shape {
    uint8_t rd, rs1, rs2, rs3; /* enum isa_field */
    uint8_t immediate;         /* enum isa_immediate */
    bool rounds;
    char syntax[10];
};

struct isa_row {
    const char *mnemonic;
    const char *help;
    uint32_t pattern;
    uint32_t extension; /* one enum isa_extension */
    uint8_t format;     /* enum isa_format */
    uint8_t role;       /* enum isa_role */
    uint8_t access_size;
};

extern const struct isa_row isa_rows[OP_COUNT];

ALWAYS_INLINE struct isa_shape isa_format_shape(enum isa_format format) {
    static const struct isa_shape shapes[FORMAT_COUNT] = {
#define FORMAT(name, rd, rs1, rs2, rs3, immediate, rounds, syntax)                                 \
    {FIELD_##rd, FIELD_##rs1, FIELD_##rs2, FIELD_##rs3, IMM_##immediate, rounds, syntax},
#include "core/isa/formats.def"
#undef FORMAT
    };
    return shapes[format];
}

static inline struct isa_shape isa_op_shape(enum isa_op op) {
    return isa_format_shape((enum isa_format)isa_rows[op].format);
}

#endif
