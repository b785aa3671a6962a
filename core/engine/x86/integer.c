/* Templates for the integer instructions. rd is never x0 here. */
#include "core/engine/x86/translate.h"

static bool is_zero(struct operand operand) {
    return operand.kind == IMMEDIATE && operand.value == 0;
}

static bool is_same(struct operand a, struct operand b) {
    return a.kind == b.kind && a.reg == b.reg && a.value == b.value;
}

/* For the host instructions that take no immediate. */
static struct operand addressable(struct translation *t, struct operand operand, unsigned scratch) {
    return operand.kind == IMMEDIATE ? in_register(into_register(t, operand, scratch)) : operand;
}

/* Copies `a` to where the result for rd can be built without destroying `b`. */
static struct operand start_result(struct translation *t, unsigned rd, struct operand a,
                                   struct operand b) {
    unsigned result = result_register(t, rd);
    if (is_register(b, result) && !is_register(a, result))
        result = RAX;
    emit_move(t->out, in_register(result), a);
    return in_register(result);
}

static void arithmetic(struct translation *t, unsigned op, unsigned rd, struct operand a,
                       struct operand b) {
    struct operand to = guest(t, rd);
    if (op != X86_SUB && (is_same(b, to) || a.kind == IMMEDIATE)) {
        struct operand first = b;
        b = a;
        a = first;
    }
    if (is_zero(b) && op != X86_AND) {
        set_guest(t, rd, a);
    } else if (is_same(a, to) && (to.kind == IN_REGISTER || b.kind != IN_MEMORY)) {
        emit_arithmetic(t->out, op, to, b);
    } else if (op == X86_ADD && a.kind == IN_REGISTER && b.kind != IN_MEMORY) {
        emit(t->out, X86_LEA, result_register(t, rd),
             b.kind == IMMEDIATE ? at(a.reg, b.value) : at_index(a.reg, b.reg, 0, 0));
        set_guest(t, rd, in_register(result_register(t, rd)));
    } else {
        struct operand result = start_result(t, rd, a, b);
        emit_arithmetic(t->out, op, result, b);
        set_guest(t, rd, result);
    }
}

/* rd = op(source), for a host instruction that writes its register without reading it. */
static void convert(struct translation *t, unsigned op, unsigned rd, struct operand source) {
    emit(t->out, op, result_register(t, rd), addressable(t, source, RAX));
    set_guest(t, rd, in_register(result_register(t, rd)));
}

/* rd = op(a, b), for a host instruction that reads and writes its register. */
static void combine(struct translation *t, unsigned op, unsigned rd, struct operand a,
                    struct operand b) {
    b = addressable(t, b, RCX);
    struct operand result = start_result(t, rd, a, b);
    emit(t->out, op, result.reg, b);
    set_guest(t, rd, result);
}

static void shift_by_constant(struct translation *t, unsigned op, unsigned rd, struct operand a,
                              uint32_t amount) {
    struct operand result = start_result(t, rd, a, immediate(0));
    emit_unary(t->out, op, result, amount);
    set_guest(t, rd, result);
}

/* `op` is the shift by cl, and `vex_op` its BMI2 form, or 0. */
static void shift(struct translation *t, unsigned op, unsigned vex_op, unsigned rd,
                  struct operand a, struct operand b) {
    if (vex_op && t->cpu.bmi2) {
        unsigned amount = into_register(t, b, RCX);
        emit_vex(t->out, vex_op, result_register(t, rd), amount, addressable(t, a, RAX));
        set_guest(t, rd, in_register(result_register(t, rd)));
    } else {
        emit_move(t->out, in_register(RCX), b);
        shift_by_constant(t, op, rd, a, 0);
    }
}

static void set_if(struct translation *t, unsigned op, unsigned rd, struct operand a,
                   struct operand b) {
    emit(t->out, X86_XOR, RAX, in_register(RAX));
    emit_compare(t, a, b);
    emit_unary(t->out, op, in_register(RAX), 0);
    set_guest(t, rd, in_register(RAX));
}

static void shift_and_add(struct translation *t, unsigned rd, struct operand a, unsigned amount,
                          struct operand b) {
    unsigned index = into_register(t, a, RAX);
    convert(t, X86_LEA, rd, at_index(into_register(t, b, RCX), index, amount, 0));
}

