/* The F and D extensions. */
#ifndef CORE_HART_EXEC_FLOAT_H
#define CORE_HART_EXEC_FLOAT_H

#include "core/hart/csr.h"
#include "core/hart/effects.h"
#include "core/hart/softfloat.h"

/* The upper half of a register that holds a single. */
#define NAN_BOX UINT64_C(0xffffffff00000000)

/* A single that is not boxed reads as the canonical NaN. */
ALWAYS_INLINE uint64_t read_f(const struct hart *hart, uint32_t number, enum precision precision) {
    uint64_t value = hart->f[number % REG_COUNT];
    if (precision == DOUBLE)
        return value;
    bool boxed = (value & NAN_BOX) == NAN_BOX || !(hart->extensions & EXT_D);
    return boxed ? (uint32_t)value : float_canonical_nan(SINGLE);
}

ALWAYS_INLINE void write_f(struct hart *hart, uint32_t number, enum precision precision,
                           uint64_t value) {
    hart->f[number % REG_COUNT] = precision == SINGLE ? value | NAN_BOX : value;
    hart->csr.mstatus |= MSTATUS_FS;
}

ALWAYS_INLINE uint32_t rounding_of(const struct hart *hart, struct insn insn) {
    return insn.rm == RM_DYNAMIC ? hart->csr.frm : insn.rm;
}

ALWAYS_INLINE bool can_use_fpu(const struct hart *hart, struct insn insn) {
    return (hart->csr.mstatus & MSTATUS_FS) && rounding_of(hart, insn) <= RM_RMM;
}

ALWAYS_INLINE enum outcome accrue(struct hart *hart, const struct float_env *env) {
    hart->csr.fflags |= env->flags;
    if (env->flags)
        hart->csr.mstatus |= MSTATUS_FS;
    return FELL_THROUGH;
}

ALWAYS_INLINE enum outcome set_fd(struct hart *hart, struct insn insn, enum precision precision,
                                  uint64_t value) {
    write_f(hart, insn.rd, precision, value);
    return FELL_THROUGH;
}

ALWAYS_INLINE enum outcome load_float(struct hart *hart, struct insn insn,
                                      enum precision precision) {
    uint32_t address = rs1(hart, insn) + insn.imm;
    unsigned size = precision == SINGLE ? 4 : 8;
    if (traps_as_misaligned(hart, address, size))
        return raise_exception(hart, CAUSE_MISALIGNED_LOAD, address);
    return set_fd(hart, insn, precision, read_sized(hart, address, size));
}

/* A semantic function that is illegal while the FPU is off or its rounding mode is reserved. Its
 * body also sees the precision `p`, the environment `env`, and the operands A, B and C. */
#define FLOAT_BODY(name)                                                                           \
    ALWAYS_INLINE enum outcome name##_body(struct hart *h, struct insn i,                          \
                                           __attribute__((unused)) enum precision p,               \
                                           __attribute__((unused)) struct float_env *env)
#define FLOAT_SEMANTICS(name, body, precision)                                                     \
    SEMANTICS(name) {                                                                              \
        struct float_env env = {(enum isa_rounding)rounding_of(h, i), 0};                          \
        if (!can_use_fpu(h, i))                                                                    \
            return raise_illegal(h, i);                                                            \
        return body##_body(h, i, precision, &env) == FAULTED ? FAULTED : accrue(h, &env);          \
    }
#define ONE(name, precision)                                                                       \
    FLOAT_BODY(name);                                                                              \
    FLOAT_SEMANTICS(name, name, precision) FLOAT_BODY(name)
#define PAIR(single, double)                                                                       \
    FLOAT_BODY(single);                                                                            \
    FLOAT_SEMANTICS(single, single, SINGLE)                                                        \
    FLOAT_SEMANTICS(double, single, DOUBLE) FLOAT_BODY(single)
#define BOTH(name) PAIR(name##_s, name##_d)
#define A read_f(h, i.rs1, p)
#define B read_f(h, i.rs2, p)
#define C read_f(h, i.rs3, p)
#define SIGN float_sign_bit(p)

// clang-format off
PAIR(flw, fld) { return load_float(h, i, p); }
PAIR(fsw, fsd) { return store(h, i, p == SINGLE ? 4 : 8, h->f[i.rs2 % REG_COUNT]); }

BOTH(fmadd)    { return set_fd(h, i, p, float_fused(env, p, A, B, C)); }
BOTH(fmsub)    { return set_fd(h, i, p, float_fused(env, p, A, B, C ^ SIGN)); }
BOTH(fnmsub)   { return set_fd(h, i, p, float_fused(env, p, A ^ SIGN, B, C)); }
BOTH(fnmadd)   { return set_fd(h, i, p, float_fused(env, p, A ^ SIGN, B, C ^ SIGN)); }
BOTH(fadd)     { return set_fd(h, i, p, float_add(env, p, A, B)); }
BOTH(fsub)     { return set_fd(h, i, p, float_add(env, p, A, B ^ SIGN)); }
BOTH(fmul)     { return set_fd(h, i, p, float_multiply(env, p, A, B)); }
BOTH(fdiv)     { return set_fd(h, i, p, float_divide(env, p, A, B)); }
BOTH(fsqrt)    { return set_fd(h, i, p, float_sqrt(env, p, A)); }

BOTH(fsgnj)    { return set_fd(h, i, p, (A & ~SIGN) | (B & SIGN)); }
BOTH(fsgnjn)   { return set_fd(h, i, p, (A & ~SIGN) | (~B & SIGN)); }
BOTH(fsgnjx)   { return set_fd(h, i, p, A ^ (B & SIGN)); }
BOTH(fmin)     { return set_fd(h, i, p, float_pick(env, p, A, B, FLOAT_LESS)); }
BOTH(fmax)     { return set_fd(h, i, p, float_pick(env, p, A, B, FLOAT_GREATER)); }

BOTH(feq)      { return set_rd(h, i, float_compare(env, p, A, B, false) == FLOAT_EQUAL); }
BOTH(flt)      { return set_rd(h, i, float_compare(env, p, A, B, true) == FLOAT_LESS); }
BOTH(fle)      { return set_rd(h, i, float_compare(env, p, A, B, true) <= FLOAT_EQUAL); }
BOTH(fclass)   { return set_rd(h, i, float_classify(p, A)); }

BOTH(fcvt_w)   { return set_rd(h, i, float_to_integer(env, p, A, true)); }
BOTH(fcvt_wu)  { return set_rd(h, i, float_to_integer(env, p, A, false)); }
PAIR(fcvt_s_w, fcvt_d_w)   { return set_fd(h, i, p, float_from_integer(env, p, (int32_t)rs1(h, i))); }
PAIR(fcvt_s_wu, fcvt_d_wu) { return set_fd(h, i, p, float_from_integer(env, p, rs1(h, i))); }
ONE(fcvt_s_d, DOUBLE) { return set_fd(h, i, SINGLE, float_convert(env, SINGLE, p, A)); }
ONE(fcvt_d_s, SINGLE) { return set_fd(h, i, DOUBLE, float_convert(env, DOUBLE, p, A)); }
ONE(fmv_x_w, SINGLE)  { return set_rd(h, i, (uint32_t)h->f[i.rs1 % REG_COUNT]); }
ONE(fmv_w_x, SINGLE)  { return set_fd(h, i, p, rs1(h, i)); }
// clang-format on

#undef ONE
#undef PAIR
#undef BOTH
#undef A
#undef B
#undef C
#undef SIGN

#endif
