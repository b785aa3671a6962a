#include <stdlib.h>

#include "core/debug/internal.h"

struct machine_options machine_default_options(void) {
    return (struct machine_options){.extensions = EXT_DEFAULT, .memory_limit = UINT64_C(1) << 30};
}

static bool create_parts(struct machine *machine) {
    const struct machine_options *options = &machine->options;
    machine->hart = hart_create(options->extensions, options->trap_misaligned);
    if (!machine->hart || !access_map_init(&machine->map, machine->hart) ||
        !history_init(&machine->history, options->history_limit, timeline_state_size()))
        return false;
    machine->engine = engine_create(&options->engine, machine->hart, &machine->map);
    machine->platform.hart = machine->hart;
    machine->platform.port = services_port(machine);
    return machine->engine != NULL;
}

struct machine *machine_create(const struct machine_options *options, struct host host,
                               struct error *error) {
    struct machine *machine = calloc(1, sizeof *machine);
    if (machine) {
        machine->options = *options;
        machine->host = host;
    }
    if (!machine || !create_parts(machine)) {
        machine_destroy(machine);
        error_set(
            error,
            "a machine needs 8.5 GiB of address space, of which only the touched pages use RAM, "
            "and the system refused it; raise `ulimit -v` to 10485760 or more, and cap RAM with "
            "--memory-limit instead");
        return NULL;
    }
    boot_start(machine);
    return machine;
}

void machine_destroy(struct machine *machine) {
    if (!machine)
        return;
    if (machine->inspector.destroy)
        machine->inspector.destroy(machine->inspector.context);
    services_close_files(machine, 0);
    free(machine->open_files.items);
    buffer_free(&machine->input.bytes);
    boot_release(&machine->boot);
    points_release(&machine->points);
    history_release(&machine->history);
    memory_release_side(machine);
    engine_destroy(machine->engine);
    access_map_release(&machine->map);
    hart_destroy(machine->hart);
    free(machine);
}

const struct hart *machine_hart(const struct machine *machine) {
    return machine->hart;
}

const struct platform *machine_platform(const struct machine *machine) {
    return &machine->platform;
}

const struct program *machine_program(const struct machine *machine) {
    return machine->boot.program;
}

const struct machine_options *machine_options(const struct machine *machine) {
    return &machine->options;
}

enum engine_kind machine_engine(const struct machine *machine) {
    return engine_kind(machine->engine);
}

const char *machine_take_notice(struct machine *machine) {
    bool has_notice = machine->has_notice;
    machine->has_notice = false;
    return has_notice ? machine->notice.message : NULL;
}

void machine_observe(struct machine *machine, struct observer observer) {
    machine->observer = observer;
}

struct inspector *machine_inspector(struct machine *machine) {
    return &machine->inspector;
}

bool machine_switch_inspector(struct machine *machine, bool on) {
    if (on && !memory_reserve_side(machine))
        return false;
    machine->boot.inspecting = on;
    if (machine->state.inspecting != on)
        timeline_debugger_write(machine,
                                (struct event){.kind = EVENT_INSPECTOR_SWITCH, .value = on});
    return true;
}

bool machine_is_inspecting(const struct machine *machine) {
    return machine->state.inspecting;
}
