/* .insn: an instruction from its fields, or as one number. */
#include "core/isa/codec.h"
#include "core/program/assembler/directives.h"
#include "core/program/assembler/emit.h"
#include "core/program/assembler/encode.h"
#include "core/program/assembler/instruction.h"

/* The letters are those of `fields`. The operand of i, u and p may wait for an address, so a
 * stand-in with the same kind of immediate takes it through the stages that follow. */
static const struct format {
    const char *names, *operands, *example;
    uint8_t stand_in; /* enum isa_op */
} formats[] = {
    {"r", "o37dst", "r OP, 0, 0, a0, a1, a2", OP_ADD},
    {"r r4", "o32dstr", "r4 MADD, 0, 0, fa0, fa1, fa2, fa3", OP_ADD},
    {"i", "o3dsi", "i OP_IMM, 0, a0, a1, 13", OP_ADDI},
    {"i", "o3di(s)", "i LOAD, 2, a0, 4(a1)", OP_ADDI},
    {"s", "o3ti(s)", "s STORE, 2, a0, 4(a1)", OP_SW},
    {"b sb", "o3stp", "b BRANCH, 0, a0, a1, label", OP_BEQ},
    {"u", "odu", "u LUI, a0, 0x12345", OP_LUI},
    {"j uj", "odp", "j JAL, ra, label", OP_JAL},
    {"cr", "q4dT", "cr C2, 8, a0, a1", OP_ILLEGAL},
    {"ci", "qFdI", "ci C1, 0, a0, -1", OP_ILLEGAL},
    {"ciw", "qFL8", "ciw C0, 0, a0, 1", OP_ILLEGAL},
    {"css", "qFT6", "css C2, 6, a0, 4", OP_ILLEGAL},
    {"cl cs", "qFL5(H)", "cl C0, 2, a0, 4(a1)", OP_ILLEGAL},
    {"ca", "qGgHL", "ca C1, 0x23, 0, a0, a1", OP_ILLEGAL},
    {"cb", "qFHp", "cb C1, 6, a0, label", OP_BEQ},
    {"cj", "qFp", "cj C1, 5, label", OP_JAL},
};

enum field_kind { AS_IMMEDIATE, AS_OPCODE, AS_UNSIGNED, AS_SIGNED, AS_REGISTER };

static const struct field {
    uint8_t kind; /* enum field_kind */
    uint32_t mask;
} fields[128] = {
    ['o'] = {AS_OPCODE, 0x0000007f},   ['q'] = {AS_OPCODE, 0x0003},
    ['3'] = {AS_UNSIGNED, 0x00007000}, ['F'] = {AS_UNSIGNED, 0xe000},
    ['7'] = {AS_UNSIGNED, 0xfe000000}, ['4'] = {AS_UNSIGNED, 0xf000},
    ['2'] = {AS_UNSIGNED, 0x06000000}, ['G'] = {AS_UNSIGNED, 0xfc00},
    ['d'] = {AS_REGISTER, 0x00000f80}, ['g'] = {AS_UNSIGNED, 0x0060},
    ['s'] = {AS_REGISTER, 0x000f8000}, ['H'] = {AS_REGISTER, 0x0380},
    ['t'] = {AS_REGISTER, 0x01f00000}, ['L'] = {AS_REGISTER, 0x001c},
    ['r'] = {AS_REGISTER, 0xf8000000}, ['T'] = {AS_REGISTER, 0x007c},
    ['I'] = {AS_SIGNED, 0x107c},       ['8'] = {AS_UNSIGNED, 0x1fe0},
    ['6'] = {AS_UNSIGNED, 0x1f80},     ['5'] = {AS_UNSIGNED, 0x1c60},
};

/* The manual's opcode map, by bits 6 to 2. */
static const char *const opcode_names[32] = {
    "LOAD",   "LOAD_FP",  "CUSTOM_0", "MISC_MEM", "OP_IMM", "AUIPC", "OP_IMM_32", "",
    "STORE",  "STORE_FP", "CUSTOM_1", "AMO",      "OP",     "LUI",   "OP_32",     "",
    "MADD",   "MSUB",     "NMSUB",    "NMADD",    "OP_FP",  "OP_V",  "CUSTOM_2",  "",
    "BRANCH", "JALR",     "",         "JAL",      "SYSTEM", "",      "CUSTOM_3",  "",
};

static int64_t named_opcode(struct name name) {
    for (size_t i = 0; i < COUNT(opcode_names) && name.length; i++) {
        if (name_is(name, opcode_names[i]))
            return (int64_t)i << 2 | 3;
    }
    return name_among(name, "c0 c1 c2") ? name.start[1] - '0' : -1;
}

static bool parse_opcode(struct assembly *as, bool is_short, int64_t *opcode) {
    const char *where = as->token->where;
    *opcode = named_opcode(as->token->text);
    if (*opcode >= 0)
        as->token++;
    else if (!parse_in_range(as, "an opcode", 0, 127, opcode))
        return false;
    if (is_short)
        return *opcode < 3 || ERROR(as, where, "a 16-bit format takes the opcode 0, 1 or 2");
    return isa_length((uint32_t)*opcode) == 4 ||
           ERROR(as, where, "the opcode of a 32-bit format must have its two low bits set");
}

