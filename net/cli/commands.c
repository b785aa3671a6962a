#include "net/cli/commands.h"

/* In the order of --help. */
const struct command commands[] = {
    {"run", COMMAND_RUN, "PROGRAM [-- ARGS]", "run the program with no debugger", true,
     command_run},
};
const size_t command_count = COUNT(commands);
