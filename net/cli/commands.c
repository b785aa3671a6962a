#include "net/cli/commands.h"

/* In the order of --help. */
const struct command commands[] = {
    {"debug", COMMAND_DEBUG, "PROGRAM [-- GDB-ARGS]", "start GDB, already attached", true,
     command_debug},
    {"serve", COMMAND_SERVE, "[PROGRAM] [-- ARGS]", "wait, halted at the entry, for a debugger",
     true, command_serve},
    {"run", COMMAND_RUN, "PROGRAM [-- ARGS]", "run the program with no debugger", true,
     command_run},
    {"asm", COMMAND_ASM, "SOURCE... -o OUT.elf", "assemble and link into an ELF file", false,
     command_asm},
    {"disasm", COMMAND_DISASM, "PROGRAM", "print the program's code", false, command_disasm},
};
const size_t command_count = COUNT(commands);
