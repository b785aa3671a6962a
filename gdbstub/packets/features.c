/* What the stub and its client agree on when they meet. */
#include "gdbstub/packets/packets.h"

enum answer packet_supported(struct gdb_stub *stub, struct scan *args) {
    static const char error_text[] = "error-message+";
    stub->client.takes_error_text =
        memmem(args->next, (size_t)(args->end - args->next), error_text, strlen(error_text));
    buffer_printf(&stub->reply,
                  "PacketSize=%x;QStartNoAckMode+;qXfer:features:read+;vContSupported+;"
                  "ConditionalBreakpoints+;BreakpointCommands+;binary-upload+;%s",
                  GDB_PACKET_SIZE, error_text);
    if (machine_options(stub->machine)->history_limit)
        buffer_append_text(&stub->reply, ";ReverseStep+;ReverseContinue+");
    if (stub->options.symbol_file)
        buffer_append_text(&stub->reply, ";qXfer:exec-file:read+");
    return ANSWER_REPLY;
}

enum answer packet_start_no_ack(struct gdb_stub *stub, UNUSED struct scan *args) {
    stub->client.no_acks = true;
    return ANSWER_OK;
}

enum answer packet_extended_mode(struct gdb_stub *stub, UNUSED struct scan *args) {
    stub->client.extended = true;
    return ANSWER_OK;
}

/* Only LLDB sends the next three. */

enum answer packet_host_info(struct gdb_stub *stub, UNUSED struct scan *args) {
    stub->client.is_lldb = true;
    return stub_reply(stub, "endian:little;ptrsize:4;watchpoint_exceptions_received:before;");
}

enum answer packet_thread_suffix(struct gdb_stub *stub, UNUSED struct scan *args) {
    stub->client.is_lldb = true;
    return ANSWER_UNSUPPORTED;
}

enum answer packet_list_threads_in_stops(struct gdb_stub *stub, UNUSED struct scan *args) {
    stub->client.lists_threads_in_stops = true;
    return ANSWER_OK;
}
