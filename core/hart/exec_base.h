/* RV32I: the paper's 37 instructions, and the fences. */
#ifndef CORE_HART_EXEC_BASE_H
#define CORE_HART_EXEC_BASE_H

#include "core/hart/effects.h"

ALWAYS_INLINE uint32_t shift_left(uint32_t value, uint32_t amount) {
    return value << (amount & 31);
}

ALWAYS_INLINE uint32_t shift_right(uint32_t value, uint32_t amount) {
    return value >> (amount & 31);
}

ALWAYS_INLINE uint32_t shift_right_signed(uint32_t value, uint32_t amount) {
    return (uint32_t)((int32_t)value >> (amount & 31));
}

// clang-format off
SEMANTICS(lui)   { return set_rd(h, i, i.imm); }
SEMANTICS(auipc) { return set_rd(h, i, read_pc(h) + i.imm); }

SEMANTICS(jal)   { return jump(h, i, read_pc(h) + i.imm); }
SEMANTICS(jalr)  { return jump(h, i, (rs1(h, i) + i.imm) & ~1U); }

SEMANTICS(beq)   { return branch_if(h, i, rs1(h, i) == rs2(h, i)); }
SEMANTICS(bne)   { return branch_if(h, i, rs1(h, i) != rs2(h, i)); }
SEMANTICS(blt)   { return branch_if(h, i, less_signed(rs1(h, i), rs2(h, i))); }
SEMANTICS(bge)   { return branch_if(h, i, !less_signed(rs1(h, i), rs2(h, i))); }
SEMANTICS(bltu)  { return branch_if(h, i, rs1(h, i) < rs2(h, i)); }
SEMANTICS(bgeu)  { return branch_if(h, i, rs1(h, i) >= rs2(h, i)); }

SEMANTICS(lb)    { return load(h, i, 1, SIGN_FILL); }
SEMANTICS(lh)    { return load(h, i, 2, SIGN_FILL); }
SEMANTICS(lw)    { return load(h, i, 4, ZERO_FILL); }
SEMANTICS(lbu)   { return load(h, i, 1, ZERO_FILL); }
SEMANTICS(lhu)   { return load(h, i, 2, ZERO_FILL); }

SEMANTICS(sb)    { return store(h, i, 1, rs2(h, i)); }
SEMANTICS(sh)    { return store(h, i, 2, rs2(h, i)); }
SEMANTICS(sw)    { return store(h, i, 4, rs2(h, i)); }

SEMANTICS(addi)  { return set_rd(h, i, rs1(h, i) + i.imm); }
SEMANTICS(slti)  { return set_rd(h, i, less_signed(rs1(h, i), i.imm)); }
SEMANTICS(sltiu) { return set_rd(h, i, rs1(h, i) < i.imm); }
SEMANTICS(xori)  { return set_rd(h, i, rs1(h, i) ^ i.imm); }
SEMANTICS(ori)   { return set_rd(h, i, rs1(h, i) | i.imm); }
SEMANTICS(andi)  { return set_rd(h, i, rs1(h, i) & i.imm); }
SEMANTICS(slli)  { return set_rd(h, i, shift_left(rs1(h, i), i.imm)); }
SEMANTICS(srli)  { return set_rd(h, i, shift_right(rs1(h, i), i.imm)); }
SEMANTICS(srai)  { return set_rd(h, i, shift_right_signed(rs1(h, i), i.imm)); }

SEMANTICS(add)   { return set_rd(h, i, rs1(h, i) + rs2(h, i)); }
SEMANTICS(sub)   { return set_rd(h, i, rs1(h, i) - rs2(h, i)); }
SEMANTICS(sll)   { return set_rd(h, i, shift_left(rs1(h, i), rs2(h, i))); }
SEMANTICS(slt)   { return set_rd(h, i, less_signed(rs1(h, i), rs2(h, i))); }
SEMANTICS(sltu)  { return set_rd(h, i, rs1(h, i) < rs2(h, i)); }
SEMANTICS(xor)   { return set_rd(h, i, rs1(h, i) ^ rs2(h, i)); }
SEMANTICS(srl)   { return set_rd(h, i, shift_right(rs1(h, i), rs2(h, i))); }
SEMANTICS(sra)   { return set_rd(h, i, shift_right_signed(rs1(h, i), rs2(h, i))); }
SEMANTICS(or)    { return set_rd(h, i, rs1(h, i) | rs2(h, i)); }
SEMANTICS(and)   { return set_rd(h, i, rs1(h, i) & rs2(h, i)); }

/* One hart that always fetches from memory has nothing to order. */
SEMANTICS(fence)   { return FELL_THROUGH; }
SEMANTICS(fence_i) { return FELL_THROUGH; }
// clang-format on

#endif
