/* Where the stack is, and the rule `stack-overflow`. */
#include "core/check/checker.h"
#include "core/platform/heap.h"

/* Arithmetic that moves sp further than this is taken to choose another stack. */
enum { LARGEST_MOVE = 1 << 28 };

void stack_restart(const struct checker *checker) {
    uint32_t sp = read_x(checker->hart, REG_SP);
    edit_state(checker)->stack = (struct stack){.low = sp, .base = sp};
}

bool stack_holds(const struct check_state *state, uint32_t address) {
    return address >= state->stack.low && address < state->stack.base;
}

static bool writes_sp(struct insn insn) {
    return insn.rd == REG_SP && isa_op_shape(insn.op).rd == FIELD_X;
}

/* Whether this is the second half of `la sp, top`. A first frame that follows `lui sp` at once
 * looks the same, and is then left out of the stack. */
static bool completes_address(const struct checker *checker, const struct hart *hart,
                              struct insn insn) {
    return insn.op == OP_ADDI && hart->steps + 1 == checker->state->stack.completed_at;
}

/* Whether the instruction moves sp along its stack, as a prologue or an epilogue does. */
static bool moves_along(const struct checker *checker, const struct hart *hart, struct insn insn,
                        uint32_t *sp) {
    if (!writes_sp(insn) || isa_rows[insn.op].role != ROLE_COMPUTE ||
        (insn.rs1 != REG_SP && insn.rs2 != REG_SP) || completes_address(checker, hart, insn))
        return false;
    _Alignas(struct hart) struct hart_snapshot copy;
    hart_save(hart, &copy);
    hart_execute((struct hart *)&copy, insn);
    *sp = read_x((struct hart *)&copy, REG_SP);
    uint32_t old = read_x(hart, REG_SP);
    return MAX(*sp, old) - MIN(*sp, old) <= LARGEST_MOVE;
}

/* What ends at `end`, below the stack. */
struct obstacle {
    uint32_t end;
    const char *what, *name;
};

static void consider(struct obstacle *nearest, uint32_t top, struct obstacle candidate) {
    if (candidate.end <= top && candidate.end > nearest->end)
        *nearest = candidate;
}

static bool only_reserves_room(const struct section *section) {
    return strstr(section->name, "stack") || strstr(section->name, "heap");
}

/* A stack may be an array among the data. A linker's own labels can fall in the middle of one. */
static void consider_program(const struct program *program, uint32_t top,
                             struct obstacle *nearest) {
    for (size_t i = 0; i < program->section_count; i++) {
        const struct section *section = &program->sections[i];
        if (section->size && !only_reserves_room(section))
            consider(
                nearest, top,
                (struct obstacle){section->address + section->size, "the section ", section->name});
    }
    const struct section *home = program_section_at(program, top);
    const struct symbol *room = program_symbol_at(program, top);
    if (room && !only_reserves_room(home) && room->address > home->address &&
        (room->size ? top - room->address < room->size : program->from_assembly))
        consider(nearest, top, (struct obstacle){room->address, "the data before ", room->name});
}

static struct obstacle nearest_obstacle(const struct checker *checker, uint32_t sp) {
    const struct check_state *state = checker->state;
    const struct platform_state *platform = &machine_platform(checker->machine)->state;
    uint32_t top = state->stack.base - 1;
    struct obstacle nearest = {0, "", ""};
    /* Only the heap can have come to lie where the stack has been before. */
    if (checker->program && sp < state->stack.low)
        consider_program(checker->program, top, &nearest);
    if (platform->heap_end > platform->heap_start)
        consider(&nearest, top, (struct obstacle){platform->heap_end, "the heap", ""});
    if (state->own_break && read_word(checker->hart, state->own_break) > state->own_heap)
        consider(&nearest, top,
                 (struct obstacle){read_word(checker->hart, state->own_break), "the heap", ""});
    return nearest;
}

/* With no data nearby, endless recursion would take minutes to reach any. */
static bool recurses_out_of_room(const struct checker *checker, uint32_t sp) {
    uint32_t base = checker->state->stack.base;
    return base - sp > HEAP_STACK_ROOM && base - read_x(checker->hart, REG_SP) <= HEAP_STACK_ROOM &&
           checker->state->frame_count == MAX_FRAMES && is_hand_written(checker, checker->hart->pc);
}

bool stack_allow_step(const struct checker *checker, struct insn insn, struct error *why) {
    const struct stack *stack = &checker->state->stack;
    uint32_t sp;
    if (!moves_along(checker, checker->hart, insn, &sp) || sp >= read_x(checker->hart, REG_SP))
        return true;
    if (recurses_out_of_room(checker, sp))
        return FAIL(why,
                    "[stack-overflow] sp goes down to 0x%08x, past the %d MiB that are kept for "
                    "the stack, with more than %d calls in progress; look for endless recursion",
                    sp, HEAP_STACK_ROOM >> 20, MAX_FRAMES);
    struct obstacle obstacle = nearest_obstacle(checker, sp);
    if (sp >= obstacle.end || read_x(checker->hart, REG_SP) < obstacle.end)
        return true;
    return FAIL(why,
                "[stack-overflow] sp goes down to 0x%08x, into %s%.60s, which ends at 0x%08x; the "
                "stack has only %u bytes: give it more, or look for endless recursion",
                sp, obstacle.what, obstacle.name, obstacle.end, stack->base - obstacle.end);
}

/* Whether sp comes from somewhere other than this function's own frame, as in longjmp. */
static bool switches_stacks(struct insn insn) {
    bool from_frame_pointer =
        (insn.op == OP_ADDI || insn.op == OP_ADD) && (insn.rs1 == REG_S0 || insn.rs2 == REG_S0);
    return !from_frame_pointer && insn.rs1 != REG_SP && insn.rs2 != REG_SP;
}

void stack_follow(const struct checker *checker, const struct step_record *record) {
    struct insn insn = record->insn;
    if (!writes_sp(insn))
        return;
    struct stack *stack = &edit_state(checker)->stack;
    uint32_t sp = read_x(checker->hart, REG_SP), moved;
    bool along = moves_along(checker, record->before, insn, &moved);
    if (sp > stack->base || (sp < stack->low && !along))
        stack_restart(checker);
    stack->low = MIN(stack->low, sp);
    if (insn.op == OP_LUI || insn.op == OP_AUIPC) {
        stack_restart(checker);
        stack->completed_at = checker->hart->steps + 1;
    }
    calls_note_stack(checker, switches_stacks(insn));
}
