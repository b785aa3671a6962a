#include "net/cli/outcome.h"

#include <inttypes.h>
#include <signal.h>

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

static void append_place(struct buffer *text, const struct machine *machine) {
    const struct program *program = machine_program(machine);
    uint32_t pc = read_pc(machine_hart(machine));
    const struct symbol *symbol = program_symbol_at(program, pc);
    struct source_line line;
    buffer_printf(text, "0x%08" PRIx32, pc);
    if (symbol)
        buffer_printf(text, " in %s", symbol->name);
    if (program_line_at(program, pc, &line))
        buffer_printf(text, " (%s:%u)", line.file, line.line);
}

void outcome_set_error(struct outcome *outcome, const char *message) {
    begin(outcome, OUTCOME_ERROR, STATUS_ERROR);
    buffer_append_text(&outcome->message, message);
}

void outcome_set_step_limit(struct outcome *outcome, const struct guest *guest, uint64_t limit) {
    begin(outcome, OUTCOME_STEP_LIMIT, STATUS_UNFINISHED);
    buffer_printf(&outcome->message,
                  "the program did not finish within %" PRIu64 " steps (--max-steps); it was at ",
                  limit);
    append_place(&outcome->message, guest->machine);
}

void outcome_set_interrupted(struct outcome *outcome, const struct guest *guest, int signal) {
    begin(outcome, OUTCOME_ERROR, STATUS_SIGNAL_BASE + signal);
    buffer_printf(&outcome->message, "interrupted by %s at ", signal_name(signal));
    append_place(&outcome->message, guest->machine);
}

static void set_parked(struct outcome *outcome, const struct guest *guest) {
    begin(outcome, OUTCOME_PARKED, STATUS_UNFINISHED);
    buffer_append_text(&outcome->message, "the program is parked for ever at ");
    append_place(&outcome->message, guest->machine);
    buffer_append_text(&outcome->message,
                       "; to finish it must call exit (with picolibc, link with --crt0=hosted)");
}

static void set_fault(struct outcome *outcome, enum outcome_kind kind, int signal,
                      const char *cause) {
    begin(outcome, kind, STATUS_SIGNAL_BASE + signal);
    outcome->signal = signal;
    buffer_append_text(&outcome->message, cause);
}

void outcome_set_stop(struct outcome *outcome, const struct guest *guest, struct stop stop) {
    if (stop.reason == STOP_EXITED)
        begin(outcome, OUTCOME_EXITED, stop.exit_status);
    else if (stop.reason == STOP_PARKED)
        set_parked(outcome, guest);
    else if (stop.reason == STOP_CHECK_FAILED)
        set_fault(outcome, OUTCOME_CHECK_FAILED, SIGABRT, stop.message);
    else if (stop.reason != STOP_HOST_REFUSED)
        set_fault(outcome, OUTCOME_FAULT, (int)stop.signal, stop.message);
    else if (console_is_broken(guest->console))
        outcome_set_error(outcome, guest_refusal(guest));
    else /* the signal of a process that passes its limit on file size */
        set_fault(outcome, OUTCOME_FAULT, SIGXFSZ, guest_refusal(guest));
}
