/* Templates for floating point. SSE agrees with RISC-V on values and flags except where a NaN is
 * involved or a conversion is out of range, and those cases go to the hart before anything is
 * written. The flags gather in MXCSR, and join fflags when translated code is left. */
#include "core/engine/x86/translate.h"

/* The upper words of the least single and double that an unsigned conversion might not hold. */
enum { SINGLE_2_TO_32 = 0x4f800000, DOUBLE_BELOW_2_TO_32 = 0x41efffff };

void require_fpu(struct translation *t) {
    t->uses_fpu = true;
    if (t->flow.facts.fpu_is_ready)
        return;
    emit_arithmetic(t->out, X86_CMP, IN_FRAME(t->runtime, fpu_is_ready), immediate(0));
    step_exit_if(t, IF_EQUAL);
    t->flow.facts.fpu_is_ready = true;
}

/* Ask for every source before emitting anything that raises a flag. */
static struct operand source(struct translation *t, unsigned number, bool is_double) {
    if (!is_double && !(t->flow.facts.boxed >> number & 1)) {
        emit_arithmetic(t->out, X86_CMP, placement_float_in_hart(number, true),
                        immediate(UINT32_MAX));
        step_exit_if(t, IF_NOT_EQUAL);
        t->flow.facts.boxed |= 1U << number;
    }
    return placement_float(number);
}

/* Copies all 64 bits. SSE's operations on a single leave the rest alone, so a result inherits its
 * box. */
static void copy(struct translation *t, unsigned to, struct operand from) {
    emit(t->out, from.kind == IN_REGISTER ? X86_MOVAPS : X86_LOADSD, to, from);
}

static void start_with_box(struct translation *t) {
    emit(t->out, X86_PCMPEQD, XMM0, in_register(XMM0));
}

/* From xmm0. */
static void store_result(struct translation *t, unsigned rd, bool is_double) {
    emit(t->out, X86_STORESD, XMM0, placement_float_in_hart(rd, false));
    if (placement_float(rd).kind == IN_REGISTER)
        copy(t, placement_float(rd).reg, in_register(XMM0));
    t->flow.facts.boxed = (t->flow.facts.boxed & ~(1U << rd)) | (is_double ? 0 : 1U << rd);
}

void load_float_register(struct translation *t, unsigned number, struct operand from,
                         bool is_double) {
    if (is_double) {
        copy(t, XMM0, from);
    } else {
        start_with_box(t);
        emit(t->out, X86_MOVD, XMM1, from);
        emit(t->out, X86_LOADSS, XMM0, in_register(XMM1));
    }
    store_result(t, number, is_double);
}

void store_float_register(struct translation *t, unsigned number, struct operand to,
                          bool is_double) {
    copy(t, XMM0, placement_float(number));
    emit(t->out, X86_STORESS + is_double, XMM0, to);
}

static void store_unless_nan(struct translation *t, unsigned rd, bool is_double) {
    emit(t->out, X86_UCOMISS + is_double, XMM0, in_register(XMM0));
    step_exit_if(t, IF_PARITY);
    store_result(t, rd, is_double);
}

/* Each `op` below is the single form of a host instruction. */
static void binary(struct translation *t, unsigned op, struct insn insn, bool is_double) {
    struct operand a = source(t, insn.rs1, is_double), b = source(t, insn.rs2, is_double);
    copy(t, XMM0, a);
    emit(t->out, op + is_double, XMM0, b);
    store_unless_nan(t, insn.rd, is_double);
}

static void unary(struct translation *t, unsigned op, struct insn insn, bool from_double,
                  bool to_double) {
    struct operand a = source(t, insn.rs1, from_double);
    start_with_box(t);
    emit(t->out, op + from_double, XMM0, a);
    store_unless_nan(t, insn.rd, to_double);
}

static bool fused(struct translation *t, unsigned op, struct insn insn, bool is_double) {
    if (!t->cpu.fma)
        return false;
    struct operand a = source(t, insn.rs1, is_double), b = source(t, insn.rs2, is_double);
    struct operand c = source(t, insn.rs3, is_double);
    copy(t, XMM0, a);
    copy(t, XMM1, b);
    emit_vex(t->out, op + is_double, XMM0, XMM1, c);
    store_unless_nan(t, insn.rd, is_double);
    return true;
}

