#include "core/platform/lookahead.h"

#include "core/isa/codec.h"

enum { REACH = 16 }; /* instructions */

static struct insn insn_at(const struct hart *hart, uint32_t address) {
    return isa_decode(read_word(hart, address));
}

/* The bits of the result that depend on the followed bit, given those of each register. */
static uint32_t follow(struct insn insn, const uint32_t carriers[REG_COUNT]) {
    uint32_t source = carriers[insn.rs1];
    switch (insn.op) {
    case OP_ANDI:
        return source & insn.imm;
    case OP_SLLI:
        return source << insn.imm;
    case OP_SRLI:
    case OP_SRAI:
        return source >> insn.imm;
    case OP_ADD:
        return source | carriers[insn.rs2];
    case OP_ADDI:
    case OP_XORI:
        return source;
    case OP_SLTIU:
    case OP_SLTU:
        return source || carriers[insn.rs2];
    default:
        return 0;
    }
}

bool lookahead_tests_low_bit(const struct hart *hart) {
    uint32_t carriers[REG_COUNT] = {0};
    struct insn insn = insn_at(hart, hart->pc);
    uint32_t pc = hart->pc + insn.length;
    bool knows_caller = true;
    carriers[insn.rd] = insn.rd != REG_ZERO;
    for (int i = 0; i < REACH; i++) {
        insn = insn_at(hart, pc);
        pc += insn.length;
        uint32_t compared = carriers[insn.rs1] | carriers[insn.rs2];
        if (isa_rows[insn.op].role == ROLE_BRANCH)
            return insn.op == OP_BLT || insn.op == OP_BGE ? compared >> 31 : compared != 0;
        if (insn.op == OP_JALR && insn.rs1 == REG_RA && knows_caller) {
            pc = read_x(hart, REG_RA);
            knows_caller = false;
        } else if (isa_rows[insn.op].role == ROLE_JUMP) {
            return false;
        } else if (isa_op_shape(insn.op).rd == FIELD_X && insn.rd != REG_ZERO) {
            carriers[insn.rd] = follow(insn, carriers);
            knows_caller = knows_caller && insn.rd != REG_RA;
        }
    }
    return false;
}

bool lookahead_idles(const struct hart *hart) {
    uint32_t pc = hart->pc + insn_at(hart, hart->pc).length;
    for (int i = 0; i < REACH; i++) {
        struct insn insn = insn_at(hart, pc);
        if (insn.op == OP_WFI || insn.op == OP_JAL)
            return insn.op == OP_WFI || (insn.rd == REG_ZERO && -insn.imm <= pc - hart->pc);
        if (isa_rows[insn.op].role != ROLE_COMPUTE && insn.op != OP_FENCE)
            return false;
        pc += insn.length;
    }
    return false;
}
