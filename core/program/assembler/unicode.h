/* Source text as people's editors save it. */
#ifndef CORE_PROGRAM_ASSEMBLER_UNICODE_H
#define CORE_PROGRAM_ASSEMBLER_UNICODE_H

#include "core/program/assembler/table.h"

struct character {
    uint32_t code;
    unsigned length;
    bool is_utf8; /* if not, it is one byte, read as Windows-1252 */
};

/* The first character of text that ends in a NUL. */
struct character unicode_decode(const char *text);
void unicode_encode(struct assembly *as, struct bytes *out, uint32_t code);

bool unicode_is_control(uint32_t code);
/* These two are for characters beyond ASCII. */
bool unicode_is_space(uint32_t code);
bool unicode_is_letter(uint32_t code);

/* Says what a character is that has no place in code, and what to type instead. */
const char *unicode_complaint(struct assembly *as, struct character character);

/* A file's text, with UTF-16 and UTF-32 turned into UTF-8, no byte-order mark, \n between lines and
 * a NUL at the end. It starts at NULL if the file is not text. */
struct name unicode_normalise(struct assembly *as, const uint8_t *bytes, size_t size);

#endif
