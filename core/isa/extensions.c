#include "core/isa/extensions.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "core/support/macros.h"

/* In canonical order. */
static const struct {
    const char *name;
    uint32_t extension, needs;
} known[] = {
    {"I", EXT_I, 0},
    {"E", EXT_E, EXT_I},
    {"M", EXT_M, 0},
    {"A", EXT_A, 0},
    {"F", EXT_F, EXT_ZICSR},
    {"D", EXT_D, EXT_F | EXT_ZICSR},
    {"G", 0, EXT_I | EXT_M | EXT_A | EXT_F | EXT_D | EXT_ZICSR | EXT_ZIFENCEI},
    {"C", EXT_C, 0},
    {"B", 0, EXT_ZBA | EXT_ZBB | EXT_ZBS},
    {"Zicntr", EXT_ZICNTR, EXT_ZICSR},
    {"Zicsr", EXT_ZICSR, 0},
    {"Zifencei", EXT_ZIFENCEI, 0},
    {"Zba", EXT_ZBA, 0},
    {"Zbb", EXT_ZBB, 0},
    {"Zbs", EXT_ZBS, 0},
};

/* Compilers list these beside the extension that contains them. */
static const struct {
    const char *name;
    uint32_t part_of;
} parts[] = {{"zmmul", EXT_M}, {"zaamo", EXT_A}, {"zalrsc", EXT_A},
             {"zca", EXT_C},   {"zcf", EXT_C},   {"zcd", EXT_C}};

static bool is_named(const char *name, const char *text, size_t length) {
    return strlen(name) == length && strncasecmp(name, text, length) == 0;
}

static bool add_extension(uint32_t *set, const char *text, size_t length) {
    for (size_t i = 0; i < COUNT(known); i++) {
        if (is_named(known[i].name, text, length)) {
            *set |= known[i].extension | known[i].needs;
            return true;
        }
    }
    for (size_t i = 0; i < COUNT(parts); i++) {
        if (is_named(parts[i].name, text, length))
            return (*set & parts[i].part_of) != 0;
    }
    return false;
}

static const char *skip_version(const char *text) {
    const char *digits = "0123456789";
    const char *end = text + strspn(text, digits);
    if (end > text && tolower((unsigned char)end[0]) == 'p' && isdigit((unsigned char)end[1]))
        end += 1 + strspn(end + 1, digits);
    return end;
}

/* A long name may have digits in it, as zve32x does, but not at its end. */
static size_t name_length(const char *text) {
    size_t length = 1;
    if (strchr("zsxZSX", *text)) {
        const char *end = text + strcspn(text, "_");
        while (skip_version(text + length) != end)
            length++;
    }
    return length;
}

bool isa_parse(const char *text, uint32_t *extensions, struct error *error) {
    if (strncasecmp(text, "rv32", 4) != 0 || !text[4] || !strchr("iegIEG", text[4]))
        return FAIL(error, "ISA string '%s' must start with rv32i, rv32e or rv32g", text);
    uint32_t set = 0;
    for (const char *next = text + 4; *next; next += strspn(next, "_")) {
        size_t length = name_length(next);
        if (set && strchr("iegIEG", *next))
            return FAIL(error, "ISA string '%s' has the second base '%c'; keep one of i, e and g",
                        text, *next);
        if (!add_extension(&set, next, length))
            return FAIL(error,
                        "ISA string '%s' has the unsupported extension '%.*s'; choose from %s",
                        text, (int)length, next, isa_to_string(EXT_DEFAULT).text);
        next = skip_version(next + length);
    }
    *extensions = set;
    return true;
}

struct isa_string isa_to_string(uint32_t extensions) {
    for (size_t i = 0; i < COUNT(known); i++) {
        if (extensions & known[i].extension)
            extensions |= known[i].needs;
    }
    if (extensions & EXT_E)
        extensions &= ~(uint32_t)EXT_I;
    struct isa_string string = {"rv32"};
    char *end = string.text + strlen(string.text);
    for (size_t i = 0; i < COUNT(known); i++) {
        if (!(extensions & known[i].extension))
            continue;
        if (known[i].name[1])
            *end++ = '_';
        for (const char *letter = known[i].name; *letter; letter++)
            *end++ = (char)tolower(*letter);
    }
    return string;
}

const char *isa_extension_name(uint32_t extension) {
    for (size_t i = 0; i < COUNT(known); i++) {
        if (extension && known[i].extension == extension)
            return known[i].name;
    }
    return "none";
}
