#include "core/isa/codec.h"

#include "core/isa/compressed.h"
#include "core/isa/fields.h"

ALWAYS_INLINE bool matches(uint32_t word, uint32_t pattern, enum isa_format format) {
    bool reserved_rounding = get_funct3(word) == 5 || get_funct3(word) == 6;
    return (word & pattern_mask(format)) == pattern &&
           !(isa_format_shape(format).rounds && reserved_rounding);
}

ALWAYS_INLINE struct insn take_operands(enum isa_op op, enum isa_format format, uint32_t word) {
    struct isa_shape shape = isa_format_shape(format);
    return (struct insn){
        .op = (uint8_t)op,
        .rd = (uint8_t)(shape.rd ? get_rd(word) : 0),
        .rs1 = (uint8_t)(shape.rs1 ? get_rs1(word) : 0),
        .rs2 = (uint8_t)(shape.rs2 ? get_rs2(word) : 0),
        .rs3 = (uint8_t)(shape.rs3 ? get_rs3(word) : 0),
        .rm = (uint8_t)(shape.rounds ? get_funct3(word) : 0),
        .imm = get_immediate((enum isa_immediate)shape.immediate, word),
    };
}

/* The compiler gathers the rows of each opcode, so a word is compared with only those. */
static enum isa_op identify(uint32_t word) {
    uint32_t opcode = get_opcode(word);
#define INSN(id, function, mnemonic, pattern, format, ...)                                         \
    opcode == get_opcode(pattern) && matches(word, pattern, FORMAT_##format) ? OP_##id:
    return
#include "core/isa/instructions.def"
        OP_ILLEGAL;
#undef INSN
}

/* In a copy for each format, where its shape is a constant. */
static struct insn decode_word(uint32_t word) {
    enum isa_op op = identify(word);
    struct insn insn = {0};
    switch (isa_rows[op].format) {
#define FORMAT(name, ...)                                                                          \
    case FORMAT_##name:                                                                            \
        insn = take_operands(op, FORMAT_##name, word);                                             \
        break;
#include "core/isa/formats.def"
#undef FORMAT
    }
    return insn;
}

struct insn isa_decode(uint32_t fetched) {
    unsigned length = isa_length(fetched);
    struct insn insn = length == 4 ? decode_word(fetched) : compressed_decode((uint16_t)fetched);
    insn.length = (uint8_t)length;
    insn.bits = length == 4 ? fetched : bits(fetched, 15, 0);
    return insn;
}

uint32_t isa_encode(struct insn insn) {
    const struct isa_row *row = &isa_rows[insn.op];
    return row->pattern | put_operands((enum isa_format)row->format, insn);
}

static bool names_upper_register(struct insn insn) {
    struct isa_shape shape = isa_op_shape((enum isa_op)insn.op);
    return (shape.rd == FIELD_X && insn.rd >= 16) || (shape.rs1 == FIELD_X && insn.rs1 >= 16) ||
           (shape.rs2 == FIELD_X && insn.rs2 >= 16);
}

bool isa_provides(uint32_t extensions, struct insn insn) {
    return (extensions & isa_rows[insn.op].extension) &&
           (insn.length == 4 || (extensions & EXT_C)) &&
           !((extensions & EXT_E) && names_upper_register(insn));
}
