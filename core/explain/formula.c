#include "core/explain/formula.h"

#include "core/hart/exec_float.h"

enum style { SIGNED, UNSIGNED, BITS };

/* A, B and C stand for the operands in order, and N for the second as a bit count. */
// clang-format off
static const char *const notations[OP_COUNT] = {
    [OP_ADD] = "A + B",                           [OP_ADDI] = "A + B",
    [OP_SUB] = "A - B",                           [OP_MUL] = "A * B",
    [OP_DIV] = "A / B",                           [OP_DIVU] = "A / B",
    [OP_REM] = "A % B",                           [OP_REMU] = "A % B",
    [OP_MULH] = "upper word of A * B",            [OP_MULHU] = "upper word of A * B",
    [OP_MULHSU] = "upper word of A * unsigned B", [OP_AUIPC] = "A + B",
    [OP_SLT] = "(A < B)",                         [OP_SLTU] = "(A < B, unsigned)",
    [OP_SLTI] = "(A < B)",                        [OP_SLTIU] = "(A < B, unsigned)",

    [OP_BEQ] = "A == B",             [OP_BLT] = "A < B",
    [OP_BLTU] = "A < B (unsigned)",  [OP_BNE] = "A != B",
    [OP_BGE] = "A >= B",             [OP_BGEU] = "A >= B (unsigned)",

    [OP_AND] = "A & B",                 [OP_ANDI] = "A & B",
    [OP_ANDN] = "A & ~B",               [OP_OR] = "A | B",
    [OP_ORI] = "A | B",                 [OP_ORN] = "A | ~B",
    [OP_XOR] = "A ^ B",                 [OP_XORI] = "A ^ B",
    [OP_XNOR] = "~(A ^ B)",             [OP_SLL] = "A << N",
    [OP_SRL] = "A >> N",                [OP_SRA] = "A >> N (signed)",
    [OP_SLLI] = "A << N",               [OP_SRLI] = "A >> N",
    [OP_SRAI] = "A >> N (signed)",      [OP_SH1ADD] = "(A << 1) + B",
    [OP_SH2ADD] = "(A << 2) + B",       [OP_SH3ADD] = "(A << 3) + B",
    [OP_ROL] = "A rotated left by N",   [OP_ROR] = "A rotated right by N",
    [OP_RORI] = "A rotated right by N", [OP_BCLR] = "A & ~(1 << N)",
    [OP_BCLRI] = "A & ~(1 << N)",       [OP_BSET] = "A | (1 << N)",
    [OP_BSETI] = "A | (1 << N)",        [OP_BINV] = "A ^ (1 << N)",
    [OP_BINVI] = "A ^ (1 << N)",        [OP_BEXT] = "(A >> N) & 1",
    [OP_BEXTI] = "(A >> N) & 1",

    [OP_AMOSWAP_W] = "B",          [OP_AMOADD_W] = "A + B",
    [OP_AMOAND_W] = "A & B",       [OP_AMOOR_W] = "A | B",
    [OP_AMOXOR_W] = "A ^ B",       [OP_AMOMIN_W] = "min(A, B)",
    [OP_AMOMINU_W] = "minu(A, B)", [OP_AMOMAX_W] = "max(A, B)",
    [OP_AMOMAXU_W] = "maxu(A, B)",

    [OP_FADD_S] = "A + B",          [OP_FADD_D] = "A + B",
    [OP_FSUB_S] = "A - B",          [OP_FSUB_D] = "A - B",
    [OP_FMUL_S] = "A * B",          [OP_FMUL_D] = "A * B",
    [OP_FDIV_S] = "A / B",          [OP_FDIV_D] = "A / B",
    [OP_FMADD_S] = "A * B + C",     [OP_FMADD_D] = "A * B + C",
    [OP_FMSUB_S] = "A * B - C",     [OP_FMSUB_D] = "A * B - C",
    [OP_FNMSUB_S] = "-(A * B) + C", [OP_FNMSUB_D] = "-(A * B) + C",
    [OP_FNMADD_S] = "-(A * B) - C", [OP_FNMADD_D] = "-(A * B) - C",
    [OP_FEQ_S] = "(A == B)",        [OP_FEQ_D] = "(A == B)",
    [OP_FLT_S] = "(A < B)",         [OP_FLT_D] = "(A < B)",
    [OP_FLE_S] = "(A <= B)",        [OP_FLE_D] = "(A <= B)",
};

