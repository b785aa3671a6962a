#include "gdbstub/breakpoints.h"

#include <stdlib.h>

#include "gdbstub/agent/agent.h"
#include "gdbstub/state.h"

enum { SCRIPT_BYTES_LIMIT = 16 << 20 };

/* A list holds each expression's length, then its code. */
void breakpoint_script_add(struct buffer *list, struct bytes expression) {
    uint32_t length = (uint32_t)expression.length;
    buffer_append(list, &length, sizeof length);
    buffer_append(list, expression.data, length);
}

static struct bytes next_expression(const struct buffer *list, size_t *position) {
    uint32_t length;
    memcpy(&length, list->data + *position, sizeof length);
    *position += sizeof length + length;
    return (struct bytes){list->data + *position - length, length};
}

void breakpoint_script_free(struct breakpoint_script *script) {
    buffer_free(&script->conditions);
    buffer_free(&script->commands);
}

static size_t size_of(const struct breakpoint_script *script) {
    return script->conditions.length + script->commands.length;
}

static struct breakpoint *find(const struct breakpoints *breakpoints, uint32_t address) {
    uint32_t position = address_map_get(&breakpoints->positions, address);
    return position ? &breakpoints->all.items[position - 1] : NULL;
}

/* One that cannot be evaluated holds: GDB tests it again, and tells the user what is wrong. */
static bool any_holds(const struct machine *machine, const struct buffer *conditions) {
    for (size_t position = 0; position < conditions->length;) {
        struct agent_result result =
            agent_run(machine, next_expression(conditions, &position), NULL);
        if (result.problem || !result.has_value || result.value)
            return true;
    }
    return conditions->length == 0;
}

static void run_commands(struct gdb_stub *stub, const struct buffer *commands) {
    const char *problem = NULL;
    buffer_clear(&stub->scratch);
    for (size_t position = 0; position < commands->length && !problem;)
        problem =
            agent_run(stub->machine, next_expression(commands, &position), &stub->scratch).problem;
    if (problem)
        buffer_printf(&stub->scratch, "dprintf at 0x%08x failed: %s\n",
                      machine_hart(stub->machine)->pc, problem);
    gdb_stub_console_write(stub, stub->scratch.data, stub->scratch.length);
}

/* A breakpoint with commands never stops: GDB would resume onto it again, for ever. */
static bool should_stop(void *context, uint32_t address, bool searching) {
    struct gdb_stub *stub = context;
    const struct breakpoint *breakpoint = find(&stub->client.breakpoints, address);
    bool stops = false;
    for (unsigned kind = 0; breakpoint && kind < BREAKPOINT_KINDS; kind++) {
        const struct breakpoint_script *script = &breakpoint->scripts[kind];
        if (!breakpoint->inserted[kind] || !any_holds(stub->machine, &script->conditions))
            continue;
        stops |= script->commands.length == 0;
        if (!searching && script->commands.length)
            run_commands(stub, &script->commands);
    }
    return stops;
}

static struct breakpoint *add(struct gdb_stub *stub, uint32_t address) {
    struct breakpoints *breakpoints = &stub->client.breakpoints;
    if (!ARRAY_PUSH(&breakpoints->all, (struct breakpoint){.address = address}))
        return NULL;
    if (!address_map_put(&breakpoints->positions, address, (uint32_t)breakpoints->all.count) ||
        !machine_add_breakpoint(stub->machine, address)) {
        address_map_remove(&breakpoints->positions, address);
        breakpoints->all.count--;
        return NULL;
    }
    machine_set_breakpoint_filter(stub->machine, (struct breakpoint_filter){stub, should_stop});
    return &breakpoints->all.items[breakpoints->all.count - 1];
}

static void empty_slot(struct breakpoints *breakpoints, struct breakpoint *breakpoint,
                       enum breakpoint_kind kind) {
    breakpoints->script_bytes -= size_of(&breakpoint->scripts[kind]);
    breakpoint_script_free(&breakpoint->scripts[kind]);
    breakpoint->inserted[kind] = false;
}

bool breakpoints_insert(struct gdb_stub *stub, enum breakpoint_kind kind, uint32_t address,
                        struct breakpoint_script script) {
    struct breakpoints *breakpoints = &stub->client.breakpoints;
    if (script.conditions.failed || script.commands.failed ||
        size_of(&script) > SCRIPT_BYTES_LIMIT - breakpoints->script_bytes)
        return false;
    struct breakpoint *breakpoint = find(breakpoints, address);
    if (!breakpoint)
        breakpoint = add(stub, address);
    if (!breakpoint)
        return false;
    empty_slot(breakpoints, breakpoint, kind);
    breakpoint->inserted[kind] = true;
    breakpoint->scripts[kind] = script;
    breakpoints->script_bytes += size_of(&script);
    return true;
}

void breakpoints_remove(struct gdb_stub *stub, enum breakpoint_kind kind, uint32_t address) {
    struct breakpoints *breakpoints = &stub->client.breakpoints;
    struct breakpoint *breakpoint = find(breakpoints, address);
    if (!breakpoint)
        return;
    empty_slot(breakpoints, breakpoint, kind);
    if (breakpoint->inserted[BREAKPOINT_SOFTWARE] || breakpoint->inserted[BREAKPOINT_HARDWARE])
        return;
    *breakpoint = breakpoints->all.items[--breakpoints->all.count];
    address_map_put(&breakpoints->positions, breakpoint->address,
                    (uint32_t)(breakpoint - breakpoints->all.items) + 1);
    address_map_remove(&breakpoints->positions, address);
    machine_remove_breakpoint(stub->machine, address);
}

void breakpoints_clear(struct gdb_stub *stub) {
    struct breakpoints *breakpoints = &stub->client.breakpoints;
    for (size_t i = 0; i < breakpoints->all.count; i++)
        for (unsigned kind = 0; kind < BREAKPOINT_KINDS; kind++)
            breakpoint_script_free(&breakpoints->all.items[i].scripts[kind]);
    free(breakpoints->all.items);
    address_map_free(&breakpoints->positions);
    *breakpoints = (struct breakpoints){0};
    machine_remove_all_points(stub->machine);
    machine_set_breakpoint_filter(stub->machine, (struct breakpoint_filter){0});
}
