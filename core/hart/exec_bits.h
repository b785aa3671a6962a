/* The bit-manipulation extensions: Zba, Zbb and Zbs. */
#ifndef CORE_HART_EXEC_BITS_H
#define CORE_HART_EXEC_BITS_H

#include "core/hart/exec_base.h"

ALWAYS_INLINE uint32_t rotate_right(uint32_t value, uint32_t amount) {
    return shift_right(value, amount) | shift_left(value, -amount);
}

ALWAYS_INLINE uint32_t fill_nonzero_bytes(uint32_t value) {
    uint32_t top_bits = (((value & 0x7f7f7f7f) + 0x7f7f7f7f) | value) & 0x80808080;
    return (top_bits >> 7) * 0xff;
}

// clang-format off
ALWAYS_INLINE uint32_t min_signed(uint32_t a, uint32_t b)   { return less_signed(a, b) ? a : b; }
ALWAYS_INLINE uint32_t max_signed(uint32_t a, uint32_t b)   { return less_signed(a, b) ? b : a; }
ALWAYS_INLINE uint32_t min_unsigned(uint32_t a, uint32_t b) { return a < b ? a : b; }
ALWAYS_INLINE uint32_t max_unsigned(uint32_t a, uint32_t b) { return a < b ? b : a; }

SEMANTICS(sh1add) { return set_rd(h, i, (rs1(h, i) << 1) + rs2(h, i)); }
SEMANTICS(sh2add) { return set_rd(h, i, (rs1(h, i) << 2) + rs2(h, i)); }
SEMANTICS(sh3add) { return set_rd(h, i, (rs1(h, i) << 3) + rs2(h, i)); }

SEMANTICS(andn)   { return set_rd(h, i, rs1(h, i) & ~rs2(h, i)); }
SEMANTICS(orn)    { return set_rd(h, i, rs1(h, i) | ~rs2(h, i)); }
SEMANTICS(xnor)   { return set_rd(h, i, ~(rs1(h, i) ^ rs2(h, i))); }
SEMANTICS(max)    { return set_rd(h, i, max_signed(rs1(h, i), rs2(h, i))); }
SEMANTICS(maxu)   { return set_rd(h, i, max_unsigned(rs1(h, i), rs2(h, i))); }
SEMANTICS(min)    { return set_rd(h, i, min_signed(rs1(h, i), rs2(h, i))); }
SEMANTICS(minu)   { return set_rd(h, i, min_unsigned(rs1(h, i), rs2(h, i))); }
SEMANTICS(rol)    { return set_rd(h, i, rotate_right(rs1(h, i), -rs2(h, i))); }
SEMANTICS(ror)    { return set_rd(h, i, rotate_right(rs1(h, i), rs2(h, i))); }
SEMANTICS(rori)   { return set_rd(h, i, rotate_right(rs1(h, i), i.imm)); }
SEMANTICS(clz)    { return set_rd(h, i, rs1(h, i) ? (uint32_t)__builtin_clz(rs1(h, i)) : 32); }
SEMANTICS(ctz)    { return set_rd(h, i, rs1(h, i) ? (uint32_t)__builtin_ctz(rs1(h, i)) : 32); }
SEMANTICS(cpop)   { return set_rd(h, i, (uint32_t)__builtin_popcount(rs1(h, i))); }
SEMANTICS(sext_b) { return set_rd(h, i, sign_extend(rs1(h, i), 8)); }
SEMANTICS(sext_h) { return set_rd(h, i, sign_extend(rs1(h, i), 16)); }
SEMANTICS(zext_h) { return set_rd(h, i, rs1(h, i) & 0xffff); }
SEMANTICS(orc_b)  { return set_rd(h, i, fill_nonzero_bytes(rs1(h, i))); }
SEMANTICS(rev8)   { return set_rd(h, i, __builtin_bswap32(rs1(h, i))); }

SEMANTICS(bclr)   { return set_rd(h, i, rs1(h, i) & ~shift_left(1, rs2(h, i))); }
SEMANTICS(bclri)  { return set_rd(h, i, rs1(h, i) & ~shift_left(1, i.imm)); }
SEMANTICS(bext)   { return set_rd(h, i, shift_right(rs1(h, i), rs2(h, i)) & 1); }
SEMANTICS(bexti)  { return set_rd(h, i, shift_right(rs1(h, i), i.imm) & 1); }
SEMANTICS(binv)   { return set_rd(h, i, rs1(h, i) ^ shift_left(1, rs2(h, i))); }
SEMANTICS(binvi)  { return set_rd(h, i, rs1(h, i) ^ shift_left(1, i.imm)); }
SEMANTICS(bset)   { return set_rd(h, i, rs1(h, i) | shift_left(1, rs2(h, i))); }
SEMANTICS(bseti)  { return set_rd(h, i, rs1(h, i) | shift_left(1, i.imm)); }
// clang-format on

#endif
