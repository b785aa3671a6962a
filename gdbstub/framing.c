#include "gdbstub/framing.h"

#include "gdbstub/encoding.h"
#include "gdbstub/stub.h"

/* After `set remote interrupt-sequence BREAK`, GDB sends telnet's two bytes in place of Ctrl-C. */
enum { INTERRUPT_BYTE = 0x03, TELNET_COMMAND = 0xff, TELNET_BREAK = 0xf3 };

static void begin_packet(struct framer *framer) {
    buffer_clear(&framer->payload);
    framer->state = FRAME_PAYLOAD;
    framer->sum = 0;
    framer->oversized = false;
}

static enum frame_event take_between(struct framer *framer, uint8_t byte) {
    framer->state = FRAME_BETWEEN;
    if (byte == INTERRUPT_BYTE || byte == TELNET_BREAK)
        return FRAME_INTERRUPT;
    return byte == '-' ? FRAME_RESEND : FRAME_NOTHING;
}

/* A web page can post to a loopback port, with packets in the path or the body. So a stream has to
 * open as a debugger's does, or as that of a person who presses Enter first. */
static enum frame_event take_opening(struct framer *framer, uint8_t byte) {
    if (byte == '\r' || byte == '\n')
        return FRAME_NOTHING;
    bool is_known = byte == '+' || byte == '-' || byte == INTERRUPT_BYTE || byte == TELNET_COMMAND;
    return is_known ? take_between(framer, byte) : FRAME_FOREIGN;
}

static size_t take_payload(struct framer *framer, const uint8_t *bytes, size_t length) {
    size_t count = 0;
    uint8_t sum = framer->sum;
    while (count < length && bytes[count] != '#' && bytes[count] != '$')
        sum += bytes[count++];
    framer->sum = sum;
    framer->oversized |= count > GDB_PACKET_SIZE - framer->payload.length;
    if (!framer->oversized)
        buffer_append(&framer->payload, bytes, count);
    if (count == length || bytes[count] == '$')
        return count;
    framer->state = FRAME_CHECKSUM_HIGH;
    return count + 1;
}

static enum frame_event take_checksum(struct framer *framer, uint8_t byte) {
    if (framer->state == FRAME_CHECKSUM_HIGH) {
        framer->checksum_high = byte;
        framer->state = FRAME_CHECKSUM_LOW;
        return FRAME_NOTHING;
    }
    framer->state = FRAME_BETWEEN;
    if (hex_value(framer->checksum_high) != framer->sum >> 4 ||
        hex_value(byte) != (framer->sum & 15))
        return FRAME_CORRUPT;
    return framer->oversized || framer->payload.failed ? FRAME_OVERSIZED : FRAME_PACKET;
}

size_t framer_take(struct framer *framer, const uint8_t *bytes, size_t length,
                   enum frame_event *event) {
    *event = FRAME_NOTHING;
    if (bytes[0] == '$') /* never data: inside a packet, the sender gave up and starts another */
        begin_packet(framer);
    else if (framer->state == FRAME_PAYLOAD)
        return take_payload(framer, bytes, length);
    else if (framer->state == FRAME_BETWEEN)
        *event = take_between(framer, bytes[0]);
    else if (framer->state == FRAME_OPENING)
        *event = take_opening(framer, bytes[0]);
    else
        *event = take_checksum(framer, bytes[0]);
    return 1;
}

void frame_packet(struct buffer *output, const uint8_t *payload, size_t length) {
    uint8_t sum = 0;
    for (size_t i = 0; i < length; i++)
        sum += payload[i];
    buffer_append_byte(output, '$');
    buffer_append(output, payload, length);
    buffer_append_byte(output, '#');
    put_hex_bytes(output, &sum, 1);
}
