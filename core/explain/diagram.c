/* Which operand a bit belongs to is found by asking the decoder what changes when it is flipped, so
 * the drawing cannot disagree with the tables. Only the names of the fields are stated here. */
#include "core/explain/diagram.h"

#include <string.h>

#include "core/isa/codec.h"
#include "core/isa/compressed.h"
#include "core/isa/fields.h"
#include "core/isa/names.h"
#include "core/support/phrase.h"

enum { MAX_FIELDS = 8 };

enum operand { RD = 1, RS1 = 2, RS2 = 4, RS3 = 8, ROUNDING = 16, IMMEDIATE = 32 };

struct bit_role {
    const char *name;
    unsigned operands; /* set of enum operand; 0 for a bit of the pattern */
    int weight;        /* its place in the immediate */
};

struct field {
    int high, low;
    struct phrase name, digits, meaning;
    int width; /* in columns */
};

static uint32_t operand_bits(struct insn insn) {
    if (insn.op == OP_ILLEGAL)
        return 0;
    if (insn.length == 2)
        return (uint16_t)~compressed_rows[compressed_identify((uint16_t)insn.bits)].mask;
    return ~pattern_mask((enum isa_format)isa_rows[insn.op].format);
}

static bool is_fixed(struct insn insn, uint32_t mask) {
    return insn.op != OP_ILLEGAL && !(operand_bits(insn) & mask);
}

static bool is_float(struct insn insn) {
    return (isa_rows[insn.op].extension & (EXT_F | EXT_D)) != 0;
}

static bool has_funct12(struct insn insn) {
    return is_fixed(insn, put_immediate(IMM_I, UINT32_MAX)) && !is_float(insn) &&
           isa_rows[insn.op].extension != EXT_A;
}

static const char *pattern_name(struct insn insn, int bit) {
    static const struct {
        int low;
        const char *name;
    } r_type[] = {{25, "funct7"}, {20, "rs2"}, {15, "rs1"},
                  {12, "funct3"}, {7, "rd"},   {0, "opcode"}};
    if (bit >= 20 && has_funct12(insn))
        return "funct12";
    if (bit >= 25 && (is_float(insn) || isa_rows[insn.op].extension == EXT_A))
        return bit >= 27 ? "funct5" : "fmt";
    size_t slot = 0;
    while (bit < r_type[slot].low)
        slot++;
    return r_type[slot].name;
}

/* A bare "funct" gets its width appended. */
static const char *compressed_pattern_name(struct insn insn, int bit) {
    if (bit < 2)
        return "op";
    if (bit <= 6 && is_fixed(insn, 0x007c))
        return "rs2";
    if (bit > 6 && bit <= 11 && is_fixed(insn, 0x0f80))
        return "rd/rs1";
    return insn.op == OP_ILLEGAL && bit <= 12 ? "" : "funct";
}

static const char *immediate_name(struct insn insn, int weight) {
    switch (isa_op_shape((enum isa_op)insn.op).immediate) {
    case IMM_SHAMT:
        return "shamt";
    case IMM_ORDER:
        return weight ? "aq" : "rl";
    case IMM_UNSIGNED:
        if (insn.op == OP_FENCE)
            return weight >= 8 ? "fm" : weight >= 4 ? "pred" : "succ";
        return insn.op == OP_FENCE_I ? "imm" : "csr";
    default:
        return "imm";
    }
}

static struct bit_role role_of(struct insn insn, int bit) {
    static const char registers[][sizeof "rd/rs1"] = {
        [RD] = "rd", [RS1] = "rs1", [RD | RS1] = "rd/rs1", [RS2] = "rs2", [RS3] = "rs3"};
    uint32_t flip = 1U << bit;
    if (!(operand_bits(insn) & flip))
        return (struct bit_role){.name = insn.length == 2 ? compressed_pattern_name(insn, bit)
                                                          : pattern_name(insn, bit)};
    if (isa_op_shape((enum isa_op)insn.op).rounds && get_funct3(flip))
        return (struct bit_role){"rm", ROUNDING, 0};
    /* One flip away from all ones, no operand has a value that is reserved for another row. */
    struct insn ones = isa_decode(insn.bits | operand_bits(insn));
    struct insn other = isa_decode(ones.bits ^ flip);
    if (ones.imm != other.imm) {
        int weight = __builtin_ctz(ones.imm ^ other.imm);
        return (struct bit_role){immediate_name(insn, weight), IMMEDIATE, weight};
    }
    unsigned changed = (ones.rd != other.rd ? RD : 0U) | (ones.rs1 != other.rs1 ? RS1 : 0U) |
                       (ones.rs2 != other.rs2 ? RS2 : 0U) | (ones.rs3 != other.rs3 ? RS3 : 0U);
    bool is_constant = isa_rows[insn.op].format == FORMAT_CSR_I && changed == RS1;
    return (struct bit_role){is_constant ? "uimm" : registers[changed], changed, 0};
}

/* Such as [12|10:5]. */
static void append_weights(struct phrase *name, struct insn insn, int high, int low) {
    for (int bit = high; bit >= low; bit--) {
        int first = role_of(insn, bit).weight, last = first;
        phrase_append(name, "%c%d", bit == high ? '[' : '|', first);
        for (; bit > low && role_of(insn, bit - 1).weight == last - 1; bit--)
            last--;
        if (last != first)
            phrase_append(name, ":%d", last);
    }
    phrase_append(name, "]");
}

