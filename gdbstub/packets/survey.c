/* qCRC and qSearch:memory. They may cover all 4 GiB, and so go a chunk at a time. */
#include "gdbstub/packets/packets.h"

enum { CHUNK = 0x10000, CRC_POLYNOMIAL = 0x04c11db7 };

/* The most significant bit comes first and nothing is inverted at the end, unlike in zlib. */
static uint32_t extend_crc(uint32_t crc, const uint8_t *bytes, size_t length) {
    uint32_t table[256];
    for (uint32_t byte = 0; byte < COUNT(table); byte++) {
        table[byte] = byte << 24;
        for (unsigned bit = 0; bit < 8; bit++)
            table[byte] = table[byte] << 1 ^ (table[byte] >> 31 ? CRC_POLYNOMIAL : 0);
    }
    for (size_t i = 0; i < length; i++)
        crc = crc << 8 ^ table[crc >> 24 ^ bytes[i]];
    return crc;
}

static enum answer reply_number(struct gdb_stub *stub, const char *prefix, uint64_t number) {
    stub_reply(stub, prefix);
    put_hex_number(&stub->reply, number);
    return ANSWER_REPLY;
}

enum answer survey_continue(struct gdb_stub *stub) {
    struct survey *survey = &stub->survey;
    struct bytes pattern = survey->pattern;
    /* A match may start in this chunk and end in the next. */
    size_t length = MIN(survey->end - survey->address, CHUNK + pattern.length);
    buffer_clear(&stub->scratch);
    uint8_t *bytes = buffer_extend(&stub->scratch, length);
    if (!bytes)
        return ANSWER_NO_MEMORY;
    size_t count = machine_read_memory(stub->machine, (uint32_t)survey->address, bytes, length);
    if (pattern.length) {
        const uint8_t *match = memmem(bytes, count, pattern.data, pattern.length);
        if (match)
            return reply_number(stub, "1,", survey->address + (uint64_t)(match - bytes));
    } else {
        survey->crc = extend_crc(survey->crc, bytes, count);
    }
    if (count < length)
        return ANSWER_BAD_ADDRESS;
    if (survey->address + length == survey->end)
        return pattern.length ? stub_reply(stub, "0") : reply_number(stub, "C", survey->crc);
    survey->address += CHUNK;
    return ANSWER_NONE;
}

static enum answer start_survey(struct gdb_stub *stub, struct range range, struct bytes pattern) {
    if (!range_is_in_memory(range))
        return ANSWER_BAD_ADDRESS;
    stub_halt_detached(stub);
    stub->survey = (struct survey){.address = range.address,
                                   .end = range.address + range.length,
                                   .crc = UINT32_MAX,
                                   .pattern = pattern};
    return stub_start_task(stub, TASK_SURVEY);
}

/* qCRC:address,length */
enum answer packet_checksum(struct gdb_stub *stub, struct scan *args) {
    scan_expect(args, ":");
    struct range range = scan_range(args, ",");
    return scan_finished(args) ? start_survey(stub, range, (struct bytes){0}) : ANSWER_MALFORMED;
}

/* qSearch:memory:address;length;pattern. GDB sends the pattern in binary, though its manual says
 * hex. */
enum answer packet_search(struct gdb_stub *stub, struct scan *args) {
    scan_expect(args, ":");
    struct range range = scan_range(args, ";");
    scan_expect(args, ";");
    struct bytes pattern = scan_binary(args);
    if (!scan_finished(args) || pattern.length == 0)
        return ANSWER_MALFORMED;
    return start_survey(stub, range, pattern);
}
