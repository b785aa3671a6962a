/* Work that runs in slices, and what happens when the machine comes to rest. */
#include "gdbstub/monitor/monitor.h"
#include "gdbstub/packets/packets.h"

enum answer stub_start_task(struct gdb_stub *stub, enum task task) {
    stub->task = task;
    stub->task_is_new = true;
    stub->task_is_interrupted = stub->client.told_of_wait = false;
    if (task == TASK_RESUME || task == TASK_DETACHED) {
        stub->relay.fresh_input = 0;
        stub->relay.fresh_end = false;
    }
    return ANSWER_NONE;
}

void stub_interrupt(struct gdb_stub *stub) {
    stub->task_is_interrupted = true;
    machine_interrupt(stub->machine);
}

/* A stop's sentence; a refusal's is the host's to give. */
static const char *sentence_of(const struct gdb_stub *stub, struct stop stop) {
    const char *refusal =
        stop.reason == STOP_HOST_REFUSED ? stub->services.refusal(stub->services.context) : "";
    return *refusal ? refusal : stop.message;
}

static void finish_unwatched(struct gdb_stub *stub, struct stop stop) {
    struct error sentence;
    if (stop.reason == STOP_EXITED) {
        stub->program_ended = true;
        error_set(&sentence, "the program exited with status %d", stop.exit_status);
    } else if (stop.reason != STOP_INTERRUPTED) {
        error_set(&sentence, "the program stopped: %s", stop.message);
    } else {
        return;
    }
    stub->services.log(stub->services.context, sentence.message);
}

static void finish(struct gdb_stub *stub, struct stop stop) {
    enum task task = stub->task;
    stub->task = TASK_NONE;
    stop.message = sentence_of(stub, stop);
    buffer_clear(&stub->reply);
    marks_refresh(&stub->marks, stub->machine);
    if (task == TASK_RESUME)
        stub_answer(stub, stop_report(stub, stop));
    else if (task == TASK_MONITOR)
        stub_answer(stub, monitor_arrive(stub, stop));
    else if (task == TASK_DETACHED)
        finish_unwatched(stub, stop);
}

static enum gdb_activity park(struct gdb_stub *stub, struct stop stop) {
    if (!stub->client.told_of_wait && stub->task == TASK_RESUME)
        relay_say(stub, "%s; Ctrl-C stops it", stop.message);
    else if (!stub->client.told_of_wait)
        stub->services.log(stub->services.context, stop.message);
    stub->client.told_of_wait = true;
    return GDB_PARKED;
}

static enum gdb_activity advance(struct gdb_stub *stub, uint64_t budget) {
    struct stop stop = machine_advance(stub->machine, budget);
    switch (stop.reason) {
    case STOP_NONE:
        return GDB_WORKING;
    case STOP_NEEDS_INPUT:
        relay_ask_for_input(stub);
        return GDB_NEEDS_INPUT;
    case STOP_PARKED:
        return park(stub, stop);
    default:
        finish(stub, stop);
        return GDB_HALTED;
    }
}

static bool is_congested(const struct gdb_stub *stub, bool console_full) {
    if (stub->task == TASK_RESUME)
        return !stub->task_is_interrupted &&
               (console_full ||
                stub->client.output.length + stub->relay.output.length >= GDB_OUTPUT_MARK);
    return stub->task == TASK_DETACHED && console_full;
}

enum gdb_activity gdb_stub_work(struct gdb_stub *stub, uint64_t budget, bool console_full) {
    if (stub->task == TASK_NONE)
        return GDB_HALTED;
    if (stub->relay.reading)
        return GDB_NEEDS_INPUT;
    stub->task_is_new = false;
    if (is_congested(stub, console_full))
        return GDB_CONGESTED;
    if (stub->task != TASK_SURVEY)
        return advance(stub, budget);
    enum answer answer = survey_continue(stub);
    if (answer == ANSWER_NONE)
        return GDB_WORKING;
    stub->task = TASK_NONE;
    stub_answer(stub, answer);
    return GDB_HALTED;
}

void stub_halt_detached(struct gdb_stub *stub) {
    if (stub->task == TASK_DETACHED)
        machine_interrupt(stub->machine);
    /* Going forward, an interrupt takes effect at once. */
    while (stub->task == TASK_DETACHED)
        advance(stub, 1);
}
