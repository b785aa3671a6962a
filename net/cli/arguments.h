/* From main's arguments to settings. */
#ifndef NET_CLI_ARGUMENTS_H
#define NET_CLI_ARGUMENTS_H

#include "net/cli/commands.h"

struct invocation {
    const struct command *command; /* NULL if there is only --help or --version */
    struct settings settings;
    const char **words; /* holds the lists in the settings */
};

/* `argv` leaves out the program's name, and must outlive the invocation. */
bool invocation_parse(struct invocation *invocation, size_t argc, const char **argv,
                      struct error *error);

/* Also after a failed invocation_parse. */
void invocation_free(struct invocation *invocation);

#endif
