/* m, x, M and X. */
#include "gdbstub/packets/packets.h"

enum {
    /* A longer read gets a short reply, so that it fits however it is encoded. */
    READ_LIMIT = GDB_PACKET_SIZE / 2,
    /* In a dump GDB's time goes by the character, and much of memory is zero. */
    COMPRESS_FROM = 0x4000,
};

struct range scan_range(struct scan *args, const char *separator) {
    struct range range = {.address = scan_number(args)};
    scan_expect(args, separator);
    range.length = scan_number(args);
    return range;
}

bool range_is_in_memory(struct range range) {
    return range.address < HART_MEMORY_SIZE && range.length <= HART_MEMORY_SIZE - range.address;
}

/* Reads what it can into `scratch`. LLDB asks for 64-bit addresses when a frame is wild. */
static enum answer read_range(struct gdb_stub *stub, struct range range, size_t limit) {
    if (range.address >= HART_MEMORY_SIZE)
        return ANSWER_BAD_ADDRESS;
    stub->client.fetches_at_pc +=
        range.length == 2 && range.address == machine_hart(stub->machine)->pc;
    size_t length = MIN(range.length, limit);
    buffer_clear(&stub->scratch);
    uint8_t *bytes = buffer_extend(&stub->scratch, length);
    if (!bytes)
        return ANSWER_NO_MEMORY;
    size_t count = machine_read_memory(stub->machine, (uint32_t)range.address, bytes, length);
    buffer_truncate(&stub->scratch, count);
    return count || !length ? ANSWER_REPLY : ANSWER_BAD_ADDRESS;
}

enum answer packet_read_hex(struct gdb_stub *stub, struct scan *args) {
    struct range range = scan_range(args, ",");
    if (!scan_finished(args))
        return ANSWER_MALFORMED;
    enum answer answer = read_range(stub, range, READ_LIMIT);
    if (answer != ANSWER_REPLY)
        return answer;
    put_hex_bytes(&stub->reply, stub->scratch.data, stub->scratch.length);
    if (stub->scratch.length >= COMPRESS_FROM)
        compress_runs(&stub->reply);
    return ANSWER_REPLY;
}

/* GDB expects a b before the data. Older LLDB expects none, and gives itself away with x0,0. */
enum answer packet_read_binary(struct gdb_stub *stub, struct scan *args) {
    struct range range = scan_range(args, ",");
    if (!scan_finished(args))
        return ANSWER_MALFORMED;
    stub->client.bare_binary_reads |= range.address == 0 && range.length == 0;
    bool bare = stub->client.bare_binary_reads;
    if (bare && range.length == 0)
        return ANSWER_OK;
    enum answer answer = read_range(stub, range, READ_LIMIT - 1);
    if (answer != ANSWER_REPLY)
        return answer;
    const uint8_t *bytes = stub->scratch.data;
    size_t length = stub->scratch.length;
    /* Bare data that spells OK or E01 would be taken for it; a short reply cannot be. */
    if (bare && length <= 3 && (bytes[0] == 'O' || bytes[0] == 'E'))
        length = 1;
    stub_reply(stub, bare ? "" : "b");
    put_binary(&stub->reply, bytes, length);
    return ANSWER_REPLY;
}

static enum answer write_range(struct gdb_stub *stub, struct scan *args,
                               struct bytes (*decode)(struct scan *scan)) {
    struct range range = scan_range(args, ",");
    scan_expect(args, ":");
    struct bytes data = decode(args);
    if (!scan_finished(args) || data.length != range.length)
        return ANSWER_MALFORMED;
    if (!range_is_in_memory(range))
        return ANSWER_BAD_ADDRESS;
    if (data.length == 0) /* GDB's probe for X */
        return ANSWER_OK;
    bool written =
        stub->relay.reading
            ? relay_take_write(&stub->relay, range.address, data)
            : machine_write_memory(stub->machine, (uint32_t)range.address, data.data, data.length);
    return written ? ANSWER_OK : ANSWER_BAD_ADDRESS;
}

enum answer packet_write_hex(struct gdb_stub *stub, struct scan *args) {
    return write_range(stub, args, scan_hex_field);
}

enum answer packet_write_binary(struct gdb_stub *stub, struct scan *args) {
    return write_range(stub, args, scan_binary);
}
