/* The life of the stub and of a connection, and the path from bytes to a packet's handler. */
#include <stdlib.h>

#include "gdbstub/packets/packets.h"

struct gdb_stub *gdb_stub_create(struct machine *machine, struct gdb_options options,
                                 struct gdb_services services) {
    struct gdb_stub *stub = malloc(sizeof *stub);
    if (stub)
        *stub = (struct gdb_stub){.machine = machine, .options = options, .services = services};
    return stub;
}

void gdb_stub_destroy(struct gdb_stub *stub) {
    if (!stub)
        return;
    gdb_stub_disconnect(stub);
    relay_free(&stub->relay);
    marks_free(&stub->marks);
    buffer_free(&stub->reply);
    buffer_free(&stub->scratch);
    buffer_free(&stub->description);
    free(stub);
}

enum gdb_link gdb_stub_link(const struct gdb_stub *stub) {
    /* With part of the output lost, the client could only misunderstand the rest. */
    return stub->client.output.failed ? GDB_LINK_FINISHED : stub->client.link;
}

void stub_remove_stops(struct gdb_stub *stub) {
    machine_catch_traps(stub->machine, false);
    breakpoints_clear(stub);
}

void gdb_stub_disconnect(struct gdb_stub *stub) {
    struct client *client = &stub->client;
    if (stub->task == TASK_RESUME || stub->task == TASK_MONITOR) {
        stub_interrupt(stub);
        stub->task = TASK_HALTING;
    } else if (stub->task == TASK_SURVEY) {
        stub->task = TASK_NONE;
    }
    if (client->link != GDB_LINK_SILENT && client->link != GDB_LINK_FOREIGN)
        stub_remove_stops(stub);
    relay_forget_client(&stub->relay);
    buffer_free(&client->framer.payload);
    buffer_free(&client->output);
    buffer_free(&client->last_packet);
    *client = (struct client){0};
}

static void serve_packet(struct gdb_stub *stub) {
    if (stub->client.link == GDB_LINK_SILENT) {
        stub->client.link = GDB_LINK_OPEN;
        process_attach(stub);
    }
    const struct buffer *payload = &stub->client.framer.payload;
    struct scan packet = {payload->data, payload->data + payload->length, false};
    buffer_clear(&stub->reply);
    stub_answer(stub, packets_dispatch(stub, &packet));
    relay_pass_on_notice(stub);
    marks_refresh(&stub->marks, stub->machine);
}

static void acknowledge(struct client *client, uint8_t sign) {
    if (!client->no_acks)
        buffer_append_byte(&client->output, sign);
}

static void handle_event(struct gdb_stub *stub, enum frame_event event) {
    struct client *client = &stub->client;
    switch (event) {
    case FRAME_NOTHING:
        break;
    case FRAME_PACKET:
        acknowledge(client, '+');
        serve_packet(stub);
        break;
    case FRAME_CORRUPT:
        acknowledge(client, '-');
        stub_answer(stub, client->no_acks ? ANSWER_MALFORMED : ANSWER_NONE);
        break;
    case FRAME_OVERSIZED:
        acknowledge(client, '+');
        stub_answer(stub, ANSWER_MALFORMED);
        break;
    case FRAME_RESEND:
        if (!client->no_acks)
            buffer_append(&client->output, client->last_packet.data, client->last_packet.length);
        break;
    case FRAME_INTERRUPT:
        resume_interrupt(stub);
        break;
    case FRAME_FOREIGN:
        client->link = GDB_LINK_FOREIGN;
        break;
    }
}

/* Whether a packet has to wait for the task. One that comes while the program runs halts it, so
 * that the client can always get its way; a step that was sent along with it is done first. */
static bool holds_packets(struct gdb_stub *stub) {
    if (stub->task == TASK_NONE || stub->task == TASK_DETACHED || stub->relay.reading)
        return false;
    if (stub->task == TASK_RESUME && !stub->task_is_new)
        resume_interrupt(stub);
    return true;
}

size_t gdb_stub_receive(struct gdb_stub *stub, const uint8_t *bytes, size_t length) {
    struct client *client = &stub->client;
    size_t taken = 0;
    while (taken < length && client->output.length < GDB_OUTPUT_MARK) {
        if (gdb_stub_link(stub) > GDB_LINK_OPEN)
            return length;
        if (bytes[taken] == '$' && holds_packets(stub))
            break;
        enum frame_event event;
        taken += framer_take(&client->framer, bytes + taken, length - taken, &event);
        handle_event(stub, event);
    }
    return taken;
}

struct buffer *gdb_stub_output(struct gdb_stub *stub) {
    if (stub->task == TASK_RESUME && !stub->relay.reading)
        relay_flush(stub);
    return &stub->client.output;
}