static bool parse_any_register(struct assembly *as, bool is_short, int64_t *number) {
    int found = token_register(as, as->token);
    *number = found % FLOAT_REGISTER;
    if (found == NO_REGISTER || (is_short && *number / 8 != 1))
        return parse_expected(as, is_short ? "a register from x8 to x15" : "a register");
    as->token++;
    return true;
}

/* Spreads the low bits of a value over the ones of a mask. */
static uint32_t deposit(uint64_t value, uint32_t mask) {
    uint32_t bits = 0;
    for (; mask; mask &= mask - 1, value >>= 1)
        bits |= value & 1 ? mask & -mask : 0;
    return bits;
}

static bool parse_field(struct assembly *as, struct field field, uint32_t *bits) {
    int64_t value = 0, count = (int64_t)1 << __builtin_popcount(field.mask);
    int64_t low = field.kind == AS_SIGNED ? -count / 2 : 0;
    bool parsed;
    if (field.kind == AS_OPCODE)
        parsed = parse_opcode(as, count == 4, &value);
    else if (field.kind == AS_REGISTER)
        parsed = parse_any_register(as, count == 8, &value);
    else
        parsed = parse_in_range(as, "this field", low, low + count - 1, &value);
    *bits |= deposit((uint64_t)value, field.mask);
    return parsed;
}

static bool parse_operand(struct assembly *as, const char *letter, struct draft *draft) {
    if (*letter == '(' || *letter == ')')
        return parse_accept(as, (uint8_t)*letter) || parse_expected(as, "offset(register)");
    parse_more(as);
    struct field field = fields[(uint8_t)*letter];
    if (field.kind != AS_IMMEDIATE)
        return parse_field(as, field, &draft->insn.bits);
    if (token_register(as, as->token) != NO_REGISTER)
        return parse_expected(as, "a number or a label");
    return instruction_parse_immediate(as, letter, draft);
}

static bool parse_format(struct assembly *as, const struct format *format, struct draft *draft) {
    *draft = (struct draft){
        .where = as->statement, .insn.op = format->stand_in, .compressed = COMPRESSED_COUNT};
    for (const char *letter = format->operands; *letter; letter++) {
        if (!parse_operand(as, letter, draft))
            return false;
    }
    return parse_end(as);
}

static void emit_whole(struct assembly *as, uint32_t bits) {
    section_expect_code(as, isa_length(bits) == 2);
    emit_row(as, false);
    emit_number(as, bits, isa_length(bits));
}

/* The draft's bits are the fields, and become their difference from the stand-in. */
static bool emit_draft(struct assembly *as, struct draft draft) {
    if (draft.insn.op == OP_ILLEGAL) {
        emit_whole(as, draft.insn.bits);
        return true;
    }
    bool is_short = isa_length(draft.insn.bits) == 2;
    if (is_short) {
        draft.compressed = draft.insn.op == OP_JAL ? C_J : C_BEQZ;
        draft.insn.rs1 = REG_S0;
    }
    draft.insn.bits ^=
        is_short ? compressed_rows[draft.compressed].pattern : isa_encode(draft.insn);
    return instruction_expand(
        as, &(struct form){.expansion = is_short ? EXPAND_COMPRESSED : EXPAND_LONG}, draft);
}

/* [LENGTH,] NUMBER */
static bool insert_number(struct assembly *as) {
    const char *where = as->token->where;
    int64_t first = 0;
    if (!parse_in_range(as, "an instruction", 0, UINT32_MAX, &first))
        return false;
    bool has_length = parse_more(as);
    int64_t bits = first;
    if (!parse_optional(as, "an instruction", 0, UINT32_MAX, &bits))
        return false;
    unsigned length = isa_length((uint32_t)bits);
    emit_whole(as, (uint32_t)bits);
    if (has_length && first != length)
        return ERROR(as, where, "by its two low bits, the instruction is %u bytes long", length);
    return encode_check_data(as, where, bits, length);
}

static bool insert(struct assembly *as, int argument) {
    (void)argument;
    const struct token *name = as->token;
    const char *advice = "";
    size_t errors = as->error_count;
    for (size_t i = 0; i < COUNT(formats) && as->error_count == errors; i++) {
        if (name->kind != TOKEN_NAME || !name_among(name->text, formats[i].names))
            continue;
        struct draft draft;
        as->token = name + 1;
        if (parse_format(as, &formats[i], &draft))
            return emit_draft(as, draft);
        advice = pool_printf(as, "%s%s '.insn %s'", advice, *advice ? " or" : "; write it like",
                             formats[i].example);
    }
    if (!*advice)
        return insert_number(as);
    if (as->error_count == errors)
        parse_report(as, advice);
    return false;
}

const struct directive insn_directives[] = {
    {".insn", insert, .argument = 0},
    {0},
};