/* Leaves rs2 in xmm0, and the flags set for rs2 - rs1. */
static void compare_ordered(struct translation *t, struct insn insn, bool is_double) {
    struct operand a = source(t, insn.rs1, is_double), b = source(t, insn.rs2, is_double);
    emit(t->out, X86_XOR, RAX, in_register(RAX));
    copy(t, XMM0, b);
    emit(t->out, X86_UCOMISS + is_double, XMM0, a);
    step_exit_if(t, IF_PARITY);
}

static void set_if(struct translation *t, unsigned op, struct insn insn, bool is_double) {
    compare_ordered(t, insn, is_double);
    emit_unary(t->out, op, in_register(RAX), 0);
    set_guest(t, insn.rd, in_register(RAX));
}

/* SSE picks its second operand between zeros; merging both orders puts -0 below +0. */
static void pick(struct translation *t, unsigned op, unsigned merge, struct insn insn,
                 bool is_double) {
    compare_ordered(t, insn, is_double);
    copy(t, XMM1, placement_float(insn.rs1));
    emit(t->out, op + is_double, XMM0, in_register(XMM1));
    emit(t->out, op + is_double, XMM1, placement_float(insn.rs2));
    emit(t->out, merge, XMM0, in_register(XMM1));
    store_result(t, insn.rd, is_double);
}

enum sign_source { SIGN_COPIED, SIGN_OPPOSITE, SIGN_FLIPPED };

static void inject_sign(struct translation *t, enum sign_source sign, struct insn insn,
                        bool is_double) {
    struct emitter *out = t->out;
    struct operand a = source(t, insn.rs1, is_double);
    source(t, insn.rs2, is_double);
    if (sign == SIGN_COPIED && insn.rs1 == insn.rs2) {
        copy(t, XMM0, a);
        store_result(t, insn.rd, is_double);
        return;
    }
    unsigned width = is_double ? X86_64 : 0;
    emit(out, X86_LOAD | X86_64, RAX, placement_float_in_hart(insn.rs1, false));
    emit(out, X86_LOAD | width, RCX, placement_float_in_hart(insn.rs2, false));
    /* The top bit of rcx comes to say whether the sign changes. */
    if (sign != SIGN_FLIPPED)
        emit(out, X86_XOR | width, RCX, in_register(RAX));
    if (sign == SIGN_OPPOSITE)
        emit_unary(out, X86_NOT | width, in_register(RCX), 0);
    emit_unary(out, X86_SHR_I8 | width, in_register(RCX), is_double ? 63 : 31);
    emit_unary(out, X86_ROR_I8 | width, in_register(RCX), 1);
    emit(out, X86_XOR | X86_64, RAX, in_register(RCX));
    emit(out, X86_MOVQ, XMM0, in_register(RAX));
    store_result(t, insn.rd, is_double);
}

static void to_integer(struct translation *t, struct insn insn, bool is_signed, bool is_double) {
    unsigned single_op = insn.rm == RM_RTZ ? X86_CVTTSS2SI : X86_CVTSS2SI;
    unsigned op = single_op + is_double;
    struct operand a = source(t, insn.rs1, is_double);
    if (is_signed) {
        emit(t->out, op, RAX, a);
        emit_arithmetic(t->out, X86_CMP, in_register(RAX), immediate(0x80000000));
        step_exit_if(t, IF_EQUAL);
    } else {
        emit_arithmetic(t->out, X86_CMP, placement_float_in_hart(insn.rs1, is_double),
                        immediate(is_double ? DOUBLE_BELOW_2_TO_32 : SINGLE_2_TO_32));
        step_exit_if(t, IF_ABOVE_OR_EQUAL);
        emit(t->out, op | X86_64, RAX, a);
    }
    set_guest(t, insn.rd, in_register(RAX));
}

static void from_integer(struct translation *t, struct insn insn, bool is_signed, bool is_double) {
    unsigned value = into_register(t, guest(t, insn.rs1), RAX);
    unsigned op = (is_double ? X86_CVTSI2SD : X86_CVTSI2SS) | (is_signed ? 0U : X86_64);
    start_with_box(t);
    emit(t->out, op, XMM0, in_register(value));
    store_result(t, insn.rd, is_double);
}

