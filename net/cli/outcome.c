#include "net/cli/outcome.h"

#include <inttypes.h>
#include <signal.h>

#include "core/explain/wording.h"
#include "net/cli/commands.h"

const char *signal_name(int signal) {
    static const char *const names[] = {
        [SIGHUP] = "SIGHUP",   [SIGINT] = "SIGINT",   [SIGILL] = "SIGILL",   [SIGTRAP] = "SIGTRAP",
        [SIGABRT] = "SIGABRT", [SIGBUS] = "SIGBUS",   [SIGSEGV] = "SIGSEGV", [SIGTERM] = "SIGTERM",
        [SIGXCPU] = "SIGXCPU", [SIGXFSZ] = "SIGXFSZ", [SIGSYS] = "SIGSYS",
    };
    return (size_t)signal < COUNT(names) && names[signal] ? names[signal] : "a signal";
}

static void begin(struct outcome *outcome, enum outcome_kind kind, int status) {
    buffer_clear(&outcome->message);
    *outcome = (struct outcome){.kind = kind, .status = status, .message = outcome->message};
}

static struct phrase present_place(const struct machine *machine) {
    return word_code_address(machine, read_pc(machine_hart(machine)));
}

void outcome_set_error(struct outcome *outcome, const char *message) {
    begin(outcome, OUTCOME_ERROR, STATUS_ERROR);
    buffer_append_text(&outcome->message, message);
}

void outcome_set_step_limit(struct outcome *outcome, const struct guest *guest, uint64_t limit) {
    begin(outcome, OUTCOME_STEP_LIMIT, STATUS_UNFINISHED);
    buffer_printf(&outcome->message,
                  "the program did not finish within %" PRIu64 " steps (--max-steps); it was at %s",
                  limit, present_place(guest->machine).text);
}

void outcome_set_interrupted(struct outcome *outcome, const struct guest *guest, int signal) {
    begin(outcome, OUTCOME_ERROR, STATUS_SIGNAL_BASE + signal);
    buffer_printf(&outcome->message, "interrupted by %s at %s", signal_name(signal),
                  present_place(guest->machine).text);
}

static void set_parked(struct outcome *outcome, const struct machine *machine, const char *cause) {
    const struct symbol *place =
        program_symbol_at(machine_program(machine), read_pc(machine_hart(machine)));
    begin(outcome, OUTCOME_PARKED, STATUS_UNFINISHED);
    buffer_append_text(&outcome->message, cause);
    if (place && strcmp(place->name, "_cstart") == 0)
        buffer_append_text(&outcome->message, "; picolibc's default start-up code does that when "
                                              "main returns, so link with --crt0=hosted");
}

static void set_fault(struct outcome *outcome, enum outcome_kind kind, int signal,
                      const char *cause) {
    begin(outcome, kind, STATUS_SIGNAL_BASE + signal);
    outcome->signal = signal;
    buffer_append_text(&outcome->message, cause);
}

void outcome_set_trace_limit(struct outcome *outcome, uint64_t limit) {
    struct phrase cause =
        phrase("the trace passed the limit of %" PRIu64 " bytes; --max-trace raises it", limit);
    set_fault(outcome, OUTCOME_FAULT, SIGXFSZ, cause.text);
}

void outcome_set_stop(struct outcome *outcome, const struct guest *guest, struct stop stop) {
    if (stop.reason == STOP_EXITED)
        begin(outcome, OUTCOME_EXITED, stop.exit_status);
    else if (stop.reason == STOP_PARKED)
        set_parked(outcome, guest->machine, stop.message);
    else if (stop.reason == STOP_CHECK_FAILED)
        set_fault(outcome, OUTCOME_CHECK_FAILED, SIGABRT, stop.message);
    else if (stop.reason != STOP_HOST_REFUSED)
        set_fault(outcome, OUTCOME_FAULT, (int)stop.signal, stop.message);
    else if (console_is_broken(guest->console))
        outcome_set_error(outcome, guest_refusal(guest));
    else /* the signal of a process that passes its limit on file size */
        set_fault(outcome, OUTCOME_FAULT, SIGXFSZ, guest_refusal(guest));
}
