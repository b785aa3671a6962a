/* The machine's place in its history: taking checkpoints, going back to one, and changing the past.
 */
#include <inttypes.h>

#include "core/debug/internal.h"

enum {
    /* About 5 ms of replay on either engine. */
    TRANSLATOR_INTERVAL = 16 << 20,
    INTERPRETER_INTERVAL = 4 << 20,
    /* A program that dirties many pages gets fewer checkpoints, so that copying stays a small share
     * of its time. */
    COPIES_PER_INTERVAL = 256,
};

struct saved_state {
    struct hart_snapshot hart;
    struct platform_state platform;
    struct run_state run;
};

size_t timeline_state_size(void) {
    return sizeof(struct saved_state);
}

uint64_t timeline_begin(const struct machine *machine) {
    const struct history *history = &machine->history;
    return history->checkpoints.count ? history->checkpoints.items[0].step : machine->hart->steps;
}

static uint64_t timeline_end(const struct machine *machine) {
    return MAX(machine->frontier, machine->hart->steps);
}

struct history_span machine_history(const struct machine *machine) {
    const struct history *history = &machine->history;
    return (struct history_span){
        timeline_begin(machine),    timeline_end(machine), history->bytes + history->journal.bytes,
        history->checkpoints.count, machine->timeline,     machine->unchanged_until};
}

static void protect_pages(struct machine *machine) {
    access_map_protect_all(&machine->map);
    machine->epoch++;
}

void timeline_checkpoint(struct machine *machine) {
    const struct checkpoint *newest = history_newest(&machine->history);
    if (machine->options.history_limit == 0 || (newest && newest->step == machine->hart->steps))
        return;
    struct saved_state *saved = history_add_checkpoint(&machine->history, machine->hart->steps);
    if (saved) {
        hart_save(machine->hart, &saved->hart);
        saved->platform = machine->platform.state;
        saved->run = machine->state;
        protect_pages(machine);
    }
}

/* Input that only dropped steps had read goes back in the queue, so that nothing typed is lost.
 * Returns how much. */
static size_t drop_future_events(struct machine *machine) {
    struct journal *journal = &machine->history.journal;
    struct buffer unread = {0};
    for (const struct event *event = journal->cursor->next; event; event = event->next) {
        if (event->kind == EVENT_HOST_ANSWER && event->subject == HOST_CONSOLE_READ)
            buffer_append(&unread, event->data, event->length);
    }
    size_t length = unread.length;
    if (length)
        input_queue_give_back(&machine->input, unread.data, length);
    buffer_free(&unread);
    journal_drop_future(journal);
    return length;
}

static void drop_future(struct machine *machine) {
    drop_future_events(machine);
    services_close_files(machine, machine->hart->steps);
    machine->frontier = machine->unchanged_until = machine->hart->steps;
    machine->timeline++;
}

/* Makes the present the beginning and the end of history. */
void timeline_restart(struct machine *machine) {
    history_drop_past(&machine->history);
    journal_drop_future(&machine->history.journal);
    drop_future(machine);
    timeline_checkpoint(machine);
}

/* Takes back the host's answers to a step that was not made after all. Returns how many bytes of
 * input that makes unread. */
size_t timeline_undo_answers(struct machine *machine) {
    struct journal *journal = &machine->history.journal;
    if (journal->cursor->kind != EVENT_HOST_ANSWER || journal->cursor->step != machine->step ||
        journal->cursor == &journal->head)
        return 0;
    const struct checkpoint *newest = history_newest(&machine->history);
    struct event *last = newest ? newest->last_event : &journal->head;
    while (last->next->step != machine->step || last->next->kind != EVENT_HOST_ANSWER)
        last = last->next;
    journal->cursor = last;
    return is_replaying(machine) ? 0 : drop_future_events(machine);
}

static void apply(struct machine *machine, const struct event *event) {
    const struct inspector *inspector = &machine->inspector;
    if (event->kind == EVENT_INSPECTOR_SWITCH) {
        machine->state.inspecting = event->value;
        if (event->value)
            inspector->begin(inspector->context);
    } else if (event->kind == EVENT_REGISTER_WRITE) {
        registers_apply_write(machine->hart, event->subject, (uint64_t)event->value);
        if (machine->state.inspecting)
            inspector->register_written(inspector->context, event->subject);
    } else {
        memory_apply_write(machine, event->subject, event->data, event->length);
        if (machine->state.inspecting)
            inspector->memory_written(inspector->context, event->subject, (uint32_t)event->length);
    }
}

