#include "core/program/assembler/unicode.h"

enum {
    BYTE_ORDER_MARK = 0xfeff,
    REPLACEMENT = 0xfffd,
    HIGH_SURROGATE = 0xd800,
    LOW_SURROGATE = 0xdc00,
    SURROGATE_COUNT = 0x400,
    LAST_CODE = 0x10ffff,
    DOS_END_OF_FILE = 0x1a,
};

/* What word processors put in place of ASCII. */
static const struct {
    uint16_t code;
    uint8_t windows_byte;
    const char *name, *instead;
} lookalikes[] = {
    {0x2018, 0x91, "left single quotation mark", "'"},
    {0x2019, 0x92, "right single quotation mark", "'"},
    {0x201a, 0x82, "low single quotation mark", "'"},
    {0x201c, 0x93, "left double quotation mark", "\""},
    {0x201d, 0x94, "right double quotation mark", "\""},
    {0x201e, 0x84, "low double quotation mark", "\""},
    {0x00ab, 0, "left angle quotation mark", "\""},
    {0x00bb, 0, "right angle quotation mark", "\""},
    {0x00b4, 0, "acute accent", "'"},
    {0x2032, 0, "prime", "'"},
    {0x2033, 0, "double prime", "\""},
    {0x00ad, 0, "soft hyphen", "-"},
    {0x2010, 0, "typographic hyphen", "-"},
    {0x2011, 0, "non-breaking hyphen", "-"},
    {0x2012, 0, "figure dash", "-"},
    {0x2013, 0x96, "en dash", "-"},
    {0x2014, 0x97, "em dash", "-"},
    {0x2212, 0, "minus sign", "-"},
    {0x00d7, 0, "multiplication sign", "*"},
    {0x2026, 0x85, "ellipsis", "..."},
    {0xff03, 0, "fullwidth number sign", "#"},
    {0xff08, 0, "fullwidth left parenthesis", "("},
    {0xff09, 0, "fullwidth right parenthesis", ")"},
    {0xff0c, 0, "fullwidth comma", ","},
    {0xff1a, 0, "fullwidth colon", ":"},
};

static struct character decode_windows(uint8_t byte) {
    for (size_t i = 0; i < COUNT(lookalikes); i++) {
        if (lookalikes[i].windows_byte == byte)
            return (struct character){lookalikes[i].code, 1, false};
    }
    return (struct character){byte, 1, false};
}

struct character unicode_decode(const char *text) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    uint8_t first = (uint8_t)text[0];
    if (first < 0x80)
        return (struct character){first, 1, true};
    unsigned length = (unsigned)__builtin_clz(~((uint32_t)first << 24));
    if (length < 2 || length > 4)
        return decode_windows(first);
    uint32_t code = first & (0x7fU >> length);
    for (unsigned i = 1; i < length; i++) {
        if (((uint8_t)text[i] & 0xc0) != 0x80)
            return decode_windows(first);
        code = code << 6 | ((uint8_t)text[i] & 0x3f);
    }
    if (code < smallest[length] || code > LAST_CODE)
        return decode_windows(first);
    return (struct character){code, length, true};
}

void unicode_encode(struct assembly *as, struct bytes *out, uint32_t code) {
    unsigned length = 1U + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    uint8_t *bytes = bytes_extend(as, out, length);
    for (unsigned i = length - 1; i > 0; i--, code >>= 6)
        bytes[i] = (uint8_t)(0x80 | (code & 0x3f));
    bytes[0] = (uint8_t)(length == 1 ? code : 0xff00U >> length | code);
}

bool unicode_is_control(uint32_t code) {
    return code < ' ' || (code >= 0x7f && code < 0xa0);
}

bool unicode_is_space(uint32_t code) {
    return code == 0xa0 || (code >= 0x2000 && code <= 0x200f) || code == 0x202f || code == 0x205f ||
           code == 0x2060 || code == 0x3000 || code == BYTE_ORDER_MARK;
}