static void multiply_high(struct translation *t, unsigned rd, struct operand a, unsigned widen_a,
                          struct operand b, unsigned widen_b) {
    emit(t->out, widen_a, RAX, addressable(t, a, RAX));
    emit(t->out, widen_b, RCX, addressable(t, b, RCX));
    emit(t->out, X86_IMUL | X86_64, RAX, in_register(RCX));
    emit_unary(t->out, X86_SHR_I8 | X86_64, in_register(RAX), 32);
    set_guest(t, rd, in_register(RAX));
}

/* `wanted` is RAX for the quotient or RDX for the remainder. The cases where x86 traps are the
 * hart's. */
static void divide(struct translation *t, unsigned op, unsigned wanted, unsigned rd,
                   struct operand a, struct operand b) {
    struct emitter *out = t->out;
    emit_move(out, in_register(RCX), b);
    emit(out, X86_TEST, RCX, in_register(RCX));
    step_exit_if(t, IF_EQUAL);
    emit_move(out, in_register(RAX), a);
    if (op == X86_IDIV) {
        struct label cannot_overflow = {0};
        emit_arithmetic(out, X86_CMP, in_register(RCX), immediate(UINT32_MAX));
        emit_jump(out, IF_NOT_EQUAL, &cannot_overflow);
        emit_arithmetic(out, X86_CMP, in_register(RAX), immediate(0x80000000));
        step_exit_if(t, IF_EQUAL);
        emit_bind(out, &cannot_overflow);
    }
    emit_push(out, RDX);
    if (op == X86_IDIV)
        emit_byte(out, BYTE_CDQ);
    else
        emit(out, X86_XOR, RDX, in_register(RDX));
    emit_unary(out, op, in_register(RCX), 0);
    emit_move(out, in_register(RAX), in_register(wanted));
    emit_pop(out, RDX);
    set_guest(t, rd, in_register(RAX));
}

static void with_inverse(struct translation *t, unsigned op, unsigned rd, struct operand a,
                         struct operand b) {
    emit_move(t->out, in_register(RCX), b);
    emit_unary(t->out, X86_NOT, in_register(RCX), 0);
    arithmetic(t, op, rd, a, in_register(RCX));
}

/* `replace_if` is the relation of a to b in which b is taken. */
static void pick(struct translation *t, enum x86_condition replace_if, unsigned rd,
                 struct operand a, struct operand b) {
    b = addressable(t, b, RCX);
    struct operand result = start_result(t, rd, a, b);
    emit(t->out, X86_CMP, result.reg, b);
    emit_move_if(t->out, replace_if, 0, result.reg, b);
    set_guest(t, rd, result);
}

static void change_bit(struct translation *t, unsigned op, unsigned rd, struct operand a,
                       struct operand b) {
    b = in_register(into_register(t, b, RCX));
    struct operand result = start_result(t, rd, a, b);
    emit(t->out, op, b.reg, result);
    set_guest(t, rd, result);
}

static bool translate_bit_manipulation(struct translation *t, struct insn insn, struct operand a,
                                       struct operand b) {
    unsigned rd = insn.rd;
    // clang-format off
    switch (insn.op) {
    case OP_SH1ADD: shift_and_add(t, rd, a, 1, b); break;
    case OP_SH2ADD: shift_and_add(t, rd, a, 2, b); break;
    case OP_SH3ADD: shift_and_add(t, rd, a, 3, b); break;
    case OP_ANDN:   with_inverse(t, X86_AND, rd, a, b); break;
    case OP_ORN:    with_inverse(t, X86_OR, rd, a, b); break;
    case OP_XNOR:   with_inverse(t, X86_XOR, rd, a, b); break;
    case OP_MAX:    pick(t, IF_LESS, rd, a, b); break;
    case OP_MAXU:   pick(t, IF_BELOW, rd, a, b); break;
    case OP_MIN:    pick(t, IF_GREATER, rd, a, b); break;
    case OP_MINU:   pick(t, IF_ABOVE, rd, a, b); break;
    case OP_ROL:    shift(t, X86_ROL_CL, 0, rd, a, b); break;
    case OP_ROR:    shift(t, X86_ROR_CL, 0, rd, a, b); break;
    case OP_RORI:   shift_by_constant(t, X86_ROR_I8, rd, a, insn.imm); break;
    case OP_SEXT_B: convert(t, X86_MOVSX8, rd, a); break;
    case OP_SEXT_H: convert(t, X86_MOVSX16, rd, a); break;
    case OP_ZEXT_H: convert(t, X86_MOVZX16, rd, a); break;
    case OP_BCLR:   change_bit(t, X86_BTR, rd, a, b); break;
    case OP_BINV:   change_bit(t, X86_BTC, rd, a, b); break;
    case OP_BSET:   change_bit(t, X86_BTS, rd, a, b); break;
    case OP_BCLRI:  arithmetic(t, X86_AND, rd, a, immediate(~(1U << insn.imm))); break;
    case OP_BINVI:  arithmetic(t, X86_XOR, rd, a, immediate(1U << insn.imm)); break;
    case OP_BSETI:  arithmetic(t, X86_OR, rd, a, immediate(1U << insn.imm)); break;
    // clang-format on
    case OP_BEXT:
    case OP_BEXTI:
        shift(t, X86_SHR_CL, X86_SHRX, rd, a, b);
        arithmetic(t, X86_AND, rd, guest(t, rd), immediate(1));
        break;
    case OP_REV8:
        emit_move(t->out, in_register(RAX), a);
        emit_bswap(t->out, RAX);
        set_guest(t, rd, in_register(RAX));
        break;
    case OP_CLZ:
    case OP_CTZ:
    case OP_CPOP:
        if (t->cpu.bit_counts)
            convert(t,
                    insn.op == OP_CLZ   ? X86_LZCNT
                    : insn.op == OP_CTZ ? X86_TZCNT
                                        : X86_POPCNT,
                    rd, a);
        return t->cpu.bit_counts;
    default:
        return false;
    }
    return true;
}

