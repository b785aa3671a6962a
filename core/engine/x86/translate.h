/* Turning a region into host code: the state that the instruction templates share. */
#ifndef CORE_ENGINE_X86_TRANSLATE_H
#define CORE_ENGINE_X86_TRANSLATE_H

#include "core/engine/x86/region.h"
#include "core/engine/x86/runtime.h"

struct cpu_features {
    bool bmi2, bit_counts, fma;
};

/* What is known on every path to a point. Masks have a bit for each guest register. */
struct facts {
    uint32_t constant, loadable, storable;
    uint32_t boxed; /* of the floating-point registers */
    bool fpu_is_ready;
    uint32_t values[REG_COUNT]; /* where constant */
    int16_t
        store_offsets[REG_COUNT]; /* where storable: PAGE_SPILL bytes from here may be written */
};

/* The state of translation at a point in the code. */
struct flow {
    int uncounted; /* instructions run but not yet taken from the counter */
    int unchecked; /* at most this many have run since the counter was tested */
    struct facts facts;
};

struct landing {
    struct label label;
    bool is_reached; /* by code emitted so far */
    struct flow flow;
};

enum stub_kind { STUB_EXIT, STUB_EDGE, STUB_INSTRUCTION };

/* Code that goes after the region, out of the way of the hot path. */
struct stub {
    enum stub_kind kind;
    struct label label;
    struct placement placement;
    struct exit_record exit; /* for an edge: its pc and uncounted */
    int node;                /* the edge's successor, or the instruction's node */
};

enum { STUBS_PER_NODE = 10 };

/* A further way into a region, in the home placement and with nothing assumed. */
struct side_entry {
    uint32_t pc, position;
};

struct translation {
    struct runtime *runtime;
    struct emitter *out;
    struct cpu_features cpu;
    const struct hart *hart;
    struct load_windows windows;
    bool uses_fpu; /* of any region so far */

    struct region region;
    int index; /* of the node being translated */
    const struct node *node;
    struct flow flow;
    struct placement now;
    unsigned unwritten_slot; /* lent to this node's rd and still without its value, or SLOT_COUNT */
    unsigned in_rax;         /* a guest register that stands in rax for now, or x0 */
    struct stub *step_exit;  /* this node's, once it has one */
    size_t stub_count, side_entry_count;
    struct side_entry side_entries[REGION_LIMIT];
    struct landing landings[REGION_LIMIT];
    struct stub stubs[REGION_LIMIT * STUBS_PER_NODE];
};

/* Emits translation->region and returns the position of its entry. */
uint32_t translate_region(struct translation *t);

/* Each returns false, having emitted nothing that matters, if the hart must run the instruction. */
bool translate_integer(struct translation *t, struct insn insn);
bool translate_access(struct translation *t, struct insn insn);
bool translate_float(struct translation *t, struct insn insn);

/* Returns false if control cannot fall out of the end of what it emitted. */
bool translate_transfer(struct translation *t, struct insn insn);

/* Whether the quick form of an access would let it pass; if not, it needs the careful form. */
bool access_passes_quickly(const struct access_map *map, uint32_t pc, uint32_t base,
                           struct access access);

/* Whether the node's result is as good a base for quick loads as its rs1 is. */
bool keeps_loadable(const struct translation *t, const struct node *node);
/* The quick tests for the access at a node, unless they are known to hold. */
void test_load_base(struct translation *t, int index);
void test_store_page(struct translation *t, int index);

/* Compares a branch's operands, and returns the condition on which it is taken. */
enum x86_condition emit_branch_test(struct translation *t, struct insn insn);
/* To be called once these registers have their new values. */
void note_write(struct translation *t, uint32_t registers);

/* select.c: a branch and the nodes that it skips, without a jump. The first is 0 if that will not
 * do. */
int skipped_by_selection(const struct translation *t);
void translate_selection(struct translation *t, int count);

/* loops.c */
struct facts loop_facts(const struct translation *t, int head);
/* On a forward edge, in the successor's placement. */
void hoist_tests(struct translation *t, int successor);

/* borrow.c */
void borrow_registers(struct translation *t);
/* The present placement without the unwritten slot. */
struct placement settled_placement(const struct translation *t);
/* The two halves of going back to the loop's placement. The first leaves every value where it is.
 */
void store_borrowed(struct translation *t);
void return_borrowed(struct translation *t);

/* flow.c: counting, exits and edges, all from the present placement. */
void move_registers(struct translation *t, const struct placement *to);
struct stub *add_stub(struct translation *t, enum stub_kind kind, uint32_t pc);
struct stub *add_exit(struct translation *t, enum exit_kind kind, uint32_t pc);
/* Leaves the present instruction to the hart. Nothing may have been changed yet. */
void step_exit_if(struct translation *t, enum x86_condition condition);
void count_down_to(struct translation *t, int uncounted);
/* Leaves the sign flag set if the counter has run out. */
void count_and_test(struct translation *t, int uncounted);
/* Tests the counter just before the present node, with `ahead` more instructions charged. */
void check_counter(struct translation *t, int ahead);
void leave_region(struct translation *t, uint32_t pc, enum x86_condition transfer);
void intersect_facts(struct facts *facts, const struct facts *other);
/* Tells a node about a path that leads to it. */
struct landing *arrive(struct translation *t, int node);
void take_edge(struct translation *t, int successor, uint32_t pc);
void emit_stubs(struct translation *t);

/* float.c */
void require_fpu(struct translation *t);
/* Gives an f register the value in memory, or stores its value there. */
void load_float_register(struct translation *t, unsigned number, struct operand from,
                         bool is_double);
void store_float_register(struct translation *t, unsigned number, struct operand to,
                          bool is_double);

static inline struct operand guest(const struct translation *t, unsigned number) {
    return number && number == t->in_rax ? in_register(RAX) : placement_operand(&t->now, number);
}

/* A host register that holds the operand: its own, or `scratch`. */
static inline unsigned into_register(struct translation *t, struct operand operand,
                                     unsigned scratch) {
    if (operand.kind == IN_REGISTER)
        return operand.reg;
    emit_move(t->out, in_register(scratch), operand);
    return scratch;
}

/* Where to build a result for a guest register: its own host register, or rax. */
static inline unsigned result_register(const struct translation *t, unsigned number) {
    struct operand operand = guest(t, number);
    return operand.kind == IN_REGISTER ? operand.reg : RAX;
}

static inline void set_guest(struct translation *t, unsigned number, struct operand value) {
    if (number == REG_ZERO)
        return;
    struct operand to = guest(t, number);
    if (to.kind == IN_MEMORY && value.kind == IN_MEMORY)
        value = in_register(into_register(t, value, RAX));
    emit_move(t->out, to, value);
}

static inline bool is_constant(const struct translation *t, unsigned number) {
    return number == REG_ZERO || (t->flow.facts.constant >> number & 1);
}

static inline uint32_t constant_of(const struct translation *t, unsigned number) {
    return number == REG_ZERO ? 0 : t->flow.facts.values[number];
}

/* Sets the flags for a - b. */
void emit_compare(struct translation *t, struct operand a, struct operand b);

#endif
