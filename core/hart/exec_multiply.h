/* The M extension. */
#ifndef CORE_HART_EXEC_MULTIPLY_H
#define CORE_HART_EXEC_MULTIPLY_H

#include "core/hart/effects.h"

ALWAYS_INLINE uint64_t widen_signed(uint32_t value) {
    return (uint64_t)(int64_t)(int32_t)value;
}

ALWAYS_INLINE uint32_t high_product(uint64_t a, uint64_t b) {
    return (uint32_t)(a * b >> 32);
}

/* Dividing by -1 is apart, because INT32_MIN / -1 overflows in C. */
ALWAYS_INLINE uint32_t quotient_signed(uint32_t a, uint32_t b) {
    if (b == 0)
        return UINT32_MAX;
    return b == UINT32_MAX ? -a : (uint32_t)((int32_t)a / (int32_t)b);
}

ALWAYS_INLINE uint32_t remainder_signed(uint32_t a, uint32_t b) {
    if (b == 0)
        return a;
    return b == UINT32_MAX ? 0 : (uint32_t)((int32_t)a % (int32_t)b);
}

// clang-format off
SEMANTICS(mul)    { return set_rd(h, i, rs1(h, i) * rs2(h, i)); }
SEMANTICS(mulh)   { return set_rd(h, i, high_product(widen_signed(rs1(h, i)), widen_signed(rs2(h, i)))); }
SEMANTICS(mulhsu) { return set_rd(h, i, high_product(widen_signed(rs1(h, i)), rs2(h, i))); }
SEMANTICS(mulhu)  { return set_rd(h, i, high_product(rs1(h, i), rs2(h, i))); }
SEMANTICS(div)    { return set_rd(h, i, quotient_signed(rs1(h, i), rs2(h, i))); }
SEMANTICS(divu)   { return set_rd(h, i, rs2(h, i) ? rs1(h, i) / rs2(h, i) : UINT32_MAX); }
SEMANTICS(rem)    { return set_rd(h, i, remainder_signed(rs1(h, i), rs2(h, i))); }
SEMANTICS(remu)   { return set_rd(h, i, rs2(h, i) ? rs1(h, i) % rs2(h, i) : rs1(h, i)); }
// clang-format on

#endif