bool translate_integer(struct translation *t, struct insn insn) {
    unsigned rd = insn.rd;
    struct operand a = guest(t, insn.rs1);
    struct operand b =
        isa_op_shape((enum isa_op)insn.op).rs2 ? guest(t, insn.rs2) : immediate(insn.imm);
    if (insn.op == OP_ANDI && insn.imm == 0xff) {
        convert(t, X86_MOVZX8, rd, a);
        return true;
    }
    // clang-format off
    switch (insn.op) {
    case OP_ADD: case OP_ADDI:   arithmetic(t, X86_ADD, rd, a, b); break;
    case OP_SUB:                 arithmetic(t, X86_SUB, rd, a, b); break;
    case OP_AND: case OP_ANDI:   arithmetic(t, X86_AND, rd, a, b); break;
    case OP_OR: case OP_ORI:     arithmetic(t, X86_OR, rd, a, b); break;
    case OP_XOR: case OP_XORI:   arithmetic(t, X86_XOR, rd, a, b); break;
    case OP_SLT: case OP_SLTI:   set_if(t, X86_SETL, rd, a, b); break;
    case OP_SLTU: case OP_SLTIU: set_if(t, X86_SETB, rd, a, b); break;
    case OP_SLLI:   shift_by_constant(t, X86_SHL_I8, rd, a, insn.imm); break;
    case OP_SRLI:   shift_by_constant(t, X86_SHR_I8, rd, a, insn.imm); break;
    case OP_SRAI:   shift_by_constant(t, X86_SAR_I8, rd, a, insn.imm); break;
    case OP_SLL:    shift(t, X86_SHL_CL, X86_SHLX, rd, a, b); break;
    case OP_SRL:    shift(t, X86_SHR_CL, X86_SHRX, rd, a, b); break;
    case OP_SRA:    shift(t, X86_SAR_CL, X86_SARX, rd, a, b); break;
    case OP_MUL:    combine(t, X86_IMUL, rd, insn.rs2 == rd ? b : a, insn.rs2 == rd ? a : b); break;
    case OP_MULH:   multiply_high(t, rd, a, X86_MOVSXD, b, X86_MOVSXD); break;
    case OP_MULHSU: multiply_high(t, rd, a, X86_MOVSXD, b, X86_LOAD); break;
    case OP_MULHU:  multiply_high(t, rd, a, X86_LOAD, b, X86_LOAD); break;
    case OP_DIV:    divide(t, X86_IDIV, RAX, rd, a, b); break;
    case OP_DIVU:   divide(t, X86_DIV, RAX, rd, a, b); break;
    case OP_REM:    divide(t, X86_IDIV, RDX, rd, a, b); break;
    case OP_REMU:   divide(t, X86_DIV, RDX, rd, a, b); break;
    default:        return translate_bit_manipulation(t, insn, a, b);
    }
    // clang-format on
    return true;
}
