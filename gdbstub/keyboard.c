/* GDB's text interface leaves the terminal raw while it reads for the guest, so keys come one by
 * one and unseen. This does the terminal's job: echo, editing, and whole lines. */
#include "gdbstub/state.h"

enum {
    KEY_END_OF_FILE = 'D' - '@',
    KEY_ERASE_LINE = 'U' - '@',
    KEY_ESCAPE = 0x1b,
    KEY_DELETE = 0x7f,
    TYPED_LIMIT = 4095,
};

static void erase_character(struct gdb_stub *stub) {
    struct buffer *typed = &stub->relay.typed;
    if (typed->length == 0)
        return;
    size_t start = typed->length - 1;
    while (start > 0 && (typed->data[start] & 0xc0) == 0x80) /* inside a UTF-8 sequence */
        start--;
    buffer_truncate(typed, start);
    gdb_stub_console_write(stub, "\b \b", 3);
}

static void type(struct gdb_stub *stub, uint8_t key) {
    buffer_append_byte(&stub->relay.typed, key);
    gdb_stub_console_write(stub, &key, 1);
}

static void hand_over(struct relay *relay) {
    relay->input_ends = relay->typed.length == 0;
    buffer_append(&relay->input, relay->typed.data, relay->typed.length);
    buffer_clear(&relay->typed);
}

void relay_take_keys(struct gdb_stub *stub, struct bytes keys) {
    struct relay *relay = &stub->relay;
    /* What follows an escape is the rest of an arrow key, or the like. */
    for (size_t i = 0; i < keys.length && keys.data[i] != KEY_ESCAPE; i++) {
        uint8_t key = keys.data[i];
        if (key == '\r' || key == '\n') {
            type(stub, '\n');
            hand_over(relay);
        } else if (key == KEY_END_OF_FILE) {
            hand_over(relay);
        } else if (key == KEY_DELETE || key == '\b') {
            erase_character(stub);
        } else if (key == KEY_ERASE_LINE) {
            while (relay->typed.length > 0)
                erase_character(stub);
        } else if ((key >= ' ' || key == '\t') && relay->typed.length < TYPED_LIMIT) {
            type(stub, key);
        }
    }
}
