#include "core/engine/x86/emit.h"

#include <string.h>

#include "core/support/macros.h"

enum {
    IMM8 = 1,
    IMM16 = 2,
    IMM32 = 4,
    IMMEDIATE_SIZE = IMM8 | IMM16 | IMM32,
    WIDE = 8,
    /* Without a REX prefix, byte registers 4-7 would be ah-bh. */
    BYTE_REG = 16,
    BYTE_RM = 32,
};

enum { FORM_TO = 1, FORM_I8 = 2, FORM_I32 = 3 };

struct encoding {
    uint8_t prefix, map, opcode, digit, flags;
};

static const struct encoding encodings[X86_OP_COUNT] = {
#define X86(name, mnemonic, prefix, map, opcode, digit, order, flags)                              \
    {prefix, map, opcode, digit, flags},
#include "core/engine/x86/opcodes.def"
#undef X86
};

static struct encoding encoding_of(unsigned op) {
    struct encoding encoding = encodings[op % X86_64];
    encoding.flags |= op & X86_64 ? WIDE : 0;
    return encoding;
}

static bool fits_byte(int64_t value) {
    return value >= INT8_MIN && value <= INT8_MAX;
}

void emit_bytes(struct emitter *out, const void *bytes, size_t length) {
    if (length > out->size - out->position) {
        out->overflowed = true;
        return;
    }
    memcpy(out->code + out->position, bytes, length);
    out->position += (uint32_t)length;
}

void emit_byte(struct emitter *out, unsigned byte) {
    emit_bytes(out, &byte, 1);
}

/* REX's R, X and B. */
static unsigned high_bits(unsigned reg, struct operand rm) {
    bool high_index = rm.kind == IN_MEMORY && (rm.index & 8);
    return (reg & 8) >> 1 | (high_index ? 2U : 0U) | rm.reg >> 3;
}

static void emit_modrm(struct emitter *out, unsigned reg, struct operand rm) {
    unsigned base = rm.reg & 7U;
    if (rm.kind == IN_REGISTER) {
        emit_byte(out, 0xc0 | (reg & 7) << 3 | base);
        return;
    }
    unsigned mode = rm.value == 0 && base != RBP ? 0 : fits_byte(rm.value) ? 1 : 2;
    bool has_sib = rm.index != NO_INDEX || base == RSP;
    emit_byte(out, mode << 6 | (reg & 7) << 3 | (has_sib ? RSP : base));
    if (has_sib)
        emit_byte(out, (unsigned)rm.scale_log2 << 6 |
                           (rm.index == NO_INDEX ? RSP : rm.index & 7U) << 3 | base);
    emit_bytes(out, &rm.value, mode == 2 ? 4 : mode);
}

static void emit_encoded(struct emitter *out, struct encoding encoding, unsigned reg,
                         struct operand rm) {
    unsigned rex = high_bits(reg, rm) | (encoding.flags & WIDE ? 8U : 0U);
    bool needs_rex = ((encoding.flags & BYTE_REG) && reg >= RSP) ||
                     ((encoding.flags & BYTE_RM) && rm.kind == IN_REGISTER && rm.reg >= RSP);
    if (encoding.prefix)
        emit_byte(out, encoding.prefix);
    if (rex || needs_rex)
        emit_byte(out, 0x40 | rex);
    if (encoding.map)
        emit_byte(out, 0x0f);
    emit_byte(out, encoding.opcode);
    emit_modrm(out, reg, rm);
}

void emit(struct emitter *out, unsigned op, unsigned reg, struct operand rm) {
    emit_encoded(out, encoding_of(op), reg, rm);
}

void emit_move_if(struct emitter *out, enum x86_condition condition, unsigned width, unsigned reg,
                  struct operand from) {
    emit_encoded(out,
                 (struct encoding){
                     .map = 1, .opcode = (uint8_t)(0x40 | condition), .flags = width ? WIDE : 0},
                 reg, from);
}

void emit_unary(struct emitter *out, unsigned op, struct operand rm, uint32_t value) {
    struct encoding encoding = encoding_of(op);
    emit(out, op, encoding.digit, rm);
    emit_bytes(out, &value, encoding.flags & IMMEDIATE_SIZE);
}

