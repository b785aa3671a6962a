#include "core/engine/x86/translate.h"

enum { LOOP_ALIGNMENT = 32, ENTRY_ALIGNMENT = 16 };

void note_write(struct translation *t, uint32_t registers) {
    t->flow.facts.constant &= ~registers;
    t->flow.facts.loadable &= ~registers;
    t->flow.facts.storable &= ~registers;
    t->now.dirty |= registers;
}

static bool fold_constant(const struct translation *t, struct insn insn, uint32_t *value) {
    *value = insn.imm + (insn.op == OP_AUIPC ? t->node->pc : constant_of(t, insn.rs1));
    return insn.op == OP_LUI || insn.op == OP_AUIPC ||
           (insn.op == OP_ADDI && is_constant(t, insn.rs1));
}

/* The node after this one, if nothing can come between the two. */
static const struct node *partner(const struct translation *t) {
    const struct node *next = t->node + 1;
    bool joined =
        t->node->next == t->index + 1 && !next->is_label && next->placement == t->node->placement;
    return joined ? next : NULL;
}

static void call_hart(struct translation *t, struct insn insn) {
    t->now = settled_placement(t);
    t->unwritten_slot = SLOT_COUNT;
    move_registers(t, &home_placement);
    emit_move(t->out, in_register(RAX), immediate(t->node->pc));
    emit_move(t->out, in_register(RCX), immediate(0));
    struct stub *copy = add_stub(t, STUB_INSTRUCTION, t->node->pc);
    copy->node = t->index;
    copy->exit.origin = t->out->position - 4;
    emit_jump(t->out, AS_CALL, &t->runtime->call_hart);
    emit_jump(t->out, IF_EQUAL, &add_exit(t, EXIT_STEP, t->node->pc)->label);
    if (isa_op_shape((enum isa_op)insn.op).rd == FIELD_F)
        t->flow.facts.boxed &= ~(1U << insn.rd);
}

static bool translate_by_template(struct translation *t, struct insn insn) {
    const struct isa_row *row = &isa_rows[insn.op];
    if (row->access_size)
        return row->extension != EXT_A && translate_access(t, insn);
    if (row->extension & (EXT_F | EXT_D))
        return translate_float(t, insn);
    return !t->node->writes || translate_integer(t, insn);
}

/* Translates one or two instructions that do not jump, and returns how many. */
static int translate_operation(struct translation *t, struct insn insn) {
    borrow_registers(t);
    const struct node *next = partner(t);
    uint32_t value;
    bool folds = fold_constant(t, insn, &value);
    int count = 1;
    if (folds && next && next->insn.op == OP_ADDI && insn.rd && next->insn.rd == insn.rd &&
        next->insn.rs1 == insn.rd) {
        value += next->insn.imm;
        count = 2;
    }
    if (folds)
        set_guest(t, insn.rd, immediate(value));

    else if (!translate_by_template(t, insn))
        call_hart(t, insn);
    bool loadable =
        count == 1 && (t->flow.facts.loadable >> insn.rs1 & 1) && keeps_loadable(t, t->node);
    note_write(t, t->node->writes);
    t->flow.facts.loadable |= loadable ? t->node->writes : 0;

    t->unwritten_slot = SLOT_COUNT;
    if (folds) {
        t->flow.facts.constant |= 1U << insn.rd;
        t->flow.facts.values[insn.rd] = value;
    }
    return count;
}

static void select_node(struct translation *t, int index) {
    t->index = index;
    t->node = &t->region.nodes[index];
    t->step_exit = NULL;
}

static void begin_node(struct translation *t, int index) {
    select_node(t, index);
    struct landing *landing = &t->landings[index];
    if (t->node->loop_end >= 0) {
        landing->flow.facts = loop_facts(t, index);
        landing->flow.unchecked = MAX(landing->flow.unchecked, 1);
    }
    if (t->node->inner_loop == index)
        emit_align(t->out, LOOP_ALIGNMENT);
    if (t->node->is_label) {
        emit_bind(t->out, &landing->label);
        t->flow = landing->flow;
        t->now = *t->node->placement;
    }
    if (t->flow.unchecked >= LONGEST_UNCHECKED_PATH - LONGEST_INEXACT_RUN - 4 &&
        !t->node->is_inexact)
        check_counter(t, 0);
}

static void translate_node(struct translation *t) {
    struct insn insn = t->node->insn;
    enum isa_role role = (enum isa_role)isa_rows[insn.op].role;
    int skipped = role == ROLE_BRANCH ? skipped_by_selection(t) : 0;
    if (skipped) {
        translate_selection(t, skipped);
        select_node(t, t->index + skipped);
    } else if (role == ROLE_BRANCH || role == ROLE_JUMP) {
        if (!translate_transfer(t, insn))
            return;
    } else {
        int count = translate_operation(t, insn);
        t->flow.uncounted += count;
        t->flow.unchecked += count;
        select_node(t, t->index + count - 1);
    }
    take_edge(t, t->node->next, t->node->pc + t->node->insn.length);
}

uint32_t translate_region(struct translation *t) {
    const struct region *region = &t->region;
    t->stub_count = t->side_entry_count = 0;
    for (int i = 0; i < region->count; i++) {
        if (region->nodes[i].is_label)
            t->landings[i] = (struct landing){0};
    }
    emit_align(t->out, ENTRY_ALIGNMENT);
    uint32_t entry = t->out->position;
    t->index = -1;
    t->flow = (struct flow){0};
    t->now = home_placement;
    t->unwritten_slot = SLOT_COUNT;
    take_edge(t, region->entry, region->nodes[region->entry].pc);
    while (t->index + 1 < region->count) {
        begin_node(t, t->index + 1);
        translate_node(t);
    }
    emit_stubs(t);
    return entry;
}
