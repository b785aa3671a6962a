/* Stepping through a range of addresses, which is how GDB steps a source line. An interrupt handler
 * that cuts in is run through, so that `next` makes progress under a timer. */
#include "core/debug/internal.h"
#include "core/isa/codec.h"

enum { STEPS_BEFORE_FENCING = 2000, LONGEST_FENCED_RANGE = 4096 };

static bool contains(const struct resume *range, uint32_t address) {
    return address - range->address < range->length;
}

bool range_is_left(const struct machine *machine) {
    const struct motion *motion = &machine->motion;
    return machine->hart->steps != motion->origin && motion->handler_depth == 0 &&
           !contains(&motion->resume, machine->hart->pc);
}

/* Puts a barrier on every way out of the range, so that the engine can run a one-line loop. */
static bool fence(struct machine *machine) {
    const struct resume *range = &machine->motion.resume;
    bool fenced =
        range->length <= LONGEST_FENCED_RANGE && range->length <= UINT32_MAX - 4 - range->address;
    for (uint32_t pc = range->address & ~1U; fenced && pc < range->address + range->length;
         pc += 2) {
        struct insn insn = isa_decode(read_word(machine->hart, pc));
        bool has_fixed_target = insn.op == OP_JAL || isa_rows[insn.op].role == ROLE_BRANCH;
        if (insn.op == OP_JALR)
            fenced = engine_add_barrier(machine->engine, pc);
        if (has_fixed_target && !contains(range, pc + insn.imm))
            fenced = engine_add_barrier(machine->engine, pc + insn.imm);
        if (fenced && !contains(range, pc + insn.length))
            fenced = engine_add_barrier(machine->engine, pc + insn.length);
    }
    /* Any store to the range now takes a full step, after which the fence is built again. */
    if (fenced)
        access_map_mark(&machine->map, range->address, range->length + 2, MARK_CODE);
    return fenced;
}

/* Called after each full step. */
void range_note_step(struct machine *machine) {
    struct motion *motion = &machine->motion;
    const struct step_record *record = &machine->record;
    if (record->kind == STEP_INTERRUPT ||
        (record->kind == STEP_EXCEPTION && motion->handler_depth > 0))
        motion->handler_depth++;
    else if (record->kind == STEP_RETIRED && record->insn.op == OP_MRET &&
             motion->handler_depth > 0)
        motion->handler_depth--;
    struct access written = record->access;
    bool events_lie_ahead = machine->history.journal.cursor->next != NULL;
    if (events_lie_ahead || ((written.kind & ACCESS_WRITE) &&
                             written.address < motion->resume.address + motion->resume.length + 2 &&
                             motion->resume.address < written.address + written.size)) {
        motion->range_is_fenced = false;
        motion->range_steps = 0;
    }
    if (++motion->range_steps == STEPS_BEFORE_FENCING)
        motion->range_is_fenced = fence(machine);
    motion->pace = PACE_RUN;
    motion->may_use_engine = motion->range_is_fenced || motion->handler_depth > 0;
    if (motion->may_use_engine)
        points_arm(machine);
}
