/* The bit fields of a 32-bit instruction: get_* takes one out, put_* moves a value into place. */
#ifndef CORE_ISA_FIELDS_H
#define CORE_ISA_FIELDS_H

#include "core/isa/isa.h"

/* Bits high..low of value, moved down to bit 0. */
ALWAYS_INLINE uint32_t bits(uint32_t value, unsigned high, unsigned low) {
    return (value >> low) & (UINT32_MAX >> (31 - high + low));
}

/* The low `width` bits of value, as a two's complement number. */
ALWAYS_INLINE uint32_t sign_extend(uint32_t value, unsigned width) {
    return (uint32_t)((int32_t)(value << (32 - width)) >> (32 - width));
}

// clang-format off
ALWAYS_INLINE uint32_t get_opcode(uint32_t word) { return bits(word, 6, 0); }
ALWAYS_INLINE uint32_t get_rd(uint32_t word)     { return bits(word, 11, 7); }
ALWAYS_INLINE uint32_t get_funct3(uint32_t word) { return bits(word, 14, 12); }
ALWAYS_INLINE uint32_t get_rs1(uint32_t word)    { return bits(word, 19, 15); }
ALWAYS_INLINE uint32_t get_rs2(uint32_t word)    { return bits(word, 24, 20); }
ALWAYS_INLINE uint32_t get_funct7(uint32_t word) { return bits(word, 31, 25); }
ALWAYS_INLINE uint32_t get_rs3(uint32_t word)    { return bits(word, 31, 27); }

ALWAYS_INLINE uint32_t put_rd(uint32_t value)     { return bits(value, 4, 0) << 7; }
ALWAYS_INLINE uint32_t put_funct3(uint32_t value) { return bits(value, 2, 0) << 12; }
ALWAYS_INLINE uint32_t put_rs1(uint32_t value)    { return bits(value, 4, 0) << 15; }
ALWAYS_INLINE uint32_t put_rs2(uint32_t value)    { return bits(value, 4, 0) << 20; }
ALWAYS_INLINE uint32_t put_rs3(uint32_t value)    { return bits(value, 4, 0) << 27; }
// clang-format on

ALWAYS_INLINE uint32_t get_imm_i(uint32_t word) {
    return sign_extend(bits(word, 31, 20), 12);
}

ALWAYS_INLINE uint32_t get_imm_s(uint32_t word) {
    return sign_extend(get_funct7(word) << 5 | bits(word, 11, 7), 12);
}

ALWAYS_INLINE uint32_t get_imm_b(uint32_t word) {
    return sign_extend(bits(word, 31, 31) << 12 | bits(word, 7, 7) << 11 | bits(word, 30, 25) << 5 |
                           bits(word, 11, 8) << 1,
                       13);
}

ALWAYS_INLINE uint32_t get_imm_u(uint32_t word) {
    return bits(word, 31, 12) << 12;
}

ALWAYS_INLINE uint32_t get_imm_j(uint32_t word) {
    return sign_extend(bits(word, 31, 31) << 20 | bits(word, 19, 12) << 12 |
                           bits(word, 20, 20) << 11 | bits(word, 30, 21) << 1,
                       21);
}

ALWAYS_INLINE uint32_t get_immediate(enum isa_immediate kind, uint32_t word) {
    switch (kind) {
    case IMM_I:
        return get_imm_i(word);
    case IMM_S:
        return get_imm_s(word);
    case IMM_B:
        return get_imm_b(word);
    case IMM_U:
        return get_imm_u(word);
    case IMM_J:
        return get_imm_j(word);
    case IMM_SHAMT:
        return bits(word, 24, 20);
    case IMM_UNSIGNED:
        return bits(word, 31, 20);
    case IMM_ORDER:
        return bits(word, 26, 25);
    default:
        return 0;
    }
}

ALWAYS_INLINE uint32_t put_immediate(enum isa_immediate kind, uint32_t imm) {
    switch (kind) {
    case IMM_I:
    case IMM_UNSIGNED:
        return bits(imm, 11, 0) << 20;
    case IMM_S:
        return bits(imm, 11, 5) << 25 | bits(imm, 4, 0) << 7;
    case IMM_B:
        return bits(imm, 12, 12) << 31 | bits(imm, 10, 5) << 25 | bits(imm, 4, 1) << 8 |
               bits(imm, 11, 11) << 7;
    case IMM_U:
        return bits(imm, 31, 12) << 12;
    case IMM_J:
        return bits(imm, 20, 20) << 31 | bits(imm, 10, 1) << 21 | bits(imm, 11, 11) << 20 |
               bits(imm, 19, 12) << 12;
    case IMM_SHAMT:
        return bits(imm, 4, 0) << 20;
    case IMM_ORDER:
        return bits(imm, 1, 0) << 25;
    default:
        return 0;
    }
}

/* The operands that a format has, each cut to its field and moved into place. */
ALWAYS_INLINE uint32_t put_operands(enum isa_format format, struct insn operands) {
    struct isa_shape shape = isa_format_shape(format);
    return (shape.rd ? put_rd(operands.rd) : 0) | (shape.rs1 ? put_rs1(operands.rs1) : 0) |
           (shape.rs2 ? put_rs2(operands.rs2) : 0) | (shape.rs3 ? put_rs3(operands.rs3) : 0) |
           (shape.rounds ? put_funct3(operands.rm) : 0) |
           put_immediate((enum isa_immediate)shape.immediate, operands.imm);
}

/* The bits that tell an instruction of this format from all others. */
ALWAYS_INLINE uint32_t pattern_mask(enum isa_format format) {
    struct insn ones = {.rd = 31, .rs1 = 31, .rs2 = 31, .rs3 = 31, .rm = 7, .imm = UINT32_MAX};
    return ~put_operands(format, ones);
}

#endif
