/* Branches, jumps, calls and returns. A guest call is a host call, so that the processor predicts
 * the return; the code after the call checks that the guest did come back there. */
#include "core/engine/x86/translate.h"
#include "core/hart/effects.h"

static enum x86_condition branch_condition(enum isa_op op, bool swapped) {
    switch (op) {
    case OP_BEQ:
        return IF_EQUAL;
    case OP_BNE:
        return IF_NOT_EQUAL;
    case OP_BLT:
        return swapped ? IF_GREATER : IF_LESS;
    case OP_BGE:
        return swapped ? IF_LESS_OR_EQUAL : IF_GREATER_OR_EQUAL;
    case OP_BLTU:
        return swapped ? IF_ABOVE : IF_BELOW;
    default:
        return swapped ? IF_BELOW_OR_EQUAL : IF_ABOVE_OR_EQUAL;
    }
}

void emit_compare(struct translation *t, struct operand a, struct operand b) {
    if (a.kind == IMMEDIATE || (a.kind == IN_MEMORY && b.kind == IN_MEMORY))
        a = in_register(into_register(t, a, RCX));
    if (a.kind == IN_REGISTER && b.kind == IMMEDIATE && b.value == 0)
        emit(t->out, X86_TEST, a.reg, a);
    else
        emit_arithmetic(t->out, X86_CMP, a, b);
}

enum x86_condition emit_branch_test(struct translation *t, struct insn insn) {
    bool swapped = insn.rs1 == REG_ZERO;
    emit_compare(t, guest(t, swapped ? insn.rs2 : insn.rs1),
                 guest(t, swapped ? insn.rs1 : insn.rs2));
    return branch_condition((enum isa_op)insn.op, swapped);
}

static void retire(struct translation *t) {
    t->flow.uncounted++;
    t->flow.unchecked++;
}

/* Every loop has such an edge, so testing the counter on them bounds any run. */
static void check_back_edge(struct translation *t) {
    if (t->node->target >= 0 && t->node->target <= t->index)
        check_counter(t, 1);
}

static bool shares_placement(const struct translation *t, int successor) {
    return successor >= 0 &&
           !placement_differs(t->node->placement, t->region.nodes[successor].placement);
}

/* May emit code that changes the flags, so it comes before the comparison. */
static struct label *prepare_taken_edge(struct translation *t, int successor, uint32_t pc) {
    if (successor == TO_OUTSIDE)
        return &add_exit(t, EXIT_OUTSIDE, pc)->label;
    struct landing *landing = successor >= 0 ? arrive(t, successor) : NULL;
    if (landing && shares_placement(t, successor)) {
        count_down_to(t, landing->flow.uncounted);
        store_borrowed(t);
        return &landing->label;
    }
    struct stub *edge = add_stub(t, STUB_EDGE, pc);
    edge->node = successor;
    return &edge->label;
}

static void translate_branch(struct translation *t, struct insn insn) {
    check_back_edge(t);
    retire(t);
    struct label *taken = prepare_taken_edge(t, t->node->target, t->node->pc + insn.imm);
    enum x86_condition condition = emit_branch_test(t, insn);
    if (shares_placement(t, t->node->target))
        return_borrowed(t);
    emit_jump(t->out, condition, taken);
}

static void write_link(struct translation *t, struct insn insn) {
    set_guest(t, insn.rd, immediate(t->node->pc + insn.length));
    note_write(t, t->node->writes);
}

static void after_call(struct translation *t, uint32_t return_address) {
    const struct node *node = t->node;
    emit_arithmetic(t->out, X86_CMP, in_register(RAX), immediate(return_address));
    emit_jump(t->out, IF_NOT_EQUAL, &t->runtime->jump_indirect);
    t->flow = (struct flow){0};
    /* A return whose call the host has forgotten comes in here, and needs no region of its own. */
    if (node->next >= 0)
        t->side_entries[t->side_entry_count++] =
            (struct side_entry){return_address, t->out->position};
    take_edge(t, node->next, return_address);
}

static void translate_direct_jump(struct translation *t, struct insn insn, uint32_t target) {
    const struct node *node = t->node;
    uint32_t return_address = node->pc + insn.length;
    check_back_edge(t);
    retire(t);
    if (!is_call(insn)) {
        take_edge(t, insn.op == OP_JAL ? node->target : TO_OTHER_REGION, target);
        return;
    }
    write_link(t, insn);
    leave_region(t, target, AS_CALL);
    after_call(t, return_address);
}

static void translate_indirect_jump(struct translation *t, struct insn insn) {
    struct emitter *out = t->out;
    uint32_t return_address = t->node->pc + insn.length;
    emit_move(out, in_register(RAX), guest(t, insn.rs1));
    if (insn.imm)
        emit_arithmetic(out, X86_ADD, in_register(RAX), immediate(insn.imm));
    /* A jump to itself may be the end of the run, which must come at the same count on any engine.
     */
    emit_arithmetic(out, X86_CMP, in_register(RAX), immediate(t->node->pc));
    step_exit_if(t, IF_EQUAL);
    if (!(t->hart->extensions & EXT_C)) {
        emit_unary(out, X86_TEST_I8, in_register(RAX), 2);
        step_exit_if(t, IF_NOT_EQUAL);
    }
    retire(t);
    write_link(t, insn);
    move_registers(t, &home_placement);
    count_and_test(t, 0);
    emit_jump(out, IF_SIGN, &t->runtime->leave_indirect);
    /* The manual's hint for return-address prediction. */
    if (!is_call(insn) && (insn.rs1 == REG_RA || insn.rs1 == REG_T0))
        emit_byte(out, BYTE_RET);
    else
        runtime_emit_lookup(t->runtime, &t->runtime->leave_indirect,
                            is_call(insn) ? X86_CALL : X86_JMP);
    if (is_call(insn))
        after_call(t, return_address);
}

bool translate_transfer(struct translation *t, struct insn insn) {
    if (isa_rows[insn.op].role == ROLE_BRANCH) {
        translate_branch(t, insn);
        return true;
    }
    uint32_t target =
        insn.op == OP_JAL ? t->node->pc + insn.imm : (constant_of(t, insn.rs1) + insn.imm) & ~1U;
    if (insn.op == OP_JAL || (is_constant(t, insn.rs1) && is_instruction_aligned(t->hart, target) &&
                              target != t->node->pc))
        translate_direct_jump(t, insn, target);
    else
        translate_indirect_jump(t, insn);
    return false;
}