bool unicode_is_letter(uint32_t code) {
    return (code >= 0xc0 && code < 0x2000 && code != 0xd7 && code != 0xf7) ||
           (code >= 0x3040 && code < HIGH_SURROGATE);
}

const char *unicode_complaint(struct assembly *as, struct character character) {
    for (size_t i = 0; i < COUNT(lookalikes); i++) {
        if (lookalikes[i].code == character.code)
            return pool_printf(as, "this is the character U+%04X (%s); type a plain %s instead",
                               character.code, lookalikes[i].name, lookalikes[i].instead);
    }
    return pool_printf(as, "the character U+%04X cannot be used outside strings and comments",
                       character.code);
}

struct encoding {
    unsigned width;
    bool big_endian;
};

static uint32_t unit_at(const uint8_t *bytes, struct encoding encoding) {
    uint32_t unit = 0;
    for (unsigned i = 0; i < encoding.width; i++)
        unit = unit << 8 | bytes[encoding.big_endian ? i : encoding.width - 1 - i];
    return unit;
}

/* By the byte-order mark, or failing that, by the zeros in four ASCII characters. */
static bool looks_encoded(const uint8_t *bytes, size_t size, struct encoding encoding) {
    if (size < encoding.width)
        return false;
    if (unit_at(bytes, encoding) == BYTE_ORDER_MARK)
        return true;
    size_t ascii = 0;
    for (size_t i = 0; i < 4 && (i + 1) * encoding.width <= size; i++) {
        uint32_t unit = unit_at(bytes + i * encoding.width, encoding);
        ascii += (unit >= ' ' && unit <= '~') || (unit >= '\t' && unit <= '\r');
    }
    return ascii >= 2 && size % encoding.width == 0;
}

static struct bytes transcode(struct assembly *as, const uint8_t *bytes, size_t size,
                              struct encoding encoding) {
    struct bytes out = {0};
    for (size_t i = 0; i + encoding.width <= size; i += encoding.width) {
        uint32_t code = unit_at(bytes + i, encoding);
        if (encoding.width == 2 && code - HIGH_SURROGATE < SURROGATE_COUNT && i + 4 <= size) {
            uint32_t low = unit_at(bytes + i + 2, encoding) - LOW_SURROGATE;
            if (low < SURROGATE_COUNT) {
                code = 0x10000 + (code - HIGH_SURROGATE) * SURROGATE_COUNT + low;
                i += 2;
            }
        }
        unicode_encode(as, &out, code > LAST_CODE ? REPLACEMENT : code);
    }
    return out;
}

static struct bytes to_utf8(struct assembly *as, const uint8_t *bytes, size_t size) {
    static const struct encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < COUNT(wide); i++) {
        if (looks_encoded(bytes, size, wide[i]))
            return transcode(as, bytes, size, wide[i]);
    }
    struct bytes out = {0};
    bytes_append(as, &out, bytes, size);
    return out;
}

static size_t unify_line_ends(char *text, size_t length) {
    size_t kept = 0;
    for (size_t i = 0; i < length; i++) {
        if (text[i] != '\r')
            text[kept++] = text[i];
        else if (text[i + 1] != '\n' && !(text[i + 1] == '\r' && text[i + 2] == '\n'))
            text[kept++] = '\n';
    }
    return kept;
}

struct name unicode_normalise(struct assembly *as, const uint8_t *bytes, size_t size) {
    struct bytes out = to_utf8(as, bytes, size);
    while (out.count && (out.items[out.count - 1] == DOS_END_OF_FILE || !out.items[out.count - 1]))
        out.count--;
    size_t length = out.count;
    bytes_number(as, &out, 0, 1);
    char *text = (char *)out.items;
    if (strlen(text) < length)
        return (struct name){0};
    struct character first = unicode_decode(text);
    if (first.code == BYTE_ORDER_MARK) {
        text += first.length;
        length -= first.length;
    }
    if (memchr(text, '\r', length))
        length = unify_line_ends(text, length);
    text[length] = 0;
    return (struct name){text, length};
}
