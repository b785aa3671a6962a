/* RISC-V has no conditional move, so compilers branch over an instruction or two. Where such a
 * branch has been erratic, computing them anyway and selecting the result saves the mispredictions.
 */
#include "core/engine/x86/translate.h"

enum { MOST_SKIPPED = 3 };

/* Their templates need no scratch register when rd is in a host register. */
static bool is_simple(struct insn insn) {
    switch (insn.op) {
    case OP_SUB:
        return insn.rs2 != insn.rd;
    case OP_ADD:
    case OP_ADDI:
    case OP_AND:
    case OP_ANDI:
    case OP_OR:
    case OP_ORI:
    case OP_XOR:
    case OP_XORI:
    case OP_SLLI:
    case OP_SRLI:
    case OP_SRAI:
    case OP_ZEXT_H:
    case OP_SEXT_H:
    case OP_SEXT_B:
        return true;
    default:
        return false;
    }
}

int skipped_by_selection(const struct translation *t) {
    const struct node *branch = t->node;
    int count = branch->target - t->index - 1;
    if (!branch->is_erratic || count < 1 || count > MOST_SKIPPED)
        return 0;
    uint32_t result = branch[count].writes;
    for (int i = 0; i <= count; i++) {
        const struct node *node = &branch[i];
        bool fits =
            i == 0 || (!node->is_label && !(node->writes & ~result) && is_simple(node->insn));
        if (!result || !fits || node->next != t->index + i + 1)
            return 0;
    }
    return count;
}

void translate_selection(struct translation *t, int count) {
    struct emitter *out = t->out;
    const struct node *branch = t->node;
    struct operand old = guest(t, branch[count].insn.rd);
    emit_move(out, in_register(RAX), old);
    t->in_rax = branch[count].insn.rd;
    for (int i = 1; i <= count; i++) {
        if (branch[i].writes)
            translate_integer(t, branch[i].insn);
    }
    t->in_rax = REG_ZERO;
    enum x86_condition taken = emit_branch_test(t, branch->insn);
    if (old.kind == IN_REGISTER) {
        emit_move_if(out, opposite(taken), 0, old.reg, in_register(RAX));
    } else {
        emit_move_if(out, taken, 0, RAX, old);
        emit_move(out, old, in_register(RAX));
    }
    emit(out, X86_LEA | X86_64, RCX, at(COUNTER, -count));
    emit_move_if(out, opposite(taken), X86_64, COUNTER, in_register(RCX));
    note_write(t, branch[count].writes);
    t->flow.uncounted++;
    t->flow.unchecked += count + 1;
}
