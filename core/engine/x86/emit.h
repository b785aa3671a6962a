/* An x86-64 encoder. Positions are offsets into the code cache, so they hold in both its mappings.
 */
#ifndef CORE_ENGINE_X86_EMIT_H
#define CORE_ENGINE_X86_EMIT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum x86_register {
    RAX,
    RCX,
    RDX,
    RBX,
    RSP,
    RBP,
    RSI,
    RDI,
    R8,
    R9,
    R10,
    R11,
    R12,
    R13,
    R14,
    R15,
    NO_INDEX
};
enum { XMM0, XMM1, XMM2 };

enum x86_op {
#define X86(name, ...) X86_##name,
#include "core/engine/x86/opcodes.def"
#undef X86
    X86_OP_COUNT,
    X86_64 = 1 << 8, /* or-ed in for 64-bit operands */
};

enum x86_condition {
    IF_BELOW = 2,
    IF_ABOVE_OR_EQUAL = 3,
    IF_EQUAL = 4,
    IF_NOT_EQUAL = 5,
    IF_BELOW_OR_EQUAL = 6,
    IF_ABOVE = 7,
    IF_SIGN = 8,
    IF_PARITY = 10,
    IF_LESS = 12,
    IF_GREATER_OR_EQUAL = 13,
    IF_LESS_OR_EQUAL = 14,
    IF_GREATER = 15,
    ALWAYS,
    AS_CALL,
};

static inline enum x86_condition opposite(enum x86_condition condition) {
    return (enum x86_condition)(condition ^ 1);
}

enum x86_byte { BYTE_CDQ = 0x99, BYTE_RET = 0xc3 };

enum operand_kind { IN_REGISTER, IN_MEMORY, IMMEDIATE };

struct operand {
    uint8_t kind;
    uint8_t reg; /* or the base */
    uint8_t index, scale_log2;
    int32_t value; /* the immediate or the displacement */
};

static inline struct operand in_register(unsigned reg) {
    return (struct operand){.kind = IN_REGISTER, .reg = (uint8_t)reg};
}

static inline struct operand immediate(uint32_t value) {
    return (struct operand){.kind = IMMEDIATE, .value = (int32_t)value};
}

static inline struct operand at_index(unsigned base, unsigned index, unsigned scale_log2,
                                      int32_t displacement) {
    return (struct operand){IN_MEMORY, (uint8_t)base, (uint8_t)index, (uint8_t)scale_log2,
                            displacement};
}

static inline struct operand at(unsigned base, int32_t displacement) {
    return at_index(base, NO_INDEX, 0, displacement);
}

static inline bool is_register(struct operand operand, unsigned reg) {
    return operand.kind == IN_REGISTER && operand.reg == reg;
}

struct emitter {
    uint8_t *code; /* the writable mapping */
    uint32_t position, size;
    bool overflowed; /* bytes were dropped; what was emitted must not run */
};

/* A zeroed label is unbound and unused. Position 0 of the cache is never a label's. */
struct label {
    uint32_t position;
    uint32_t last_use; /* the head of a list threaded through the displacements to fill in */
};

void emit_bytes(struct emitter *out, const void *bytes, size_t length);
void emit_byte(struct emitter *out, unsigned byte);

void emit(struct emitter *out, unsigned op, unsigned reg, struct operand rm);
/* For instructions with a /digit. `value` is emitted if the instruction has an immediate. */
void emit_unary(struct emitter *out, unsigned op, struct operand rm, uint32_t value);
void emit_vex(struct emitter *out, unsigned op, unsigned reg, unsigned vex_reg, struct operand rm);

/* These two pick the form that suits their operands, of which at most one is in memory. A move
 * leaves the flags alone. `op` is the first form of an arithmetic instruction. */
void emit_move(struct emitter *out, struct operand to, struct operand from);
void emit_arithmetic(struct emitter *out, unsigned op, struct operand to, struct operand from);

/* `width` is 0 or X86_64. */
void emit_move_if(struct emitter *out, enum x86_condition condition, unsigned width, unsigned reg,
                  struct operand from);

void emit_push(struct emitter *out, unsigned reg);
void emit_pop(struct emitter *out, unsigned reg);
void emit_bswap(struct emitter *out, unsigned reg);
void emit_align(struct emitter *out, uint32_t alignment);

/* To a label that is not bound yet, the displacement is the last four bytes. */
void emit_jump(struct emitter *out, enum x86_condition condition, struct label *label);
void emit_bind(struct emitter *out, struct label *label);
/* Points the four-byte displacement at `site` to `target`. */
void emit_patch(struct emitter *out, uint32_t site, uint32_t target);

#endif
