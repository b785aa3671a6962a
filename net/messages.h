/* What the program itself says, on stderr. */
#ifndef NET_MESSAGES_H
#define NET_MESSAGES_H

#include "core/support/buffer.h"

#define MESSAGE_PREFIX "rv32dbg: "

/* One line, after the program's name, in one write so that parallel runs do not mix theirs. */
PRINTF_LIKE(1) void say(const char *format, ...);

/* Prints lines that were collected, as they are, and frees them. */
void say_collected(struct buffer *lines);

#endif
