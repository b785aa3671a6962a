/* rv32dbg run: a program from start to end, with no debugger. */
#include <signal.h>
#include <string.h>

#include "core/explain/explain.h"
#include "net/cli/commands.h"
#include "net/cli/dump.h"
#include "net/cli/report.h"
#include "net/cli/trace.h"
#include "net/messages.h"
#include "net/whole_file.h"

enum { SLICE_STEPS = 2000000 };

/* These end a run in order, with its output and its report. */
static const int ending_signals[] = {SIGINT, SIGTERM, SIGHUP, SIGXCPU};

struct run {
    const struct settings *settings;
    uv_loop_t loop;
    uv_signal_t signals[COUNT(ending_signals)];
    int ending_signal;
    struct guest guest;
    struct trace trace;
    struct outcome outcome;
    bool woken; /* by the console, since the last slice */
};

static void on_signal(uv_signal_t *handle, int number) {
    struct run *run = handle->data;
    run->ending_signal = number;
}

static void watch_signals(struct run *run) {
    for (size_t i = 0; i < COUNT(ending_signals); i++) {
        struct sigaction inherited;
        uv_signal_init(&run->loop, &run->signals[i]);
        run->signals[i].data = run;
        /* One that nohup or a shell chose to ignore stays ignored. */
        if (sigaction(ending_signals[i], NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN)
            uv_signal_start(&run->signals[i], on_signal, ending_signals[i]);
    }
}

static void unwatch_signals(struct run *run) {
    for (size_t i = 0; i < COUNT(ending_signals); i++)
        uv_close((uv_handle_t *)&run->signals[i], NULL);
}

static void drain_output(struct run *run) {
    console_flush(run->guest.console);
    while (console_has_backlog(run->guest.console) && !run->ending_signal)
        uv_run(&run->loop, UV_RUN_ONCE);
}

static void on_wake(void *context) {
    struct run *run = context;
    run->woken = true;
}

/* Returns the stop that ends the run, or STOP_NONE for the step limit or an outside cause. */
static struct stop execute(struct run *run) {
    struct machine *machine = run->guest.machine;
    console_on_wake(run->guest.console, on_wake, run);
    machine_resume(machine, (struct resume){.kind = RESUME_CONTINUE});
    while (!run->ending_signal && !run->trace.failed && !run->trace.is_full &&
           !console_is_broken(run->guest.console) &&
           machine_hart(machine)->steps < run->settings->max_steps) {
        uint64_t steps_left = run->settings->max_steps - machine_hart(machine)->steps;
        struct stop stop = machine_advance(machine, MIN(steps_left, SLICE_STEPS));
        run->woken = false;
        trace_flush(&run->trace);
        drain_output(run);
        if (stop.reason != STOP_NONE && stop.reason != STOP_NEEDS_INPUT)
            return stop;
        bool waits = stop.reason == STOP_NEEDS_INPUT && !run->woken && !run->ending_signal;
        uv_run(&run->loop, waits ? UV_RUN_ONCE : UV_RUN_NOWAIT);
    }
    return (struct stop){.reason = STOP_NONE};
}

static void run_program(struct run *run) {
    watch_signals(run);
    struct stop stop = execute(run);
    unwatch_signals(run);
    trace_finish(&run->trace);
    if (run->ending_signal)
        outcome_set_interrupted(&run->outcome, &run->guest, run->ending_signal);
    else if (console_is_broken(run->guest.console))
        outcome_set_error(&run->outcome, console_refusal(run->guest.console));
    else if (run->trace.failed)
        outcome_set_error(&run->outcome, run->trace.failure.message);
    else if (run->trace.is_full)
        outcome_set_trace_limit(&run->outcome, run->trace.limit);
    else if (stop.reason == STOP_NONE)
        outcome_set_step_limit(&run->outcome, &run->guest, run->settings->max_steps);
    else
        outcome_set_stop(&run->outcome, &run->guest, stop);
}

static void explain_outcome(struct run *run) {
    if (run->outcome.kind == OUTCOME_EXITED)
        return;
    struct buffer lines = {0};
    buffer_printf(&lines, MESSAGE_PREFIX "%s\n", buffer_text(&run->outcome.message));
    if (run->outcome.kind != OUTCOME_ERROR)
        explain_fault(run->guest.machine, &lines);
    say_collected(&lines);
}

static bool fail(struct run *run, const char *message) {
    outcome_set_error(&run->outcome, message);
    say("%s", message);
    return false;
}

static bool load(struct run *run) {
    struct buffer messages = {0};
    bool loaded = guest_load(&run->guest, &run->settings->program, run->settings->rest, &messages);
    if (!loaded) {
        const char *text = buffer_text(&messages);
        size_t prefix = strlen(MESSAGE_PREFIX);
        outcome_set_error(&run->outcome,
                          strncmp(text, MESSAGE_PREFIX, prefix) == 0 ? text + prefix : text);
        if (run->outcome.message.length > 0)
            buffer_truncate(&run->outcome.message, run->outcome.message.length - 1);
    }
    say_collected(&messages);
    return loaded;
}

static bool check_output(const char *option, const char *path, const struct program_files *program,
                         struct error *error) {
    for (size_t i = 0; path && i < program->count; i++)
        if (is_same_file(path, program->paths[i]))
            return FAIL(error, "%s %s would overwrite the program; name another file", option,
                        path);
    return !path || can_replace_file(path, error);
}

static bool prepare(struct run *run) {
    const struct settings *settings = run->settings;
    struct error error;
    if (!check_output("--trace", settings->trace, &settings->program, &error) ||
        !guest_open(&run->guest, &run->loop, &settings->guest, &error))
        return fail(run, error.message);
    if (!load(run))
        return false;
    for (size_t i = 0; i < settings->dumps.count; i++) {
        struct dump dump;
        if (!dump_locate(machine_program(run->guest.machine), settings->dumps.items[i], &dump,
                         &error))
            return fail(run, error.message);
    }
    if (settings->trace)
        trace_start(&run->trace, settings->trace, settings->trace_limit, run->guest.machine);
    return !run->trace.failed || fail(run, run->trace.failure.message);
}

int command_run(const struct settings *settings) {
    struct error error;
    if (!check_output("--report", settings->report, &settings->program, &error)) {
        say("%s", error.message);
        return STATUS_ERROR;
    }
    struct run run = {.settings = settings};
    int failure = uv_loop_init(&run.loop);
    if (failure) {
        say("cannot start the event loop: %s", uv_strerror(failure));
        return STATUS_ERROR;
    }
    bool started = prepare(&run);
    if (started) {
        run_program(&run);
        explain_outcome(&run);
    }

    if (settings->report &&
        !write_report(settings, &run.outcome, started ? run.guest.machine : NULL, &error))
        fail(&run, error.message);
    buffer_free(&run.outcome.message);
    guest_close(&run.guest);
    uv_run(&run.loop, UV_RUN_DEFAULT);
    uv_loop_close(&run.loop);
    /* Dying of the signal tells a shell to leave its own loop too. */
    if (run.ending_signal && run.ending_signal != SIGXCPU)
        raise(run.ending_signal);
    return run.outcome.status;
}