void emit_vex(struct emitter *out, unsigned op, unsigned reg, unsigned vex_reg, struct operand rm) {
    struct encoding encoding = encoding_of(op);
    unsigned prefix = encoding.prefix == 0x66 ? 1 : encoding.prefix == 0xf3 ? 2 : 3;
    emit_byte(out, 0xc4);
    emit_byte(out, (~high_bits(reg, rm) & 7) << 5 | encoding.map);
    emit_byte(out, (encoding.flags & WIDE ? 0x80U : 0U) | (~vex_reg & 15) << 3 | prefix);
    emit_byte(out, encoding.opcode);
    emit_modrm(out, reg, rm);
}

/* An instruction with the register in its opcode's low bits. */
static void emit_with_register(struct emitter *out, bool escaped, unsigned opcode, unsigned reg) {
    if (reg >= R8)
        emit_byte(out, 0x41);
    if (escaped)
        emit_byte(out, 0x0f);
    emit_byte(out, opcode | (reg & 7));
}

void emit_move(struct emitter *out, struct operand to, struct operand from) {
    if (to.kind == IN_MEMORY && from.kind == IMMEDIATE) {
        emit_unary(out, X86_SET, to, (uint32_t)from.value);
    } else if (to.kind == IN_MEMORY) {
        emit(out, X86_STORE, from.reg, to);
    } else if (from.kind == IMMEDIATE) {
        emit_with_register(out, false, 0xb8, to.reg);
        emit_bytes(out, &from.value, sizeof from.value);
    } else if (!is_register(from, to.reg)) {
        emit(out, X86_LOAD, to.reg, from);
    }
}

void emit_arithmetic(struct emitter *out, unsigned op, struct operand to, struct operand from) {
    if (from.kind == IMMEDIATE)
        emit_unary(out, op + (fits_byte(from.value) ? FORM_I8 : FORM_I32), to,
                   (uint32_t)from.value);
    else if (to.kind == IN_MEMORY)
        emit(out, op + FORM_TO, from.reg, to);
    else
        emit(out, op, to.reg, from);
}

void emit_push(struct emitter *out, unsigned reg) {
    emit_with_register(out, false, 0x50, reg);
}

void emit_pop(struct emitter *out, unsigned reg) {
    emit_with_register(out, false, 0x58, reg);
}

void emit_bswap(struct emitter *out, unsigned reg) {
    emit_with_register(out, true, 0xc8, reg);
}

void emit_align(struct emitter *out, uint32_t alignment) {
    /* The processor manuals' recommended no-ops of one to eight bytes. */
    static const uint8_t nops[8][8] = {
        {0x90},
        {0x66, 0x90},
        {0x0f, 0x1f, 0x00},
        {0x0f, 0x1f, 0x40},
        {0x0f, 0x1f, 0x44},
        {0x66, 0x0f, 0x1f, 0x44},
        {0x0f, 0x1f, 0x80},
        {0x0f, 0x1f, 0x84},
    };
    for (uint32_t left = -out->position % alignment; left > 0; left -= MIN(left, 8))
        emit_bytes(out, nops[MIN(left, 8) - 1], MIN(left, 8));
}

void emit_jump(struct emitter *out, enum x86_condition condition, struct label *label) {
    int64_t short_distance = (int64_t)label->position - out->position - 2;
    if (label->position && condition != AS_CALL && fits_byte(short_distance)) {
        emit_byte(out, condition == ALWAYS ? 0xeb : 0x70 | condition);
        emit_byte(out, (uint8_t)short_distance);
        return;
    }
    if (condition < ALWAYS)
        emit_byte(out, 0x0f);
    emit_byte(out, condition == ALWAYS ? 0xe9 : condition == AS_CALL ? 0xe8 : 0x80 | condition);
    uint32_t site = out->position;
    emit_bytes(out, &label->last_use, sizeof label->last_use);
    if (out->overflowed)
        return;
    if (label->position)
        emit_patch(out, site, label->position);
    else
        label->last_use = site;
}

void emit_bind(struct emitter *out, struct label *label) {
    label->position = out->position;
    while (label->last_use) {
        uint32_t site = label->last_use;
        memcpy(&label->last_use, out->code + site, sizeof label->last_use);
        emit_patch(out, site, label->position);
    }
}

void emit_patch(struct emitter *out, uint32_t site, uint32_t target) {
    uint32_t displacement = target - site - 4;
    memcpy(out->code + site, &displacement, sizeof displacement);
}
