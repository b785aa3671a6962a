/* Counting instructions, and the edges between nodes. The count is exact at every exit, yet most
 * instructions cost it nothing: how many have run since the counter was last touched is known at
 * translation time, and only edges that disagree about that settle the difference. */
#include "core/engine/x86/translate.h"

void move_registers(struct translation *t, const struct placement *to) {
    placement_change(t->out, &t->now, to);
    t->now = *to;
}

struct stub *add_stub(struct translation *t, enum stub_kind kind, uint32_t pc) {
    struct stub *stub = &t->stubs[t->stub_count++];
    *stub = (struct stub){.kind = kind,
                          .placement = settled_placement(t),
                          .exit = {.pc = pc, .uncounted = (int16_t)t->flow.uncounted}};
    return stub;
}

struct stub *add_exit(struct translation *t, enum exit_kind kind, uint32_t pc) {
    struct stub *stub = add_stub(t, STUB_EXIT, pc);
    stub->exit.kind = (uint8_t)kind;
    stub->exit.origin = t->region.nodes[t->region.entry].pc;
    return stub;
}

void step_exit_if(struct translation *t, enum x86_condition condition) {
    if (!t->step_exit)
        t->step_exit = add_exit(t, EXIT_STEP, t->node->pc);
    emit_jump(t->out, condition, &t->step_exit->label);
}

void count_down_to(struct translation *t, int uncounted) {
    if (t->flow.uncounted != uncounted)
        emit_arithmetic(t->out, X86_SUB | X86_64, in_register(COUNTER),
                        immediate((uint32_t)(t->flow.uncounted - uncounted)));
    t->flow.uncounted = uncounted;
}

void count_and_test(struct translation *t, int uncounted) {
    if (t->flow.uncounted == uncounted)
        emit(t->out, X86_TEST | X86_64, COUNTER, in_register(COUNTER));
    count_down_to(t, uncounted);
    t->flow.unchecked = 0;
}

void check_counter(struct translation *t, int ahead) {
    count_and_test(t, -ahead);
    emit_jump(t->out, IF_SIGN, &add_exit(t, EXIT_BUDGET, t->node->pc)->label);
}

void leave_region(struct translation *t, uint32_t pc, enum x86_condition transfer) {
    move_registers(t, &home_placement);
    count_and_test(t, 0);
    emit_jump(t->out, IF_SIGN, &add_exit(t, EXIT_BUDGET, pc)->label);
    struct stub *link = add_exit(t, EXIT_LINK, pc);
    emit_jump(t->out, transfer, &link->label);
    link->exit.origin = link->label.last_use;
}

void intersect_facts(struct facts *facts, const struct facts *other) {
    for (uint32_t known = facts->constant | facts->storable; known; known &= known - 1) {
        int number = __builtin_ctz(known);
        if (facts->values[number] != other->values[number])
            facts->constant &= ~(1U << number);
        if (facts->store_offsets[number] != other->store_offsets[number])
            facts->storable &= ~(1U << number);
    }
    facts->constant &= other->constant;
    facts->loadable &= other->loadable;
    facts->storable &= other->storable;
    facts->boxed &= other->boxed;
    facts->fpu_is_ready &= other->fpu_is_ready;
}

struct landing *arrive(struct translation *t, int node) {
    struct landing *landing = &t->landings[node];
    if (landing->label.position)
        return landing;
    if (!landing->is_reached)
        landing->flow = t->flow;
    /* Back edges settle the count, so the head of a loop expects that of all. */
    if (t->region.nodes[node].loop_end >= 0)
        landing->flow.uncounted = 0;
    landing->is_reached = true;
    landing->flow.unchecked = MAX(landing->flow.unchecked, t->flow.unchecked);
    intersect_facts(&landing->flow.facts, &t->flow.facts);
    return landing;
}

void take_edge(struct translation *t, int successor, uint32_t pc) {
    if (successor == TO_OTHER_REGION) {
        leave_region(t, pc, ALWAYS);
        return;
    }
    if (successor == TO_OUTSIDE) {
        emit_jump(t->out, ALWAYS, &add_exit(t, EXIT_OUTSIDE, pc)->label);
        return;
    }
    const struct node *node = &t->region.nodes[successor];
    if (node->is_label || node->placement != t->node->placement)
        move_registers(t, node->placement);
    if (!node->is_label)
        return;
    hoist_tests(t, successor);
    struct landing *landing = arrive(t, successor);
    count_down_to(t, landing->flow.uncounted);
    if (successor != t->index + 1)
        emit_jump(t->out, ALWAYS, &landing->label);
}

static void emit_stub(struct translation *t, struct stub *stub) {
    emit_bind(t->out, &stub->label);
    t->flow.uncounted = stub->exit.uncounted;
    t->now = stub->placement;
    switch (stub->kind) {
    case STUB_EXIT:
        runtime_emit_exit(t->runtime, stub->exit, &stub->placement);
        break;
    case STUB_EDGE:
        take_edge(t, stub->node, stub->exit.pc);
        break;
    case STUB_INSTRUCTION:
        /* The call to the hart passes the position of this copy. */
        if (!t->out->overflowed)
            memcpy(t->out->code + stub->exit.origin, &t->out->position, sizeof t->out->position);
        emit_bytes(t->out, &t->region.nodes[stub->node].insn, sizeof(struct insn));
        break;
    }
}

void emit_stubs(struct translation *t) {
    /* Edges first: they can be hot, and they add exits of their own. */
    for (size_t i = 0; i < t->stub_count; i++) {
        if (t->stubs[i].kind == STUB_EDGE)
            emit_stub(t, &t->stubs[i]);
    }
    for (size_t i = 0; i < t->stub_count; i++) {
        if (t->stubs[i].kind == STUB_INSTRUCTION || t->stubs[i].label.last_use)
            emit_stub(t, &t->stubs[i]);
    }
}
