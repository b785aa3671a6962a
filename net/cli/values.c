#include "net/cli/values.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Returns what follows the number, or NULL. */
static const char *scan_number(const char *text, uint64_t *value) {
    if (!isdigit((unsigned char)text[0]))
        return NULL;
    char *end = NULL;
    errno = 0;
    *value = strtoull(text, &end, strncasecmp(text, "0x", 2) == 0 ? 16 : 10);
    return errno ? NULL : end;
}

bool parse_number(const char *text, uint64_t maximum, uint64_t *value) {
    const char *end = scan_number(text, value);
    return end && !*end && *value <= maximum;
}

/* Also as 1e9, since step limits are written that way. */
static bool parse_count(const char *text, uint64_t *value) {
    const char *end = scan_number(text, value);
    uint64_t exponent = 0;
    if (!end || (*end && (tolower((unsigned char)*end) != 'e' ||
                          !parse_number(end + 1, UINT8_MAX, &exponent))))
        return false;
    for (; exponent > 0; exponent--)
        if (__builtin_mul_overflow(*value, 10, value))
            return false;
    return true;
}

static bool parse_size(const char *text, uint64_t *value) {
    static const char prefixes[] = "KMGT";
    const char *unit = scan_number(text, value);
    if (!unit)
        return false;
    const char *prefix = *unit ? strchr(prefixes, toupper((unsigned char)*unit)) : NULL;
    if (prefix) {
        unit += strcasecmp(unit + 1, "iB") == 0 ? 2 : 1;
        if (__builtin_mul_overflow(*value, UINT64_C(1) << 10 * (prefix - prefixes + 1), value))
            return false;
    }
    return !*unit || strcasecmp(unit, "B") == 0;
}

static bool parse_choice(const char *choices, const char *text, uint64_t *position) {
    for (*position = 0;; ++*position) {
        size_t length = strcspn(choices, "|");
        if (length == strlen(text) && strncmp(choices, text, length) == 0)
            return true;
        if (!choices[length])
            return false;
        choices += length + 1;
    }
}

/* Returns NULL, or what was expected instead. */
static const char *parse_scalar(const struct option *option, const char *text, uint64_t *value) {
    switch (option->kind) {
    case VALUE_CHOICE:
        return parse_choice(option->argument, text, value) ? NULL : option->argument;
    case VALUE_PORT:
        return parse_number(text, UINT16_MAX, value) ? NULL : "a port from 0 to 65535";
    case VALUE_ADDRESS:
        return parse_number(text, UINT32_MAX, value) ? NULL : "an address from 0 to 0xffffffff";
    case VALUE_COUNT:
        return parse_count(text, value) ? NULL : "a count such as 5000 or 1e9";
    case VALUE_SIZE:
        return parse_size(text, value) ? NULL : "a size such as 4096, 64K, 256M or 2G";
    default:
        *value = option->kind == VALUE_ON;
        return NULL;
    }
}

bool store_option(struct settings *settings, const struct option *option, const char *text,
                  struct error *error) {
    void *field = (char *)settings + option->offset;
    if (option->kind == VALUE_ISA)
        return isa_parse(text, field, error);
    if (option->kind == VALUE_TEXT) {
        *(const char **)field = text;
    } else if (option->kind == VALUE_LIST) {
        struct word_list *list = field;
        list->items[list->count++] = text;
    } else {
        uint64_t value = 0;
        const char *expected = parse_scalar(option, text, &value);
        if (expected)
            return FAIL(error, "%s takes %s, not '%s'", option->name, expected, text);
        memcpy(field, &value, option->size); /* the host is little-endian */
    }
    return true;
}
