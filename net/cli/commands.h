/* The subcommands. Each returns the exit status, and has a row in commands.c. */
#ifndef NET_CLI_COMMANDS_H
#define NET_CLI_COMMANDS_H

#include "net/cli/settings.h"

enum exit_status {
    STATUS_UNFINISHED = 124, /* the step limit, or a parked guest */
    STATUS_ERROR = 125,      /* ours: usage, an unreadable program, assembly errors */
    STATUS_SIGNAL_BASE = 128,
};

struct command {
    const char *name;
    enum command_id id;
    const char *synopsis;
    const char *summary;
    bool rest; /* it takes words after "--" */
    int (*main)(const struct settings *settings);
};

extern const struct command commands[];
extern const size_t command_count;

/* main has ignored SIGPIPE and made sure that descriptors 0, 1 and 2 are open. */
int command_debug(const struct settings *settings);
int command_serve(const struct settings *settings);
int command_run(const struct settings *settings);
int command_asm(const struct settings *settings);
int command_disasm(const struct settings *settings);

#endif
