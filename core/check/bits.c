/* Tracking single bits keeps bit-fields and masks silent: `x & 0` and `x ^ x` are defined whatever
 * x is. Carries are not followed, which can miss a mistake but never invents one. */
#include "core/check/checker.h"

struct value {
    uint32_t bits, undefined;
};

static struct value in_register(const struct check_state *state, const struct hart *hart,
                                unsigned number) {
    return (struct value){read_x(hart, number), state->undefined[number]};
}

static struct value inverted(struct value value) {
    return (struct value){~value.bits, value.undefined};
}

static uint32_t highest(struct value value) {
    return value.bits | value.undefined;
}

static uint32_t lowest(struct value value) {
    return value.bits & ~value.undefined;
}

static uint32_t undefined_in_and(struct value a, struct value b) {
    return (a.undefined | b.undefined) & highest(a) & highest(b);
}

static bool is_order_open(struct value a, struct value b, bool is_signed) {
    uint32_t sign = is_signed ? UINT32_C(1) << 31 : 0;
    a.bits ^= sign;
    b.bits ^= sign;
    return lowest(a) < highest(b) && highest(a) >= lowest(b);
}

static bool is_equality_open(struct value a, struct value b) {
    uint32_t undefined = a.undefined | b.undefined;
    return undefined && !((a.bits ^ b.bits) & ~undefined);
}

bool bits_decide_branch(const struct check_state *state, const struct hart *hart,
                        struct insn insn) {
    struct value a = in_register(state, hart, insn.rs1), b = in_register(state, hart, insn.rs2);
    if (insn.rs1 == insn.rs2)
        return false;
    if (insn.op == OP_BEQ || insn.op == OP_BNE)
        return is_equality_open(a, b);
    return is_order_open(a, b, insn.op == OP_BLT || insn.op == OP_BGE);
}

/* An operation that only moves bits does to the undefined ones what it does to the value. */
static uint32_t moved_by(enum isa_op op, struct insn insn, struct value a, struct value b) {
    if (b.undefined % 32)
        return UINT32_MAX;
    _Alignas(struct hart) struct hart_snapshot room = {{0}};
    struct hart *scratch = (struct hart *)&room;
    scratch->extensions = EXT_DEFAULT;
    write_x(scratch, REG_A0, a.undefined);
    write_x(scratch, REG_A1, b.bits);
    struct insn moving = {.op = (uint8_t)op, .rd = REG_A0, .rs1 = REG_A0, .rs2 = REG_A1};
    moving.length = 4;
    moving.imm = insn.imm;
    hart_execute(scratch, moving);
    return read_x(scratch, REG_A0);
}

static uint32_t undefined_in_product(struct value a, struct value b) {
    uint32_t undefined = a.undefined | b.undefined;
    return highest(a) && highest(b) ? undefined | -undefined : 0;
}

uint32_t bits_of_result(const struct check_state *state, const struct hart *hart,
                        struct insn insn) {
    bool has_rs2 = isa_op_shape(insn.op).rs2 == FIELD_X;
    struct value a = in_register(state, hart, insn.rs1);
    struct value b = has_rs2 ? in_register(state, hart, insn.rs2) : (struct value){insn.imm, 0};
    switch (insn.op) {
    case OP_AND:
    case OP_ANDI:
        return undefined_in_and(a, b);
    case OP_ANDN:
        return undefined_in_and(a, inverted(b));
    case OP_OR:
    case OP_ORI:
        return undefined_in_and(inverted(a), inverted(b));
    case OP_ORN:
        return undefined_in_and(inverted(a), b);
    case OP_ADD:
    case OP_ADDI:
    case OP_SUB:
    case OP_XOR:
    case OP_XORI:
    case OP_XNOR:
    case OP_BINVI:
        return a.undefined | b.undefined;
    case OP_SH1ADD:
    case OP_SH2ADD:
    case OP_SH3ADD:
        return a.undefined << (insn.op - OP_SH1ADD + 1) | b.undefined;
    case OP_SLT:
    case OP_SLTI:
    case OP_SLTU:
    case OP_SLTIU:
        return is_order_open(a, b, insn.op == OP_SLT || insn.op == OP_SLTI);
    case OP_MUL:
        return undefined_in_product(a, b);
    case OP_BINV:
        return b.undefined % 32 ? UINT32_MAX : a.undefined;
    case OP_BSET:
        return moved_by(OP_BCLR, insn, a, b);
    case OP_BSETI:
        return moved_by(OP_BCLRI, insn, a, b);
    case OP_SLL:
    case OP_SLLI:
    case OP_SRL:
    case OP_SRLI:
    case OP_SRA:
    case OP_SRAI:
    case OP_ROL:
    case OP_ROR:
    case OP_RORI:
    case OP_SEXT_B:
    case OP_SEXT_H:
    case OP_ZEXT_H:
    case OP_REV8:
    case OP_BCLR:
    case OP_BCLRI:
    case OP_BEXT:
    case OP_BEXTI:
        return moved_by(insn.op, insn, a, b);
    default:
        return UINT32_MAX;
    }
}
