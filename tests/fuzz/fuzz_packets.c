/* Any conversation leaves the stub able to serve the next client. An input is a byte of options and
 * then lines. A line is a packet, which gets its checksum here, unless it starts with one of:
 *   '  bytes as they are      :  a monitor command      ~  the connection drops */
#include <stdlib.h>

#include "gdbstub/framing.h"
#include "tests/unit/support/stub_rig.h"

enum { MOST_LINES = 40 };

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

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size == 0)
        return 0;
    struct stub_rig rig;
    stub_rig_open(&rig, (struct gdb_options){.input_from_client = data[0] & 1,
                                             .log_reaches_client = data[0] & 2,
                                             .ends_lines_at_stops = data[0] & 16,
                                             .symbol_file = data[0] & 4 ? "/symbols" : NULL});
    rig.terminal_is_raw = data[0] & 8;
    const uint8_t *next = data + 1, *end = data + size;
    for (unsigned count = 0; next < end && count < MOST_LINES; count++) {
        const uint8_t *newline = memchr(next, '\n', (size_t)(end - next));
        play(&rig, next, (size_t)((newline ? newline : end) - next) + (newline == next));
        next = newline ? newline + 1 : end;
    }
    gdb_stub_disconnect(rig.stub);
    if (strncmp(rig_ask(&rig, "?"), "T05", 3) != 0)
        abort();
    stub_rig_close(&rig);
    return 0;
}
