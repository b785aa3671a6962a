#include "gdbstub/relay.h"

#include "gdbstub/packets/packets.h"

enum {
    OUTPUT_PER_PACKET = 0x1000,
    LINE_LIMIT = 0x4000,
    PROMPT_LIMIT = 200,
    FILE_IO_EINTR = 4,
};

void relay_forget_client(struct relay *relay) {
    buffer_free(&relay->output);
    buffer_free(&relay->line);
    buffer_free(&relay->typed);
    buffer_free(&relay->prompt);
    *relay = (struct relay){.input = relay->input, .input_ends = relay->input_ends};
}

void relay_free(struct relay *relay) {
    relay_forget_client(relay);
    buffer_free(&relay->input);
}

void relay_restart(struct relay *relay) {
    buffer_consume(&relay->input, relay->input.length - relay->fresh_input);
    relay->input_ends = relay->fresh_end;
    buffer_clear(&relay->prompt);
}

static void remember_prompt(struct buffer *prompt, const uint8_t *bytes, size_t length) {
    const uint8_t *newline = memrchr(bytes, '\n', length);
    if (newline)
        buffer_clear(prompt);
    const uint8_t *start = newline ? newline + 1 : bytes;
    buffer_append(prompt, start, (size_t)(bytes + length - start));
    if (prompt->length > PROMPT_LIMIT)
        buffer_consume(prompt, prompt->length - PROMPT_LIMIT);
}

bool gdb_stub_console_write(struct gdb_stub *stub, const void *bytes, size_t length) {
    struct relay *relay = &stub->relay;
    if (stub->task != TASK_RESUME)
        return false;
    buffer_append(&relay->output, bytes, length);
    if (length)
        relay->mid_line = ((const uint8_t *)bytes)[length - 1] != '\n';
    if (length && stub->options.ends_lines_at_stops)
        remember_prompt(&relay->prompt, bytes, length);
    if (relay->output.length >= GDB_OUTPUT_MARK)
        machine_yield(stub->machine);
    return true;
}

void relay_end_line(struct relay *relay) {
    if (relay->mid_line)
        buffer_append_byte(&relay->output, '\n');
    relay->mid_line = false;
}

void relay_say(struct gdb_stub *stub, const char *format, ...) {
    struct relay *relay = &stub->relay;
    relay_end_line(relay);
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&relay->output, format, arguments);
    va_end(arguments);
    buffer_append_byte(&relay->output, '\n');
}

void relay_announce(struct gdb_stub *stub, const char *sentence) {
    stub->services.log(stub->services.context, sentence);
    if (!stub->options.log_reaches_client && stub->relay.output.length < GDB_OUTPUT_MARK)
        relay_say(stub, "%s", sentence);
}

void relay_pass_on_notice(struct gdb_stub *stub) {
    const char *notice = machine_take_notice(stub->machine);
    if (notice)
        relay_announce(stub, notice);
}

void relay_flush(struct gdb_stub *stub) {
    struct relay *relay = &stub->relay;
    for (size_t sent = 0; sent < relay->output.length; sent += OUTPUT_PER_PACKET) {
        buffer_clear(&stub->scratch);
        buffer_append_byte(&stub->scratch, 'O');
        put_hex_bytes(&stub->scratch, relay->output.data + sent,
                      MIN(relay->output.length - sent, OUTPUT_PER_PACKET));
        stub_send(stub, &stub->scratch);
    }
    buffer_clear(&relay->output);
}

int64_t gdb_stub_console_read(struct gdb_stub *stub, void *target, size_t length) {
    struct relay *relay = &stub->relay;
    if (relay->input.length == 0) {
        bool ends = relay->input_ends;
        relay->input_ends = false;
        return ends ? 0 : HOST_WOULD_BLOCK;
    }
    length = MIN(length, relay->input.length);
    memcpy(target, relay->input.data, length);
    buffer_consume(&relay->input, length);
    relay->fresh_input = MIN(relay->fresh_input, relay->input.length);
    return (int64_t)length;
}

void relay_ask_for_input(struct gdb_stub *stub) {
    if (stub->task != TASK_RESUME || !stub->options.input_from_client)
        return;
    if (stub->client.is_lldb) { /* which drops the connection on an F packet */
        if (!stub->client.told_of_wait)
            relay_say(stub, "The program waits for input. Interrupt it, and give it a line "
                            "with: process plugin packet monitor input TEXT");
        stub->client.told_of_wait = true;
        return;
    }
    if (!stub->relay.mid_line && stub->relay.prompt.length > 0) {
        buffer_append(&stub->relay.output, stub->relay.prompt.data, stub->relay.prompt.length);
        stub->relay.mid_line = true;
    }
    relay_flush(stub);
    stub->relay.reading = true;
    buffer_clear(&stub->relay.line);
    /* GDB will write the line to address 0, and those writes never reach the machine. */
    stub_reply(stub, "Fread,0,0,");
    put_hex_number(&stub->reply, LINE_LIMIT);
    stub_answer(stub, ANSWER_REPLY);
}

bool relay_take_write(struct relay *relay, uint64_t address, struct bytes data) {
    if (address != relay->line.length || data.length > LINE_LIMIT - address)
        return false;
    buffer_append(&relay->line, data.data, data.length);
    return !relay->line.failed;
}

static void take_input(struct gdb_stub *stub, struct bytes input) {
    if (stub->services.terminal_is_raw(stub->services.context)) {
        relay_take_keys(stub, input);
    } else {
        buffer_append(&stub->relay.input, input.data, input.length);
        stub->relay.mid_line = false; /* the user's Enter has ended the prompt's line */
        buffer_clear(&stub->relay.prompt);
    }
}

/* F result[,errno[,C]] */
enum answer packet_file_io_reply(struct gdb_stub *stub, struct scan *args) {
    struct relay *relay = &stub->relay;
    bool failed = scan_accept(args, "-");
    uint64_t count = scan_number(args);
    uint64_t error = scan_accept(args, ",") ? scan_number(args) : 0;
    bool interrupted = scan_accept(args, ",C");
    if (!scan_finished(args) || (relay->reading && !failed && count > relay->line.length))
        return ANSWER_MALFORMED;
    if (!relay->reading) /* it crossed the stop reply of an interrupt */
        return ANSWER_NONE;
    relay->reading = false;
    relay->input_ends = failed ? error != FILE_IO_EINTR : count == 0;
    if (!failed && count > 0)
        take_input(stub, (struct bytes){relay->line.data, count});
    if (interrupted) {
        buffer_clear(&relay->typed);
        stub_interrupt(stub);
    }
    return ANSWER_NONE;
}
