/* The protocol's ways of writing numbers and bytes. */
#ifndef GDBSTUB_ENCODING_H
#define GDBSTUB_ENCODING_H

#include "core/support/buffer.h"

/* -1 if it is not a hex digit. */
int hex_value(uint8_t digit);

void put_hex_bytes(struct buffer *text, const void *bytes, size_t length);
void put_hex_number(struct buffer *text, uint64_t number);
void put_binary(struct buffer *text, const void *bytes, size_t length);

/* Shortens runs of one character in place. The text must hold no escapes. */
void compress_runs(struct buffer *text);

/* What is left of a packet's arguments. A mismatch sets `failed` for good and yields zeroes, so a
 * handler reads all its fields and then asks scan_finished once. */
struct scan {
    uint8_t *next, *end;
    bool failed;
};

struct bytes {
    uint8_t *data;
    size_t length;
};

static inline bool scan_finished(const struct scan *scan) {
    return !scan->failed && scan->next == scan->end;
}

static inline bool scan_has_more(const struct scan *scan) {
    return !scan->failed && scan->next < scan->end;
}

/* Steps over `text` if it comes next. */
bool scan_accept(struct scan *scan, const char *text);
void scan_expect(struct scan *scan, const char *text);
uint8_t scan_byte(struct scan *scan);
/* In hex, of up to 64 bits. */
uint64_t scan_number(struct scan *scan);

/* These decode in place. The first takes `length` bytes, the second all up to a semicolon or the
 * end, the third the rest of the packet. */
struct bytes scan_hex_bytes(struct scan *scan, uint64_t length);
struct bytes scan_hex_field(struct scan *scan);
struct bytes scan_binary(struct scan *scan);

#endif
