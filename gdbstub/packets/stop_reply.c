/* Telling the client why the machine stopped. */
#include "gdbstub/packets/packets.h"

/* The protocol numbers signals in its own way, which differs from Linux for these two. */
static uint8_t wire_signal(struct stop stop) {
    enum { WIRE_BUS = 10, WIRE_SYS = 12 };
    switch (stop.signal) {
    case SIGNAL_BUS:
        return WIRE_BUS;
    case SIGNAL_SYS:
        return WIRE_SYS;
    case SIGNAL_NONE:
        return SIGNAL_TRAP;
    default:
        return (uint8_t)stop.signal;
    }
}

/* Every field ends in a semicolon, the last one too, or GDB hangs. */
static void put_field(struct buffer *reply, const char *name, uint32_t value) {
    buffer_append_text(reply, name);
    put_hex_number(reply, value);
    buffer_append_byte(reply, ';');
}

static void put_cause(struct buffer *reply, struct stop stop) {
    static const char *const watch_names[] = {[ACCESS_READ] = "rwatch:",
                                              [ACCESS_WRITE] = "watch:",
                                              [ACCESS_READ | ACCESS_WRITE] = "awatch:"};
    if (stop.reason == STOP_WATCHPOINT)
        put_field(reply, watch_names[stop.watch_kind], stop.watch_address);
    else if (stop.reason == STOP_HISTORY_BEGIN)
        buffer_append_text(reply, "replaylog:begin;");
    else if (stop.reason == STOP_EXITED) /* this makes GDB stop, and keep the process */
        buffer_append_text(reply, "replaylog:end;");
}

/* With these four GDB can unwind a frame, and need not ask for the rest. */
static void put_expedited_registers(struct gdb_stub *stub) {
    static const uint8_t numbers[] = {MACHINE_REG_PC, REG_SP, REG_S0, REG_RA};
    for (size_t i = 0; i < COUNT(numbers); i++) {
        put_hex_bytes(&stub->reply, &numbers[i], 1);
        buffer_append_byte(&stub->reply, ':');
        put_register(stub, numbers[i]);
        buffer_append_byte(&stub->reply, ';');
    }
}

enum answer stop_reply(struct gdb_stub *stub) {
    const struct client *client = &stub->client;
    uint8_t code = client->has_process ? wire_signal(client->last_stop)
                                       : (uint8_t)client->last_stop.exit_status;
    stub_reply(stub, client->has_process ? "T" : "W");
    put_hex_bytes(&stub->reply, &code, 1);
    if (!client->has_process)
        return ANSWER_REPLY;
    put_cause(&stub->reply, client->last_stop);
    put_expedited_registers(stub);
    buffer_append_text(&stub->reply, "thread:1;");
    if (client->lists_threads_in_stops)
        put_field(&stub->reply, "threads:1;thread-pcs:", machine_hart(stub->machine)->pc);
    return ANSWER_REPLY;
}

enum answer stop_report(struct gdb_stub *stub, struct stop stop) {
    struct client *client = &stub->client;
    if (stop.reason == STOP_EXITED && client->stops_at_exit) {
        relay_say(stub,
                  "The program is about to exit with status %d. Go back from here, or let it "
                  "end after `monitor stop-at-exit off`.",
                  stop.exit_status);
    } else if (stop.reason == STOP_EXITED) {
        process_end(stub);
    } else if (*stop.message) {
        relay_say(stub, "%s", stop.message);
    }
    if (stub->options.ends_lines_at_stops)
        relay_end_line(&stub->relay);
    relay_pass_on_notice(stub);
    relay_flush(stub);
    client->last_stop = stop;
    return stop_reply(stub);
}

void stop_forget(struct gdb_stub *stub) {
    stub->client.last_stop = (struct stop){.reason = STOP_STEPPED};
    stub->client.has_resumed = stub->client.interrupt_queued = false;
}

enum answer packet_stop_reason(struct gdb_stub *stub, UNUSED struct scan *args) {
    return stop_reply(stub);
}
