#include "tests/unit/support/stub_rig.h"

#include <stdlib.h>

#include "gdbstub/encoding.h"
#include "gdbstub/framing.h"

enum { SLICES = 4, SLICE_STEPS = 2000, STALLED_SLICES = 1000 };

static const uint32_t code[] = {
    0x00002437, /* count: lui s0, 2 */
    0x00000293, /*        li t0, 0 */
    0x00128293, /* 1:     addi t0, t0, 1 */
    0x00542023, /* store: sw t0, 0(s0) */
    0xff9ff06f, /*        j 1b */
    0x00000513, /* echo:  li a0, 0 */
    0x000025b7, /*        lui a1, 2 */
    0x01000613, /*        li a2, 16 */
    0x03f00893, /*        li a7, 63 (read) */
    0x00000073, /*        ecall */
    0x00050613, /*        mv a2, a0 */
    0x00100513, /*        li a0, 1 */
    0x04000893, /*        li a7, 64 (write) */
    0x00000073, /*        ecall */
    0x05d00893, /* exit:  li a7, 93 */
    0x00000073, /*        ecall */
    0x0000006f, /* park:  j park */
};

static int64_t call_host(void *context, const struct host_request *request) {
    struct stub_rig *rig = context;
    if (request->op == HOST_CONSOLE_READ)
        return gdb_stub_console_read(rig->stub, request->target, request->length);
    if (request->op != HOST_CONSOLE_WRITE)
        return HOST_REFUSED;
    gdb_stub_console_write(rig->stub, request->source, request->length);
    return (int64_t)request->length;
}

static void load(struct stub_rig *rig) {
    struct error error;
    const char *name = "rig";
    struct program *program =
        program_from_raw((const uint8_t *)code, sizeof code, RIG_COUNT, &error);
    if (!program || !machine_load(rig->machine, program, 1, &name, &error))
        abort();
}

static bool restart(void *context, const char *path, int argc, const char *const *argv,
                    struct error *error) {
    struct stub_rig *rig = context;
    if (*path)
        return FAIL(error, "cannot read %s", path);
    buffer_clear(&rig->arguments);
    for (int i = 0; i < argc; i++)
        buffer_printf(&rig->arguments, "[%s]", argv[i]);
    load(rig);
    return true;
}

static void reset(void *context) {
    machine_reset(((struct stub_rig *)context)->machine);
}

static bool rebuild(UNUSED void *context, struct buffer *messages) {
    buffer_append_text(messages, "no source\n");
    return false;
}

static const char *refusal(UNUSED void *context) {
    return "the rig has no files";
}

static bool terminal_is_raw(void *context) {
    return ((struct stub_rig *)context)->terminal_is_raw;
}

static bool note_move(UNUSED void *context, UNUSED bool moved) {
    return false;
}

static void log_sentence(void *context, const char *sentence) {
    buffer_printf(&((struct stub_rig *)context)->log, "%s\n", sentence);
}

void stub_rig_restart(struct stub_rig *rig, struct gdb_options options) {
    gdb_stub_destroy(rig->stub);
    load(rig);
    struct gdb_services services = {rig,     restart,         reset,     rebuild,
                                    refusal, terminal_is_raw, note_move, log_sentence};
    rig->stub = gdb_stub_create(rig->machine, options, services);
    if (!rig->stub)
        abort();
    buffer_clear(&rig->wire);
    buffer_clear(&rig->log);
}

void stub_rig_open(struct stub_rig *rig, struct gdb_options options) {
    struct machine_options machine = machine_default_options();
    machine.null_guard = machine.debugged = true;
    machine.memory_limit = 16 << 20;
    machine.history_limit = 4 << 20;
    struct error error;
    *rig = (struct stub_rig){.machine =
                                 machine_create(&machine, (struct host){rig, call_host}, &error)};
    if (!rig->machine)
        abort();
    rig->slice_steps = SLICE_STEPS;
    stub_rig_restart(rig, options);
}

void stub_rig_close(struct stub_rig *rig) {
    gdb_stub_destroy(rig->stub);
    machine_destroy(rig->machine);
    struct buffer *buffers[] = {&rig->wire, &rig->reply, &rig->console, &rig->log, &rig->arguments};
    for (size_t i = 0; i < COUNT(buffers); i++)
        buffer_free(buffers[i]);
}

static void work(struct stub_rig *rig) {
    rig->activity = gdb_stub_work(rig->stub, rig->slice_steps, false);
    struct buffer *output = gdb_stub_output(rig->stub);
    buffer_append(&rig->wire, output->data, output->length);
    buffer_clear(output);
}

/* What the stub still holds back after a long while, such as behind a search of 4 GiB, is lost. */
void rig_feed(struct stub_rig *rig, const void *bytes, size_t length) {
    for (size_t taken = 0, stalls = 0; taken < length && stalls < STALLED_SLICES;) {
        size_t count = gdb_stub_receive(rig->stub, (const uint8_t *)bytes + taken, length - taken);
        taken += count;
        stalls += count == 0;
        work(rig);
    }
    for (unsigned i = 0; i < SLICES; i++)
        work(rig);
}

const char *rig_send(struct stub_rig *rig, const char *text) {
    buffer_clear(&rig->wire);
    rig_feed(rig, text, strlen(text));
    return buffer_text(&rig->wire);
}

const char *rig_reply(struct stub_rig *rig) {
    buffer_clear(&rig->reply);
    buffer_clear(&rig->console);
    buffer_append_text(&rig->reply, "(none)");
    struct framer framer = {0};
    for (size_t taken = 0; taken < rig->wire.length;) {
        enum frame_event event;
        taken += framer_take(&framer, rig->wire.data + taken, rig->wire.length - taken, &event);
        if (event == FRAME_CORRUPT || event == FRAME_OVERSIZED)
            abort();
        if (event != FRAME_PACKET)
            continue;
        struct buffer *payload = &framer.payload;
        struct scan scan = {payload->data, payload->data + payload->length, false};
        if (payload->length > 2 && scan_accept(&scan, "O")) {
            struct bytes text = scan_hex_field(&scan);
            buffer_append(&rig->console, text.data, text.length);
        } else {
            buffer_clear(&rig->reply);
            buffer_append(&rig->reply, payload->data, payload->length);
        }
    }
    buffer_free(&framer.payload);
    return buffer_text(&rig->reply);
}

const char *rig_ask(struct stub_rig *rig, const char *format, ...) {
    struct buffer payload = {0}, packet = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&payload, format, arguments);
    va_end(arguments);
    frame_packet(&packet, payload.data, payload.length);
    buffer_clear(&rig->wire);
    rig_feed(rig, packet.data, packet.length);
    buffer_free(&payload);
    buffer_free(&packet);
    return rig_reply(rig);
}

const char *rig_monitor(struct stub_rig *rig, const char *command) {
    struct buffer hex = {0};
    put_hex_bytes(&hex, command, strlen(command));
    const char *reply = rig_ask(rig, "qRcmd,%s", buffer_text(&hex));
    buffer_free(&hex);
    return reply;
}
