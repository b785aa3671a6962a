/* Choosing 16-bit spellings, where GNU as would. */
#include "core/isa/codec.h"
#include "core/program/assembler/encode.h"

/* The manual keeps the short spellings of most instructions that do nothing as hints. */
static bool would_be_hint(struct insn insn) {
    if (isa_rows[insn.op].role != ROLE_COMPUTE)
        return false;
    bool is_shift = insn.op == OP_SLLI || insn.op == OP_SRLI || insn.op == OP_SRAI;
    bool is_nop = insn.op == OP_ADDI && insn.rs1 == REG_ZERO && insn.imm == 0;
    return (insn.rd == REG_ZERO && !is_nop) || (is_shift && insn.imm == 0);
}

/* An instruction with the same effect that is likelier to have a short spelling. */
static struct insn rearrange(struct insn insn) {
    bool commutes = insn.op == OP_ADD || insn.op == OP_AND || insn.op == OP_OR || insn.op == OP_XOR;
    if (commutes && insn.rs2 == insn.rd && insn.rs1 != REG_ZERO)
        return (struct insn){.op = insn.op, .rd = insn.rd, .rs1 = insn.rs2, .rs2 = insn.rs1};
    if (insn.op == OP_ADDI && insn.imm == 0 && insn.rs1 != REG_ZERO)
        return (struct insn){.op = OP_ADD, .rd = insn.rd, .rs2 = insn.rs1};
    return insn;
}

static enum compressed_op find_spelling(struct insn insn, uint16_t *half) {
    uint32_t word = isa_encode(insn);
    for (unsigned op = 0; op < COMPRESSED_COUNT; op++) {
        *half = compressed_rows[op].op == insn.op ? isa_compress((enum compressed_op)op, word) : 0;
        if (*half)
            return (enum compressed_op)op;
    }
    return COMPRESSED_COUNT;
}

uint16_t compress_word(uint32_t word) {
    struct insn insn = isa_decode(word);
    uint16_t half = 0;
    if (!would_be_hint(insn))
        find_spelling(rearrange(insn), &half);
    return half;
}

enum compressed_op compress_branch(struct insn insn) {
    uint16_t half;
    return find_spelling(insn, &half);
}

static const char *describe_immediate(struct assembly *as, const struct compressed_row *row) {
    unsigned lowest = NO_BIT, highest = 0;
    for (size_t i = 0; i < COUNT(row->layout->bit); i++) {
        unsigned bit = row->layout->bit[i];
        lowest = MIN(lowest, bit);
        highest = bit == NO_BIT ? highest : MAX(highest, bit);
    }
    if (lowest == NO_BIT)
        return "";
    unsigned scale = row->op == OP_LUI ? 12 : 0;
    int step = 1 << (lowest - scale), top = 1 << (highest - scale);
    return pool_printf(as, "; its number must be %d to %d, in steps of %d",
                       row->layout->is_signed ? -top : 0,
                       (row->layout->is_signed ? top : 2 * top) - step, step);
}

const char *compress_requirements(struct assembly *as, enum compressed_op op) {
    const struct compressed_row *row = &compressed_rows[op];
    bool narrow = row->rs1 == CREG_HIGH3 || row->rd == CREG_LOW3;
    return pool_printf(as, "the operands do not fit %s, or are reserved there%s%s%s; %s takes any",
                       row->mnemonic, row->rs1 == CREG_SP ? "; its base must be sp" : "",
                       narrow ? "; its registers must be among numbers 8 to 15" : "",
                       describe_immediate(as, row), isa_rows[row->op].mnemonic);
}