static void note_debugger_write(struct machine *machine, const struct event *event) {
    struct motion *motion = &machine->motion;
    struct access written = {event->subject, (uint32_t)event->length, ACCESS_WRITE};
    if (motion->pace == PACE_SEARCH && motion->resume.kind == RESUME_LAST_WRITE &&
        event->kind == EVENT_MEMORY_WRITE &&
        points_find_watch(machine, written, &motion->finding.stop)) {
        motion->finding.found = true;
        motion->last_write = (struct last_write){
            .found = true, .by_debugger = true, .step = event->step, .pc = machine->hart->pc};
    }
}

static uint64_t apply_due_events(struct machine *machine) {
    struct journal *journal = &machine->history.journal;
    struct event *event;
    while ((event = journal->cursor->next) && event->step == machine->hart->steps &&
           event->kind != EVENT_HOST_ANSWER) {
        note_debugger_write(machine, event);
        /* The cursor moves afterwards: applying may drop the past, and the event must outlive that.
         */
        apply(machine, event);
        journal->cursor = event;
    }
    return event ? MAX(event->step, machine->hart->steps + 1) : UINT64_MAX;
}

static uint64_t checkpoint_interval(const struct machine *machine, uint64_t copies) {
    uint64_t least = machine->options.checkpoint_interval;
    if (least == 0)
        least = machine_engine(machine) == ENGINE_JIT ? TRANSLATOR_INTERVAL : INTERPRETER_INTERVAL;
    return MAX(least, least * copies / COPIES_PER_INTERVAL);
}

static uint64_t take_due_checkpoint(struct machine *machine) {
    const struct checkpoint *newest = history_newest(&machine->history);
    uint64_t now = machine->hart->steps;
    /* After an overflow, recording pauses for as long as the copies that caused it would earn. */
    if (newest)
        machine->checkpoint_due = newest->step + checkpoint_interval(machine, newest->copies);
    if (now >= machine->checkpoint_due) {
        timeline_checkpoint(machine);
        if (now >= machine->frontier)
            history_economise(&machine->history);
        machine->checkpoint_due = now + checkpoint_interval(machine, 0);
    }
    return machine->checkpoint_due;
}

/* Does what is due at the present step, and returns the step at which to call again. */
uint64_t timeline_catch_up(struct machine *machine) {
    if (machine->options.history_limit == 0)
        return UINT64_MAX;
    uint64_t next_event = apply_due_events(machine);
    /* A search must find the checkpoint that it started from still there. */
    if (machine->motion.pace == PACE_SEARCH)
        return next_event;
    uint64_t next_checkpoint = take_due_checkpoint(machine);
    return MIN(next_event, next_checkpoint);
}

/* Goes back to the latest checkpoint that is not after `step`, of which there must be one. */
void timeline_rewind(struct machine *machine, uint64_t step) {
    struct history *history = &machine->history;
    machine->frontier = timeline_end(machine);
    for (;; history_drop_newest(history)) {
        const struct checkpoint *newest = history_newest(history);
        for (size_t i = newest->pages.count; i-- > 0;)
            memory_restore_page(machine, newest->pages.items[i]);
        if (newest->step <= step)
            break;
    }
    history_forget_pages(history);
    protect_pages(machine);
    const struct saved_state *saved = history_newest(history)->state;
    hart_restore(machine->hart, &saved->hart);
    machine->platform.state = saved->platform;
    machine->state = saved->run;
    machine->passed = 0;
    history->journal.cursor = history_newest(history)->last_event;
    apply_due_events(machine);
}

void timeline_debugger_write(struct machine *machine, struct event event) {
    uint64_t now = event.step = machine->hart->steps;
    if (now < machine->frontier) {
        error_set(&machine->notice,
                  "the past was changed at instruction %" PRIu64 ", so the %" PRIu64
                  " instructions recorded after it are dropped",
                  now, machine->frontier - now);
        machine->has_notice = true;
        drop_future(machine);
        memory_uncount_blank_pages(machine);
    }
    if (event.kind == EVENT_REGISTER_WRITE && event.subject == MACHINE_REG_PC)
        machine->passed = 0;
    /* With no past to go back to, the write is simply part of where history begins. */
    if (timeline_begin(machine) == now)
        history_drop_past(&machine->history);
    apply(machine, &event);
    history_record(&machine->history, event);
}
