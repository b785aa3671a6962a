#include "gdbstub/encoding.h"

#include <string.h>

#include "gdbstub/framing.h"

static const uint8_t hex_digits[] = "0123456789abcdef";

int hex_value(uint8_t digit) {
    if (digit >= '0' && digit <= '9')
        return digit - '0';
    digit |= 0x20;
    return digit >= 'a' && digit <= 'f' ? digit - 'a' + 10 : -1;
}

void put_hex_bytes(struct buffer *text, const void *bytes, size_t length) {
    const uint8_t *source = bytes;
    uint8_t *room = buffer_extend(text, 2 * length);
    for (size_t i = 0; room && i < length; i++) {
        uint8_t byte = source[i];
        room[2 * i] = hex_digits[byte >> 4];
        room[2 * i + 1] = hex_digits[byte & 15];
    }
}

void put_hex_number(struct buffer *text, uint64_t number) {
    uint8_t digits[16];
    size_t first = sizeof digits;
    do {
        digits[--first] = hex_digits[number & 15];
        number >>= 4;
    } while (number);
    buffer_append(text, digits + first, sizeof digits - first);
}

void put_binary(struct buffer *text, const void *bytes, size_t length) {
    const uint8_t *source = bytes;
    uint8_t *room = buffer_extend(text, 2 * length);
    if (!room)
        return;
    for (size_t i = 0; i < length; i++) {
        uint8_t byte = source[i];
        if (byte == '#' || byte == '$' || byte == '*' || byte == FRAME_ESCAPE) {
            *room++ = FRAME_ESCAPE;
            byte ^= FRAME_ESCAPE_XOR;
        }
        *room++ = byte;
    }
    buffer_truncate(text, (size_t)(room - text->data));
}

static bool starts_with_four_alike(const uint8_t *text) {
    uint32_t four;
    memcpy(&four, text, sizeof four);
    return four == text[0] * UINT32_C(0x01010101);
}

/* c*n is c and then n - 29 more of it, where n must be printable and neither # nor $. */
void compress_runs(struct buffer *text) {
    enum { BIAS = 29 - 1, SHORTEST = ' ' - BIAS, LONGEST = '~' - BIAS };
    uint8_t *data = text->data;
    size_t length = text->length, from = 0, to = 0;
    while (from < length) {
        uint8_t first = data[to++] = data[from];
        size_t run = 1, limit = MIN(length - from, LONGEST);
        if (limit >= SHORTEST && starts_with_four_alike(data + from)) {
            while (run < limit && data[from + run] == first)
                run++;
            if (run + BIAS == '#' || run + BIAS == '$')
                run = '"' - BIAS;
            data[to++] = '*';
            data[to++] = (uint8_t)(run + BIAS);
        }
        from += run;
    }
    buffer_truncate(text, to);
}

bool scan_accept(struct scan *scan, const char *text) {
    size_t length = strlen(text);
    if (scan->failed || length > (size_t)(scan->end - scan->next) ||
        memcmp(scan->next, text, length) != 0)
        return false;
    scan->next += length;
    return true;
}

void scan_expect(struct scan *scan, const char *text) {
    scan->failed = !scan_accept(scan, text);
}

uint8_t scan_byte(struct scan *scan) {
    scan->failed = !scan_has_more(scan);
    return scan->failed ? 0 : *scan->next++;
}

uint64_t scan_number(struct scan *scan) {
    const uint8_t *first = scan->next;
    uint64_t number = 0;
    for (; scan_has_more(scan) && hex_value(*scan->next) >= 0; scan->next++) {
        scan->failed = number >> 60 != 0;
        number = number << 4 | (uint64_t)hex_value(*scan->next);
    }
    scan->failed |= scan->next == first;
    return scan->failed ? 0 : number;
}

struct bytes scan_hex_bytes(struct scan *scan, uint64_t length) {
    uint8_t *data = scan->next;
    scan->failed |= length > (size_t)(scan->end - scan->next) / 2;
    for (size_t i = 0; i < length && !scan->failed; i++, scan->next += 2) {
        int high = hex_value(scan->next[0]), low = hex_value(scan->next[1]);
        scan->failed = high < 0 || low < 0;
        data[i] = (uint8_t)(high * 16 + low);
    }
    return (struct bytes){data, scan->failed ? 0 : length};
}

struct bytes scan_hex_field(struct scan *scan) {
    const uint8_t *semicolon = memchr(scan->next, ';', (size_t)(scan->end - scan->next));
    size_t digits = (size_t)((semicolon ? semicolon : scan->end) - scan->next);
    scan->failed |= digits % 2 != 0;
    return scan_hex_bytes(scan, digits / 2);
}

struct bytes scan_binary(struct scan *scan) {
    struct bytes decoded = {scan->next, 0};
    while (scan_has_more(scan)) {
        uint8_t byte = *scan->next++;
        decoded.data[decoded.length++] =
            byte == FRAME_ESCAPE ? scan_byte(scan) ^ FRAME_ESCAPE_XOR : byte;
    }
    return decoded;
}
