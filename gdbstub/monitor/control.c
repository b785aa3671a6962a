/* Monitor commands that reset the machine, choose where it stops, and feed its console. */
#include "core/check/check.h"
#include "gdbstub/monitor/monitor.h"

enum { INPUT_LIMIT = 1 << 20 };

enum answer monitor_halt(struct gdb_stub *stub, UNUSED char *line) {
    relay_say(stub, "Halted at 0x%08x.", machine_hart(stub->machine)->pc);
    return ANSWER_OK;
}

/* Probes know several kinds of reset, by name or by number. Here they are all the same. */
enum answer monitor_reset(struct gdb_stub *stub, char *line) {
    const char *kind = take_word(&line);
    uint64_t number;
    bool known = !*kind || strcmp(kind, "halt") == 0 || strcmp(kind, "init") == 0 ||
                 strcmp(kind, "run") == 0 || parse_integer(kind, &number);
    if (!known || *take_word(&line))
        return ANSWER_MALFORMED;
    stub->services.reset(stub->services.context);
    marks_free(&stub->marks);
    relay_say(stub, "Reset, and halted at 0x%08x.", machine_hart(stub->machine)->pc);
    monitor_moved(stub);
    return ANSWER_OK;
}

enum answer monitor_rebuild(struct gdb_stub *stub, UNUSED char *line) {
    bool built = stub->services.rebuild(stub->services.context, &stub->relay.output);
    return built ? ANSWER_OK : ANSWER_REFUSED;
}

enum answer monitor_catch_traps(struct gdb_stub *stub, char *line) {
    bool on;
    if (!parse_switch(line, &on))
        return ANSWER_MALFORMED;
    machine_catch_traps(stub->machine, on);
    relay_say(stub, on ? "Traps and interrupts stop before their handler."
                       : "Traps and interrupts go straight to their handler.");
    return ANSWER_OK;
}

enum answer monitor_stop_at_exit(struct gdb_stub *stub, char *line) {
    bool on;
    if (!parse_switch(line, &on))
        return ANSWER_MALFORMED;
    stub->client.stops_at_exit = on;
    relay_say(stub, on ? "The program will stop at its exit." : "The program may exit.");
    return ANSWER_OK;
}

enum answer monitor_check(struct gdb_stub *stub, char *line) {
    bool on;
    if (!parse_switch(line, &on))
        return ANSWER_MALFORMED;
    struct error error;
    if (!machine_set_check(stub->machine, on, &error)) {
        relay_say(stub, "%s", error.message);
        return ANSWER_REFUSED;
    }
    relay_say(stub, on ? "Checks are on." : "Checks are off.");
    return ANSWER_OK;
}

enum answer monitor_input(struct gdb_stub *stub, char *line) {
    struct buffer *input = &stub->relay.input;
    if (input->length + strlen(line) >= INPUT_LIMIT) {
        relay_say(stub, "The program has %zu bytes of input yet to read: let it run first.",
                  input->length);
        return ANSWER_REFUSED;
    }
    size_t before = input->length;
    buffer_printf(input, "%s\n", line);
    stub->relay.fresh_input += input->length - before;
    return input->length > before ? ANSWER_OK : ANSWER_NO_MEMORY;
}

enum answer monitor_end_input(struct gdb_stub *stub, UNUSED char *line) {
    stub->relay.input_ends = stub->relay.fresh_end = true;
    return ANSWER_OK;
}
