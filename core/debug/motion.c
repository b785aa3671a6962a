/* Carrying out a resume in slices. Going backwards is made of two moves: travelling to a step
 * count, and searching the stretch between two checkpoints for the last stop in it. */
#include <inttypes.h>

#include "core/debug/internal.h"

enum {
    /* Travel leaves checkpoints ever closer to its end, so that the next step back is short. */
    BREADCRUMB_RATIO = 8,
    NEAREST_BREADCRUMB = 256,
    LONGEST_WAIT = 16 << 20, /* in steps, after an interrupt */
};

static struct stop plain_stop(enum stop_reason reason) {
    return (struct stop){.reason = reason,
                         .signal = reason == STOP_INTERRUPTED ? SIGNAL_INT : SIGNAL_TRAP,
                         .message = ""};
}

static void enter_phase(struct machine *machine, enum phase phase, enum pace pace,
                        uint64_t target) {
    machine->motion.phase = phase;
    machine->motion.pace = pace;
    machine->motion.target = target;
    machine->history.keep_newest = phase == PHASE_SEARCH;
}

static void plan_breadcrumb(struct machine *machine) {
    struct motion *motion = &machine->motion;
    uint64_t distance = (motion->target - machine->hart->steps) / BREADCRUMB_RATIO;
    motion->breadcrumb = motion->target - (distance >= NEAREST_BREADCRUMB ? distance : 0);
}

static void begin_travel(struct machine *machine, uint64_t target, struct stop arrival) {
    /* A replay that ran out of room has dropped the way back. */
    if (target < timeline_begin(machine)) {
        target = timeline_begin(machine);
        arrival = plain_stop(STOP_HISTORY_BEGIN);
    }
    enter_phase(machine, PHASE_TRAVEL, PACE_QUIET, target);
    machine->motion.arrival = arrival;
    if (target < machine->hart->steps)
        timeline_rewind(machine, target);
    plan_breadcrumb(machine);
}

static void end_search(struct machine *machine, uint64_t step, struct stop stop) {
    const struct motion *motion = &machine->motion;
    if (motion->resume.kind == RESUME_LAST_WRITE)
        begin_travel(machine, motion->origin,
                     stop.reason == STOP_INTERRUPTED ? stop : plain_stop(STOP_STEPPED));
    else
        begin_travel(machine, step, stop);
}

/* Searches the stretch that ends at step count `end`. */
static void begin_search(struct machine *machine, uint64_t end) {
    uint64_t begin = timeline_begin(machine);
    if (end <= begin) {
        end_search(machine, begin, plain_stop(STOP_HISTORY_BEGIN));
        return;
    }
    enter_phase(machine, PHASE_SEARCH, PACE_SEARCH, end);
    timeline_rewind(machine, end - 1);
    machine->motion.searched_from = machine->hart->steps;
}

static void begin_reverse_step(struct machine *machine) {
    uint64_t now = machine->hart->steps;
    if (now == timeline_begin(machine)) {
        begin_travel(machine, now, plain_stop(STOP_HISTORY_BEGIN));
        return;
    }
    begin_travel(machine, now - 1, plain_stop(STOP_STEPPED));
    machine->motion.search_after_travel = machine->points.watched.count > 0;
}

void machine_resume(struct machine *machine, struct resume resume) {
    uint64_t now = machine->hart->steps;
    download_settle(machine);
    if (!history_newest(&machine->history))
        timeline_checkpoint(machine);
    if (resume.kind != RESUME_LAST_WRITE)
        input_queue_end_refusal(&machine->input, resume.kind <= RESUME_RANGE);
    struct history_span span = machine_history(machine);
    machine->motion = (struct motion){.resume = resume,
                                      .origin = now,
                                      .passed_at_origin = machine->passed,
                                      .may_use_engine = resume.kind != RESUME_STEP &&
                                                        resume.kind != RESUME_RANGE};
    switch (resume.kind) {
    case RESUME_CONTINUE:
        enter_phase(machine, PHASE_FORWARD, PACE_RUN, UINT64_MAX);
        break;
    case RESUME_STEP:
        enter_phase(machine, PHASE_FORWARD, PACE_STEP, now + 1);
        break;
    case RESUME_RANGE:
        enter_phase(machine, PHASE_FORWARD, PACE_STEP, UINT64_MAX);
        break;
    case RESUME_REVERSE_STEP:
        begin_reverse_step(machine);
        break;
    case RESUME_SEEK:
        begin_travel(machine, MAX(span.begin, MIN(resume.target, span.end)),
                     plain_stop(STOP_STEPPED));
        break;
    case RESUME_REVERSE_CONTINUE:
    case RESUME_LAST_WRITE:
        begin_search(machine, now);
        break;
    }
}

void machine_interrupt(struct machine *machine) {
    machine->motion.interrupted = true;
}

void machine_yield(struct machine *machine) {
    machine->motion.effort = UINT32_MAX;
}

struct last_write machine_last_write(const struct machine *machine) {
    return machine->motion.last_write;
}

