/* dprintf's formats, with the sizes of an ilp32 guest. */
#include <stdio.h>

#include "gdbstub/agent/agent.h"

enum { STRING_LIMIT = 4096 };

static const char too_long[] = "it prints too much";

struct conversion {
    char flags[6];
    int width, precision; /* the precision is negative if none is given */
    unsigned bits;
    char letter;
};

static const char *put_escape(const char *format, struct buffer *output) {
    static const char letters[] = "abefnrtv", meanings[] = "\a\b\033\f\n\r\t\v";
    unsigned value = 0, digits = 0;
    for (; digits < 3 && *format >= '0' && *format <= '7'; digits++)
        value = value * 8 + (unsigned)(*format++ - '0');
    if (digits == 0 && *format) {
        const char *letter = strchr(letters, *format);
        value = (uint8_t)(letter ? meanings[letter - letters] : *format);
        format++;
    }
    buffer_append_byte(output, (uint8_t)value);
    return format;
}

static int parse_count(const char **format) {
    int count = 0;
    for (; **format >= '0' && **format <= '9'; ++*format)
        count = MIN(count * 10 + (**format - '0'), AGENT_OUTPUT_LIMIT + 1);
    return count;
}

static struct conversion parse_conversion(const char **format) {
    static const struct {
        const char *text;
        unsigned bits;
    } sizes[] = {{"hh", 8}, {"h", 16}, {"ll", 64}, {"j", 64}, {"l", 32}, {"z", 32}, {"t", 32}};
    struct conversion conversion = {.precision = -1, .bits = 32};
    for (size_t count = 0; **format && strchr("-+ #0", **format); ++*format)
        if (!strchr(conversion.flags, **format))
            conversion.flags[count++] = **format;
    conversion.width = parse_count(format);
    if (**format == '.') {
        ++*format;
        conversion.precision = parse_count(format);
    }
    for (size_t i = 0; i < COUNT(sizes); i++) {
        if (strncmp(*format, sizes[i].text, strlen(sizes[i].text)) == 0) {
            *format += strlen(sizes[i].text);
            conversion.bits = sizes[i].bits;
            break;
        }
    }
    conversion.letter = **format;
    *format += **format != 0;
    return conversion;
}

static void put_text(struct buffer *output, struct conversion conversion, const char *text) {
    int width = strchr(conversion.flags, '-') ? -conversion.width : conversion.width;
    buffer_printf(output, "%*.*s", width, conversion.precision, text);
}

static void put_integer(struct buffer *output, struct conversion conversion, uint64_t value) {
    char format[sizeof conversion.flags + sizeof "%*.*lld"];
    snprintf(format, sizeof format, "%%%s*.*ll%c", conversion.flags, conversion.letter);
    unsigned unused = 64 - conversion.bits;
    if (conversion.letter == 'd' || conversion.letter == 'i')
        buffer_printf(output, format, conversion.width, conversion.precision,
                      (long long)(value << unused) >> unused);
    else
        buffer_printf(output, format, conversion.width, conversion.precision,
                      (unsigned long long)(value << unused >> unused));
}

static const char *put_conversion(const struct machine *machine, struct conversion conversion,
                                  uint64_t value, struct buffer *output) {
    char text[STRING_LIMIT + 1];
    if (conversion.letter == 's') {
        size_t length =
            machine_read_memory(machine, (uint32_t)value, (uint8_t *)text, STRING_LIMIT);
        text[length] = 0;
        put_text(output, conversion, length ? text : "(null)");
    } else if (conversion.letter == 'c' || conversion.letter == 'p') {
        snprintf(text, sizeof text, conversion.letter == 'c' ? "%c" : "0x%x", (unsigned)value);
        conversion.precision = -1;
        put_text(output, conversion, text);
    } else if (conversion.letter && strchr("diouxX", conversion.letter)) {
        put_integer(output, conversion, value);
    } else {
        return "its format has a conversion that needs `set dprintf-style gdb`";
    }
    return NULL;
}

const char *agent_printf(const struct machine *machine, const char *format,
                         struct agent_arguments arguments, struct buffer *output) {
    const char *problem = NULL;
    while (*format && !problem) {
        char next = *format++;
        if (next == '\\') {
            format = put_escape(format, output);
        } else if (next != '%' || *format == '%') {
            buffer_append_byte(output, (uint8_t)next);
            format += next == '%';
        } else if (arguments.count == 0) {
            problem = "its format needs more arguments";
        } else {
            problem = put_conversion(machine, parse_conversion(&format),
                                     arguments.values[--arguments.count], output);
        }
        if (output->length > AGENT_OUTPUT_LIMIT) {
            buffer_truncate(output, AGENT_OUTPUT_LIMIT);
            problem = too_long;
        }
    }
    return problem;
}
