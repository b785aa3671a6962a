/* Running forward, live or in replay: the engine for as long as it can, then one full step. */
#include "core/debug/internal.h"
#include "core/hart/trap.h"

enum {
    EFFORT_OF_A_FULL_STEP = 150,
    /* Over fewer steps than this, stopping for ignored points is cheaper than taking them out. */
    LONG_TRAVEL = 1 << 16,
};

static bool has_breakpoint(const struct machine *machine) {
    return address_map_get(&machine->points.breakpoints, machine->hart->pc) != 0;
}

/* False if the machine stops for it. One that an interrupt comes before is met after the handler.
 */
static bool pass_breakpoint(struct machine *machine) {
    struct motion *motion = &machine->motion;
    if (motion->pace == PACE_QUIET || motion->pace == PACE_STEP ||
        (machine->passed >> STOP_BREAKPOINT & 1) || hart_due_interrupt(machine->hart))
        return true;
    if (!points_stop_at_pc(machine)) {
        machine->passed |= 1U << STOP_BREAKPOINT;
        return true;
    }
    machine->stop = (struct stop){.reason = STOP_BREAKPOINT, .signal = SIGNAL_TRAP, .message = ""};
    if (motion->pace == PACE_SEARCH)
        motion->finding = (struct finding){true, machine->hart->steps, machine->stop};
    return motion->pace == PACE_SEARCH;
}

static void lift_needless_barrier(struct machine *machine, uint64_t steps_left) {
    const struct motion *motion = &machine->motion;
    bool ignored = motion->pace == PACE_QUIET || motion->resume.kind == RESUME_LAST_WRITE;
    if (has_breakpoint(machine)) {
        if (!ignored || steps_left < LONG_TRAVEL)
            return;
        machine->points.barriers_lifted = true;
    }
    engine_remove_barrier(machine->engine, machine->hart->pc);
}

/* Makes up to `limit` plain steps, and returns whether it made them all. */
static bool run_plain(struct machine *machine, uint64_t limit) {
    struct hart *hart = machine->hart;
    uint64_t start = hart->steps;
    machine->motion.effort += engine_run(machine->engine, limit);
    if (hart->steps != start)
        machine->passed = 0;
    return hart->steps - start == limit;
}

/* After a jump to itself, the steps until the next interrupt change nothing but the count. */
static void skip_spin(struct machine *machine, uint64_t until) {
    struct hart *hart = machine->hart;
    if (machine->record.kind != STEP_RETIRED || has_breakpoint(machine) ||
        !step_spins(hart, hart_fetch(hart)))
        return;
    uint64_t skipped = hart_steps_until_interrupt(hart);
    if (skipped == HART_NEVER)
        skipped = machine->frontier - MIN(machine->frontier, hart->steps);
    hart->steps += MIN(skipped, until - hart->steps);
}

static bool can_use_engine(const struct machine *machine) {
    const struct motion *motion = &machine->motion;
    return motion->may_use_engine && !is_observed(machine) &&
           !(machine->points.too_large_to_mark && motion->pace != PACE_QUIET);
}

/* Goes at least one step towards `until`. */
static bool run_stretch(struct machine *machine, uint64_t until) {
    struct hart *hart = machine->hart;
    bool fast = can_use_engine(machine);
    if (fast) {
        uint64_t until_interrupt = hart_steps_until_interrupt(hart);
        uint64_t limit = MIN(until - hart->steps, until_interrupt);
        if (limit > 0 && run_plain(machine, limit))
            return true;
        if (machine->motion.resume.kind != RESUME_RANGE)
            lift_needless_barrier(machine, machine->motion.target - hart->steps);
    }
    if (machine->motion.resume.kind == RESUME_RANGE && range_is_left(machine))
        return true;
    uint32_t pc = hart->pc;
    machine->motion.effort += EFFORT_OF_A_FULL_STEP;
    if (!pass_breakpoint(machine) || !step_once(machine))
        return false;
    if (machine->motion.resume.kind == RESUME_RANGE)
        range_note_step(machine);
    if (fast && hart->pc == pc)
        skip_spin(machine, until);
    return true;
}

bool forward_run(struct machine *machine, uint64_t until, uint64_t *budget) {
    struct hart *hart = machine->hart;
    struct motion *motion = &machine->motion;
    if (motion->may_use_engine && motion->pace != PACE_QUIET)
        points_arm(machine);
    else if (motion->may_use_engine && until - hart->steps >= LONG_TRAVEL)
        points_mark(machine, false);
    for (;;) {
        uint64_t next_due = timeline_catch_up(machine);
        if (hart->steps == until || (motion->resume.kind == RESUME_RANGE && range_is_left(machine)))
            return true;
        if (*budget == 0) {
            machine->stop = (struct stop){.reason = STOP_NONE, .message = ""};
            return false;
        }
        uint64_t start = hart->steps;
        uint64_t room = MIN(until, next_due) - start;
        motion->effort = 0;
        bool moved = run_stretch(machine, start + MIN(room, *budget));
        *budget -= MIN(*budget, hart->steps - start + motion->effort);
        if (!moved)
            return false;
    }
}
