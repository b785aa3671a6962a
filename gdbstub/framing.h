/* Cuts a byte stream into packets, however it is split or joined, and wraps replies. */
#ifndef GDBSTUB_FRAMING_H
#define GDBSTUB_FRAMING_H

#include "core/support/buffer.h"

enum { FRAME_ESCAPE = '}', FRAME_ESCAPE_XOR = 0x20 };

enum frame_event {
    FRAME_NOTHING,
    FRAME_PACKET,    /* see `payload` */
    FRAME_CORRUPT,   /* a wrong checksum */
    FRAME_OVERSIZED, /* longer than GDB_PACKET_SIZE, or than memory allows */
    FRAME_RESEND,
    FRAME_INTERRUPT,
    FRAME_FOREIGN, /* the stream opens like another protocol, such as HTTP or TLS */
};

enum frame_state {
    FRAME_OPENING,
    FRAME_BETWEEN,
    FRAME_PAYLOAD,
    FRAME_CHECKSUM_HIGH,
    FRAME_CHECKSUM_LOW,
};

/* A zeroed one is at the start of a stream. */
struct framer {
    enum frame_state state;
    struct buffer payload; /* still escaped */
    uint8_t sum;
    uint8_t checksum_high;
    bool oversized;
};

/* Takes at least one byte, and none past the first event or the start of a packet. */
size_t framer_take(struct framer *framer, const uint8_t *bytes, size_t length,
                   enum frame_event *event);

/* Appends $payload#checksum. */
void frame_packet(struct buffer *output, const uint8_t *payload, size_t length);

#endif