/* How integers are written, where that is not as signed numbers. */
static const enum style styles[OP_COUNT] = {
    [OP_DIVU] = UNSIGNED,      [OP_REMU] = UNSIGNED,      [OP_MULHU] = UNSIGNED,
    [OP_SLTU] = UNSIGNED,      [OP_SLTIU] = UNSIGNED,     [OP_BLTU] = UNSIGNED,
    [OP_BGEU] = UNSIGNED,      [OP_SRL] = UNSIGNED,       [OP_SRLI] = UNSIGNED,
    [OP_MINU] = UNSIGNED,      [OP_MAXU] = UNSIGNED,      [OP_AMOMINU_W] = UNSIGNED,
    [OP_AMOMAXU_W] = UNSIGNED, [OP_FCVT_S_WU] = UNSIGNED, [OP_FCVT_D_WU] = UNSIGNED,
    [OP_FCVT_WU_S] = UNSIGNED, [OP_FCVT_WU_D] = UNSIGNED,

    [OP_AUIPC] = BITS,    [OP_AND] = BITS,      [OP_ANDI] = BITS,     [OP_ANDN] = BITS,
    [OP_OR] = BITS,       [OP_ORI] = BITS,      [OP_ORN] = BITS,      [OP_XOR] = BITS,
    [OP_XORI] = BITS,     [OP_XNOR] = BITS,     [OP_ROL] = BITS,      [OP_ROR] = BITS,
    [OP_RORI] = BITS,     [OP_BCLR] = BITS,     [OP_BCLRI] = BITS,    [OP_BSET] = BITS,
    [OP_BSETI] = BITS,    [OP_BINV] = BITS,     [OP_BINVI] = BITS,    [OP_BEXT] = BITS,
    [OP_BEXTI] = BITS,    [OP_ORC_B] = BITS,    [OP_REV8] = BITS,     [OP_ZEXT_H] = BITS,
    [OP_AMOAND_W] = BITS, [OP_AMOOR_W] = BITS,  [OP_AMOXOR_W] = BITS, [OP_FMV_X_W] = BITS,
    [OP_FMV_W_X] = BITS,  [OP_FCLASS_S] = BITS, [OP_FCLASS_D] = BITS,
};
// clang-format on

struct operands {
    struct phrase text[3];
    size_t count;
    uint32_t last; /* the value of the last integer */
};

static struct phrase styled(uint32_t value, enum style style) {
    if (style == BITS)
        return value < 10 ? phrase("%u", value) : phrase("0x%x", value);
    return style == UNSIGNED ? word_unsigned(value) : word_signed(value);
}

static void add_integer(struct operands *operands, struct insn insn, uint32_t value) {
    operands->text[operands->count++] = styled(value, styles[insn.op]);
    operands->last = value;
}

enum precision formula_precision(struct insn insn) {
    return isa_rows[insn.op].extension == EXT_D && insn.op != OP_FCVT_D_S ? DOUBLE : SINGLE;
}

static void add_register(struct operands *operands, const struct hart *hart, struct insn insn,
                         uint8_t kind, uint8_t number) {
    enum precision precision = formula_precision(insn);
    if (kind == FIELD_X)
        add_integer(operands, insn, read_x(hart, number));
    if (kind == FIELD_F)
        operands->text[operands->count++] = word_float(
            insn.op == OP_FMV_X_W ? hart->f[number] : read_f(hart, number, precision), precision);
}

static struct operands operands_of(const struct hart *hart, struct insn insn, uint32_t loaded) {
    struct isa_shape shape = isa_op_shape((enum isa_op)insn.op);
    struct operands operands = {.count = 0};
    if (insn.op == OP_AUIPC)
        add_integer(&operands, insn, read_pc(hart));
    else if (isa_rows[insn.op].role == ROLE_UPDATE)
        add_integer(&operands, insn, loaded);
    else
        add_register(&operands, hart, insn, shape.rs1, insn.rs1);
    add_register(&operands, hart, insn, shape.rs2, insn.rs2);
    add_register(&operands, hart, insn, shape.rs3, insn.rs3);
    if (shape.immediate == IMM_I || shape.immediate == IMM_SHAMT || shape.immediate == IMM_U)
        add_integer(&operands, insn, insn.imm);
    return operands;
}

static struct phrase displaced(uint32_t base, uint32_t offset) {
    bool backwards = (int32_t)offset < 0;
    return phrase("0x%08x %c %u", base, backwards ? '-' : '+', backwards ? -offset : offset);
}

static struct phrase as_function(struct insn insn, const struct operands *operands) {
    struct phrase text = phrase("%s(", isa_rows[insn.op].mnemonic);
    for (size_t i = 0; i < operands->count; i++)
        phrase_append(&text, "%s%s", i ? ", " : "", operands->text[i].text);
    phrase_append(&text, ")");
    return text;
}

struct phrase formula_of(const struct hart *hart, struct insn insn, uint32_t loaded) {
    const struct isa_row *row = &isa_rows[insn.op];
    if (row->role == ROLE_JUMP || row->role == ROLE_LOAD || row->role == ROLE_STORE)
        return displaced(insn.op == OP_JAL ? read_pc(hart) : rs1(hart, insn),
                         row->extension == EXT_A ? 0 : insn.imm);
    if (insn.op == OP_LUI)
        return phrase("0x%x << 12", insn.imm >> 12);
    struct operands operands = operands_of(hart, insn, loaded);
    const char *notation = notations[insn.op];
    if (!notation)
        return as_function(insn, &operands);
    struct phrase text = {""};
    for (; *notation; notation++) {
        if (*notation >= 'A' && *notation <= 'C')
            phrase_append(&text, "%s", operands.text[*notation - 'A'].text);
        else if (*notation == 'N')
            phrase_append(&text, "%u", operands.last % 32);
        else
            phrase_append(&text, "%c", *notation);
    }
    return text;
}

struct phrase formula_result(const struct machine *machine, struct insn insn, uint32_t value) {
    enum style style = styles[insn.op];
    if (style == UNSIGNED && (int32_t)value < 0)
        return phrase("0x%08x (%u)", value, value);
    return style == BITS && insn.op != OP_AUIPC ? styled(value, style) : word_value(machine, value);
}