/* MXCSR holds frm, so a rounding mode in the instruction is the hart's, unless it cannot matter. */
static bool rounds_as_host(struct insn insn) {
    enum isa_format format = (enum isa_format)isa_rows[insn.op].format;
    return !isa_format_shape(format).rounds || insn.rm == RM_DYNAMIC || format == FORMAT_F_WIDEN ||
           format == FORMAT_F_WIDEN_X || (format == FORMAT_F_TO_X && insn.rm == RM_RTZ);
}

bool translate_float(struct translation *t, struct insn insn) {
    bool d = isa_rows[insn.op].extension == EXT_D;
    if (!rounds_as_host(insn))
        return false;
    require_fpu(t);
    // clang-format off
    switch (insn.op) {
    /* RISC-V names the negated forms after the sign of the whole, and x86 after that of the product. */
    case OP_FMADD_S:   case OP_FMADD_D:   return fused(t, X86_FMADDSS, insn, d);
    case OP_FMSUB_S:   case OP_FMSUB_D:   return fused(t, X86_FMSUBSS, insn, d);
    case OP_FNMSUB_S:  case OP_FNMSUB_D:  return fused(t, X86_FNMADDSS, insn, d);
    case OP_FNMADD_S:  case OP_FNMADD_D:  return fused(t, X86_FNMSUBSS, insn, d);
    case OP_FADD_S:    case OP_FADD_D:    binary(t, X86_ADDSS, insn, d); break;
    case OP_FSUB_S:    case OP_FSUB_D:    binary(t, X86_SUBSS, insn, d); break;
    case OP_FMUL_S:    case OP_FMUL_D:    binary(t, X86_MULSS, insn, d); break;
    case OP_FDIV_S:    case OP_FDIV_D:    binary(t, X86_DIVSS, insn, d); break;
    case OP_FSQRT_S:   case OP_FSQRT_D:   unary(t, X86_SQRTSS, insn, d, d); break;
    case OP_FSGNJ_S:   case OP_FSGNJ_D:   inject_sign(t, SIGN_COPIED, insn, d); break;
    case OP_FSGNJN_S:  case OP_FSGNJN_D:  inject_sign(t, SIGN_OPPOSITE, insn, d); break;
    case OP_FSGNJX_S:  case OP_FSGNJX_D:  inject_sign(t, SIGN_FLIPPED, insn, d); break;
    case OP_FMIN_S:    case OP_FMIN_D:    pick(t, X86_MINSS, X86_ORPS, insn, d); break;
    case OP_FMAX_S:    case OP_FMAX_D:    pick(t, X86_MAXSS, X86_ANDPS, insn, d); break;
    case OP_FEQ_S:     case OP_FEQ_D:     set_if(t, X86_SETE, insn, d); break;
    case OP_FLT_S:     case OP_FLT_D:     set_if(t, X86_SETA, insn, d); break;
    case OP_FLE_S:     case OP_FLE_D:     set_if(t, X86_SETAE, insn, d); break;
    case OP_FCVT_W_S:  case OP_FCVT_W_D:  to_integer(t, insn, true, d); break;
    case OP_FCVT_WU_S: case OP_FCVT_WU_D: to_integer(t, insn, false, d); break;
    case OP_FCVT_S_W:  case OP_FCVT_D_W:  from_integer(t, insn, true, d); break;
    case OP_FCVT_S_WU: case OP_FCVT_D_WU: from_integer(t, insn, false, d); break;
    case OP_FCVT_S_D:                     unary(t, X86_CVTSS2SD, insn, true, false); break;
    case OP_FCVT_D_S:                     unary(t, X86_CVTSS2SD, insn, false, true); break;
    case OP_FMV_X_W:                      set_guest(t, insn.rd, placement_float_in_hart(insn.rs1, false)); break;
    // clang-format on
    case OP_FMV_W_X:
        load_float_register(t, insn.rd, in_register(into_register(t, guest(t, insn.rs1), RAX)),
                            false);
        break;
    default:
        return false;
    }
    return true;
}
