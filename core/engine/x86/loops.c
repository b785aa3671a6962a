/* Facts that hold all round a loop. The head of a loop is emitted before its back edges, so it may
 * assume only what holds on every way in and nothing in the loop can undo. Tests of pointers that
 * the loop only steps along are made once, on the way in. */
#include "core/engine/x86/translate.h"

struct loop_effects {
    uint32_t written;
    uint32_t unsettled; /* written in a way that ends being loadable */
    uint32_t unboxed;   /* floating-point registers that may be given a double */
    bool calls;
};

static struct loop_effects effects_of(const struct translation *t, int first, int last) {
    struct loop_effects effects = {0};
    for (const struct node *node = &t->region.nodes[first]; node <= &t->region.nodes[last];
         node++) {
        effects.written |= node->writes;
        if (node->insn.rd != node->insn.rs1 || !keeps_loadable(t, node))
            effects.unsettled |= node->writes;
        if (isa_rows[node->insn.op].extension == EXT_D &&
            isa_op_shape((enum isa_op)node->insn.op).rd == FIELD_F)
            effects.unboxed |= 1U << node->insn.rd;
        effects.calls |= is_call(node->insn);
    }
    return effects;
}

struct facts loop_facts(const struct translation *t, int head) {
    int last = region_loop_end(&t->region, head, t->region.count - 1);
    struct loop_effects effects = effects_of(t, head, last);
    struct facts facts = {0};
    bool is_first = true;
    for (int i = head; i <= last && !effects.calls; i++) {
        const struct landing *landing = &t->landings[i];
        if (!t->region.nodes[i].is_label || !landing->is_reached)
            continue;
        if (is_first)
            facts = landing->flow.facts;
        intersect_facts(&facts, &landing->flow.facts);
        is_first = false;
    }
    facts.constant &= ~effects.written;
    facts.storable &= ~effects.written;
    facts.loadable &= ~effects.unsettled;
    facts.boxed &= ~effects.unboxed;
    return facts;
}

void hoist_tests(struct translation *t, int successor) {
    const struct node *nodes = t->region.nodes;
    int head = nodes[successor].inner_loop;
    if (head < 0 || t->index >= head || nodes[successor].hoists_in_vain)
        return;
    struct loop_effects effects = effects_of(t, head, nodes[head].loop_end);
    if (effects.calls)
        return;
    t->step_exit = add_exit(t, EXIT_HOISTED, nodes[successor].pc);
    for (int i = head; i <= nodes[head].loop_end; i++) {
        const struct isa_row *row = &isa_rows[nodes[i].insn.op];
        uint32_t base = 1U << nodes[i].insn.rs1;
        if (row->extension & (EXT_F | EXT_D))
            require_fpu(t);
        if (nodes[i].is_careful || row->extension == EXT_A)
            continue;
        if (row->role == ROLE_LOAD && !(effects.unsettled & base))
            test_load_base(t, i);
        if (row->role == ROLE_STORE && !((effects.written | t->flow.facts.storable) & base))
            test_store_page(t, i);
    }
}
