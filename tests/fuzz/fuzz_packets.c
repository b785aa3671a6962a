/* Any conversation leaves the stub able to serve the next client. An input is a byte of options and
 * then lines. A line is a packet, which gets its checksum here, unless it starts with one of:
 *   '  bytes as they are      :  a monitor command      ~  the connection drops */
#include <stdlib.h>

#include "core/debug/observe.h"
#include "gdbstub/framing.h"
#include "tests/unit/support/stub_rig.h"

/* Slices are short, since the engines have a fuzzer of their own. */
enum { MOST_LINES = 40, SLICE_STEPS = 24 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void play(struct stub_rig *rig, const uint8_t *line, size_t length) {
    struct buffer text = {0};
    buffer_clear(&rig->wire);
    if (*line == '~') {
        gdb_stub_disconnect(rig->stub);
    } else if (*line == '\'') {
        rig_feed(rig, line + 1, length - 1);
    } else if (*line == ':') {
        buffer_append(&text, line + 1, length - 1);
        rig_monitor(rig, buffer_text(&text));
    } else {
        frame_packet(&text, line, length);
        rig_feed(rig, text.data, text.length);
    }
    rig_reply(rig);                                   /* which aborts on a badly framed one */
    if (*line == 'q' && rig->activity == GDB_WORKING) /* a survey of gigabytes finds nothing new */
        gdb_stub_disconnect(rig->stub);
    buffer_free(&text);
}

/* Making a machine would take longer than most conversations, so one serves them all. */
static struct stub_rig *fresh_rig(uint8_t flags) {
    static struct stub_rig rig;
    struct gdb_options options = {.input_from_client = flags & 1,
                                  .log_reaches_client = flags & 2,
                                  .ends_lines_at_stops = flags & 16,
                                  .symbol_file = flags & 4 ? "/symbols" : NULL};
    if (!rig.machine)
        stub_rig_open(&rig, options);
    machine_switch_inspector(rig.machine, false); /* which outlasts a restart */
    stub_rig_restart(&rig, options);
    rig.terminal_is_raw = flags & 8;
    rig.slice_steps = SLICE_STEPS;
    return &rig;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size == 0)
        return 0;
    struct stub_rig *rig = fresh_rig(data[0]);
    const uint8_t *next = data + 1, *end = data + size;
    for (unsigned count = 0; next < end && count < MOST_LINES; count++) {
        const uint8_t *newline = memchr(next, '\n', (size_t)(end - next));
        play(rig, next, (size_t)((newline ? newline : end) - next) + (newline == next));
        next = newline ? newline + 1 : end;
    }
    gdb_stub_disconnect(rig->stub);
    if (strncmp(rig_ask(rig, "?"), "T05", 3) != 0)
        abort();
    return 0;
}
