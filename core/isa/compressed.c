#include "core/isa/compressed.h"

#include "core/isa/codec.h"
#include "core/isa/fields.h"

#define x NO_BIT
// clang-format off
static const struct compressed_layout
    /*            halfword bit:    12 11 10  9   8  7   6   5   4   3   2 */
    layout_NONE         = {false, { x, x, x, x,  x, x,  x,  x,  x,  x,  x}},
    layout_SP_OFFSET    = {false, { 5, 4, 9, 8,  7, 6,  2,  3,  x,  x,  x}},
    layout_WORD         = {false, { 5, 4, 3, x,  x, x,  2,  6,  x,  x,  x}},
    layout_DOUBLE       = {false, { 5, 4, 3, x,  x, x,  7,  6,  x,  x,  x}},
    layout_SMALL        = {true,  { 5, x, x, x,  x, x,  4,  3,  2,  1,  0}},
    layout_SHAMT        = {false, { x, x, x, x,  x, x,  4,  3,  2,  1,  0}},
    layout_UPPER        = {true,  {17, x, x, x,  x, x, 16, 15, 14, 13, 12}},
    layout_SP_ADJUST    = {true,  { 9, x, x, x,  x, x,  4,  6,  8,  7,  5}},
    layout_JUMP         = {true,  {11, 4, 9, 8, 10, 6,  7,  3,  2,  1,  5}},
    layout_BRANCH       = {true,  { 8, 4, 3, x,  x, x,  7,  6,  2,  1,  5}},
    layout_LOAD_WORD    = {false, { 5, x, x, x,  x, x,  4,  3,  2,  7,  6}},
    layout_LOAD_DOUBLE  = {false, { 5, x, x, x,  x, x,  4,  3,  8,  7,  6}},
    layout_STORE_WORD   = {false, { 5, 4, 3, 2,  7, 6,  x,  x,  x,  x,  x}},
    layout_STORE_DOUBLE = {false, { 5, 4, 3, 8,  7, 6,  x,  x,  x,  x,  x}};
// clang-format on
#undef x

enum {
    NONZERO_NOTHING = 0,
    NONZERO_HIGH = 0x0f80,
    NONZERO_WIDE = 0x1fe0,
    NONZERO_IMM = 0x107c,
};

const struct compressed_row compressed_rows[COMPRESSED_COUNT] = {
#define COMPRESSED(id, mnemonic, mask, pattern, base, rd, rs1, rs2, imm, nonzero, syntax)          \
    {mnemonic, syntax, &layout_##imm, mask, pattern, OP_##base, CREG_##rd, CREG_##rs1, CREG_##rs2},
#include "core/isa/compressed.def"
#undef COMPRESSED
};

ALWAYS_INLINE uint8_t get_register(enum compressed_register where, uint16_t half) {
    switch (where) {
    case CREG_RA:
        return REG_RA;
    case CREG_SP:
        return REG_SP;
    case CREG_HIGH:
        return (uint8_t)bits(half, 11, 7);
    case CREG_LOW:
        return (uint8_t)bits(half, 6, 2);
    case CREG_HIGH3:
        return (uint8_t)(8 + bits(half, 9, 7));
    case CREG_LOW3:
        return (uint8_t)(8 + bits(half, 4, 2));
    default:
        return REG_ZERO;
    }
}

static uint32_t put_register(enum compressed_register where, uint32_t number) {
    switch (where) {
    case CREG_HIGH:
        return number << 7;
    case CREG_LOW:
        return number << 2;
    case CREG_HIGH3:
        return bits(number, 2, 0) << 7;
    case CREG_LOW3:
        return bits(number, 2, 0) << 2;
    default:
        return 0;
    }
}

ALWAYS_INLINE uint32_t gather_bit(const struct compressed_layout *layout, uint16_t half,
                                  unsigned from) {
    return bits(half, from, from) << layout->bit[12 - from];
}

ALWAYS_INLINE uint32_t gather(const struct compressed_layout *layout, uint16_t half) {
    uint32_t imm =
        gather_bit(layout, half, 12) | gather_bit(layout, half, 11) | gather_bit(layout, half, 10) |
        gather_bit(layout, half, 9) | gather_bit(layout, half, 8) | gather_bit(layout, half, 7) |
        gather_bit(layout, half, 6) | gather_bit(layout, half, 5) | gather_bit(layout, half, 4) |
        gather_bit(layout, half, 3) | gather_bit(layout, half, 2);
    imm &= ~(1U << NO_BIT);
    return layout->is_signed ? sign_extend(imm, layout->bit[0] + 1U) : imm;
}

static uint32_t scatter(const struct compressed_layout *layout, uint32_t imm) {
    uint32_t half = 0;
    for (unsigned to = 12; to >= 2; to--) {
        unsigned from = layout->bit[12 - to];
        if (from != NO_BIT)
            half |= bits(imm, from, from) << to;
    }
    return half;
}

ALWAYS_INLINE enum compressed_op unless_reserved(enum compressed_op op, uint16_t half,
                                                 uint16_t nonzero) {
    return nonzero && !(half & nonzero) ? COMPRESSED_COUNT : op;
}

enum compressed_op compressed_identify(uint16_t half) {
#define COMPRESSED(id, mnemonic, mask, pattern, base, rd, rs1, rs2, imm, nonzero, syntax)          \
    (half & (mask)) == (pattern) ? unless_reserved(C_##id, half, NONZERO_##nonzero):
    return
#include "core/isa/compressed.def"
        COMPRESSED_COUNT;
#undef COMPRESSED
}

ALWAYS_INLINE struct insn base_form(const struct compressed_row *row, uint16_t half) {
    return (struct insn){
        .op = row->op,
        .rd = get_register((enum compressed_register)row->rd, half),
        .rs1 = get_register((enum compressed_register)row->rs1, half),
        .rs2 = get_register((enum compressed_register)row->rs2, half),
        .imm = gather(row->layout, half),
    };
}

/* In a copy for each row, where the layout is a constant. */
struct insn compressed_decode(uint16_t half) {
    struct insn insn = {.op = OP_ILLEGAL};
    switch (compressed_identify(half)) {
#define COMPRESSED(id, ...)                                                                        \
    case C_##id:                                                                                   \
        insn = base_form(&compressed_rows[C_##id], half);                                          \
        break;
#include "core/isa/compressed.def"
#undef COMPRESSED
    case COMPRESSED_COUNT:
        break;
    }
    return insn;
}

uint32_t isa_expand(uint16_t half) {
    return isa_encode(compressed_decode(half));
}

uint16_t isa_compress(enum compressed_op op, uint32_t word) {
    const struct compressed_row *row = &compressed_rows[op];
    struct insn insn = isa_decode(word);
    uint16_t half = (uint16_t)(row->pattern | scatter(row->layout, insn.imm) |
                               put_register((enum compressed_register)row->rd, insn.rd) |
                               put_register((enum compressed_register)row->rs1, insn.rs1) |
                               put_register((enum compressed_register)row->rs2, insn.rs2));
    return compressed_identify(half) == op && isa_expand(half) == word ? half : 0;
}
