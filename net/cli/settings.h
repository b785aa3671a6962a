/* What the command line asked for. The options that fill it in are the table in options.c. */
#ifndef NET_CLI_SETTINGS_H
#define NET_CLI_SETTINGS_H

#include "net/guest.h"

enum command_id { COMMAND_DEBUG, COMMAND_SERVE, COMMAND_RUN, COMMAND_ASM, COMMAND_DISASM };

static inline bool leads_to_a_debugger(enum command_id command) {
    return command == COMMAND_DEBUG || command == COMMAND_SERVE;
}

/* Text that was not given is NULL. All of it points into main's argv. */
struct settings {
    enum command_id command;
    bool help, version;
    struct program_files program;
    struct word_list rest; /* after "--": the guest's arguments, or under `debug` GDB's */
    struct guest_options guest;

    /* debug */
    const char *gdb;
    bool tui;

    /* serve: at most one of the four places was given */
    uint16_t port;
    const char *listen; /* HOST:PORT, not yet checked */
    const char *socket;
    bool stdio;
    bool once;

    /* run */
    uint64_t max_steps, trace_limit;
    const char *report, *trace;
    struct word_list dumps;

    /* asm */
    const char *output;

    /* disasm */
    bool as_source;
};

#endif