static struct phrase name_of(struct insn insn, int high, int low) {
    struct bit_role role = role_of(insn, high);
    struct phrase name = phrase("%s", role.name);
    bool is_short_register = (role.operands & (RD | RS1 | RS2)) && high - low == 2;
    if (strcmp(role.name, "imm") == 0)
        append_weights(&name, insn, high, low);
    else if (strcmp(role.name, "funct") == 0)
        phrase_append(&name, "%d", high - low + 1);
    else if (is_short_register)
        name = role.operands == (RD | RS1) ? phrase("rd'/rs1'") : phrase("%s'", role.name);
    return name;
}

static struct phrase register_meaning(uint8_t kind, uint8_t number) {
    if (kind == FIELD_LITERAL)
        return phrase("%u", number);
    return phrase("%s", kind == FIELD_F ? isa_f_names[number] : isa_x_names[number]);
}

/* An immediate that lies in pieces is spelled out under the first. */
static struct phrase immediate_meaning(struct insn insn, int high) {
    uint8_t kind = isa_op_shape((enum isa_op)insn.op).immediate;
    for (int bit = 8 * insn.length - 1; bit > high; bit--) {
        if (role_of(insn, bit).operands == IMMEDIATE)
            return (struct phrase){""};
    }
    if (kind == IMM_ORDER || (kind == IMM_UNSIGNED && isa_rows[insn.op].role != ROLE_SYSTEM))
        return (struct phrase){""};
    if (kind == IMM_UNSIGNED)
        return phrase("%s", isa_csr_name(insn.imm).text);
    return kind == IMM_U ? phrase("0x%x", insn.imm) : phrase("%d", (int32_t)insn.imm);
}

static struct phrase meaning_of(struct insn insn, int high) {
    struct isa_shape shape = isa_op_shape((enum isa_op)insn.op);
    switch (role_of(insn, high).operands) {
    case RD:
    case RD | RS1:
        return register_meaning(shape.rd, insn.rd);
    case RS1:
        return register_meaning(shape.rs1, insn.rs1);
    case RS2:
        return register_meaning(shape.rs2, insn.rs2);
    case RS3:
        return register_meaning(shape.rs3, insn.rs3);
    case ROUNDING:
        return phrase("%s", isa_rounding_names[insn.rm]);
    case IMMEDIATE:
        return immediate_meaning(insn, high);
    default:
        return (struct phrase){""};
    }
}

static struct field field_from(struct insn insn, int high) {
    struct field field = {.high = high, .low = high};
    const char *name = role_of(insn, high).name;
    while (field.low > 0 && strcmp(role_of(insn, field.low - 1).name, name) == 0)
        field.low--;
    for (int bit = high; bit >= field.low; bit--)
        phrase_append(&field.digits, "%u", insn.bits >> bit & 1);
    field.name = name_of(insn, high, field.low);
    field.meaning = meaning_of(insn, high);
    size_t widest = MAX(strlen(field.name.text), strlen(field.meaning.text));
    field.width = 2 + MAX((int)widest, MAX(high - field.low + 1, high == field.low ? 2 : 3));
    return field;
}

static void draw_bit_numbers(const struct field *fields, size_t count, struct buffer *out) {
    for (const struct field *field = fields; field < fields + count; field++) {
        if (field->high == field->low)
            buffer_printf(out, " %*d ", field->width - 1, field->low);
        else
            buffer_printf(out, " %-2d%*d", field->high, field->width - 2, field->low);
    }
    buffer_append_byte(out, '\n');
}

static void draw_rule(const struct field *fields, size_t count, struct buffer *out) {
    for (size_t i = 0; i < count; i++) {
        for (int column = 0; column <= fields[i].width; column++)
            buffer_append_byte(out, column ? '-' : '+');
    }
    buffer_append_text(out, "+\n");
}

enum row { NAMES, DIGITS, MEANINGS };

static void draw_row(const struct field *fields, size_t count, enum row row, struct buffer *out) {
    for (const struct field *field = fields; field < fields + count; field++) {
        const struct phrase *cells[] = {&field->name, &field->digits, &field->meaning};
        int indent = (field->width - (int)strlen(cells[row]->text)) / 2;
        buffer_printf(out, "|%*s%-*s", indent, "", field->width - indent, cells[row]->text);
    }
    buffer_append_text(out, "|\n");
}

void diagram_draw(struct insn insn, struct buffer *out) {
    struct field fields[MAX_FIELDS];
    size_t count = 0;
    bool has_meanings = false;
    for (int high = 8 * insn.length - 1; high >= 0 && count < MAX_FIELDS; count++) {
        fields[count] = field_from(insn, high);
        has_meanings = has_meanings || fields[count].meaning.text[0];
        high = fields[count].low - 1;
    }
    draw_bit_numbers(fields, count, out);
    draw_rule(fields, count, out);
    draw_row(fields, count, NAMES, out);
    draw_row(fields, count, DIGITS, out);
    if (has_meanings)
        draw_row(fields, count, MEANINGS, out);
    draw_rule(fields, count, out);
}

const char *diagram_format_name(struct insn insn) {
    static const char *const by_immediate[] = {
        [IMM_NONE] = "R-type",  [IMM_I] = "I-type",        [IMM_S] = "S-type",
        [IMM_B] = "B-type",     [IMM_U] = "U-type",        [IMM_J] = "J-type",
        [IMM_SHAMT] = "I-type", [IMM_UNSIGNED] = "I-type", [IMM_ORDER] = "R-type"};
    struct isa_shape shape = isa_op_shape((enum isa_op)insn.op);
    if (insn.length == 2)
        return "16 bits";
    if (shape.rs3)
        return "R4-type";
    return has_funct12(insn) ? "I-type" : by_immediate[shape.immediate];
}