/* These move on from a phase that has reached its end. True if that ends the resume. */
static bool finish_travel(struct machine *machine) {
    struct motion *motion = &machine->motion;
    if (machine->hart->steps != motion->target) {
        timeline_checkpoint(machine);
        plan_breadcrumb(machine);
        return false;
    }
    if (motion->resume.kind == RESUME_LAST_WRITE)
        machine->passed = motion->passed_at_origin;
    if (motion->arrival.reason == STOP_CAUGHT_TRAP)
        machine->passed |= 1U << STOP_CAUGHT_TRAP;
    if (!motion->search_after_travel)
        return true;
    /* A step back must not undo an access that a watchpoint sees, so it is tried forwards first. */
    motion->search_after_travel = false;
    motion->searched_from = motion->target;
    enter_phase(machine, PHASE_SEARCH, PACE_SEARCH, motion->origin);
    if (!history_newest(&machine->history))
        timeline_checkpoint(machine);
    return false;
}

static void finish_search(struct machine *machine) {
    const struct motion *motion = &machine->motion;
    bool is_step = motion->resume.kind == RESUME_REVERSE_STEP;
    if (motion->finding.found && (!is_step || motion->finding.stop.reason == STOP_WATCHPOINT))
        end_search(machine, motion->finding.step, motion->finding.stop);
    else if (is_step)
        end_search(machine, motion->searched_from, plain_stop(STOP_STEPPED));
    else
        begin_search(machine, motion->searched_from);
}

static bool end_search_here(struct machine *machine) {
    error_set(&machine->message,
              "interrupted while searching: instructions %" PRIu64 " to %" PRIu64
              " were passed unsearched; `monitor goto %" PRIu64 "` returns to their end",
              machine->hart->steps, machine->motion.target, machine->motion.target);
    machine->history.keep_newest = false;
    return !step_stop(machine, STOP_INTERRUPTED, SIGNAL_INT);
}

/* True, with machine->stop set, if the interrupt ends the resume here. A step back and a search for
 * a write must first reach their place. A search backwards goes on to the edge of what it has
 * searched, so that it skips nothing, unless that would keep the user waiting. */
static bool obey_interrupt(struct machine *machine) {
    struct motion *motion = &machine->motion;
    enum resume_kind kind = motion->resume.kind;
    machine->stop = plain_stop(STOP_INTERRUPTED);
    motion->interrupted = false;
    if (motion->phase == PHASE_FORWARD || kind == RESUME_SEEK)
        return true;
    if (kind == RESUME_REVERSE_STEP) {
        motion->interrupted = motion->phase == PHASE_SEARCH || motion->search_after_travel;
        if (!motion->interrupted && motion->arrival.reason == STOP_STEPPED)
            motion->arrival = machine->stop;
    } else if (motion->phase == PHASE_SEARCH) {
        if (kind == RESUME_REVERSE_CONTINUE && motion->target - machine->hart->steps > LONGEST_WAIT)
            return end_search_here(machine);
        motion->last_write.found = false;
        end_search(machine, motion->target, machine->stop);
    }
    return false;
}

static struct stop advance(struct machine *machine, uint64_t budget) {
    struct motion *motion = &machine->motion;
    for (;;) {
        if (motion->interrupted && obey_interrupt(machine))
            return machine->stop;
        if (!forward_run(machine,
                         motion->phase == PHASE_TRAVEL ? motion->breadcrumb : motion->target,
                         &budget))
            return machine->stop;
        /* A step that returns from an assembly program has no instruction to stand on. */
        if (motion->phase == PHASE_FORWARD)
            return step_reaches_exit(machine) ? machine->stop : plain_stop(STOP_STEPPED);
        if (motion->phase == PHASE_SEARCH)
            finish_search(machine);
        else if (finish_travel(machine))
            return motion->arrival;
    }
}

struct stop machine_advance(struct machine *machine, uint64_t budget) {
    struct observer observer = machine->observer;
    if (machine->motion.phase != PHASE_FORWARD)
        machine->observer = (struct observer){0};
    struct stop stop = advance(machine, budget);
    machine->observer = observer;
    if (stop.reason == STOP_FAULT)
        fault_describe_end_of_code(machine);
    return stop;
}

static void travel_now(struct machine *machine, uint64_t target, struct observer observer) {
    machine->observer = observer;
    begin_travel(machine, target, plain_stop(STOP_STEPPED));
    advance(machine, UINT64_MAX);
}

void machine_review(struct machine *machine, uint64_t count, struct observer observer) {
    struct motion motion = machine->motion;
    struct error message = machine->message;
    struct observer usual = machine->observer;
    unsigned passed = machine->passed;
    uint64_t now = machine->hart->steps;
    machine->motion = (struct motion){.resume.kind = RESUME_SEEK, .may_use_engine = true};
    travel_now(machine, now - MIN(count, now - timeline_begin(machine)), (struct observer){0});
    travel_now(machine, now, observer);
    machine->motion = motion;
    machine->message = message;
    machine->observer = usual;
    machine->passed = passed;
}
