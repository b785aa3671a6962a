/* The memory that --dump asks for. */
#ifndef NET_CLI_DUMP_H
#define NET_CLI_DUMP_H

#include "core/program/program.h"

enum { DUMP_MAX_SIZE = 1 << 20 };

struct dump {
    uint32_t address, size;
};

/* `what` is SYMBOL or ADDRESS, with or without :BYTES. Without, it is the symbol's object, all up
 * to the next label, or one word. */
bool dump_locate(const struct program *program, const char *what, struct dump *dump,
                 struct error *error);

#endif
