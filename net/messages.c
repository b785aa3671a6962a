#include "net/messages.h"

#include <unistd.h>

#include "net/whole_file.h"

void say(const char *format, ...) {
    struct buffer line = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_append_text(&line, MESSAGE_PREFIX);
    buffer_vprintf(&line, format, arguments);
    buffer_append_byte(&line, '\n');
    va_end(arguments);
    say_collected(&line);
}

void say_collected(struct buffer *lines) {
    static const char apology[] = MESSAGE_PREFIX "out of memory\n";
    write_fully(STDERR_FILENO, lines->data, lines->length);
    if (lines->failed)
        write_fully(STDERR_FILENO, apology, sizeof apology - 1);
    buffer_free(lines);
}
