/* The text of --help, made from the tables of commands and options. */
#ifndef NET_CLI_HELP_H
#define NET_CLI_HELP_H

#include "net/cli/commands.h"

/* For one command, or for all if it is NULL. */
void append_help(struct buffer *text, const struct command *command);

#endif
