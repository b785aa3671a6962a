#include "net/cli/help.h"

#include "net/cli/options.h"

enum { HELP_COLUMN = 33 };

/* Ends the line that began at `start`. */
static void append_explanation(struct buffer *text, size_t start, const char *explanation) {
    int padding = MAX(HELP_COLUMN - (int)(text->length - start), 1);
    buffer_printf(text, "%*s%s\n", padding, "", explanation);
}

static void append_group(struct buffer *text, const struct option_group *group) {
    buffer_printf(text, "\n%s:\n", group->title);
    for (size_t i = 0; i < group->count; i++) {
        const struct option *option = &group->options[i];
        size_t start = text->length;
        buffer_printf(text, "  %s %s", option->name, option->argument ? option->argument : "");
        append_explanation(text, start, option->help);
    }
}

static void append_commands(struct buffer *text) {
    buffer_append_text(text, "Usage: rv32dbg COMMAND [OPTIONS] PROGRAM\n"
                             "A RISC-V (RV32) machine to attach a debugger to.\n\nCommands:\n");
    for (size_t i = 0; i < command_count; i++) {
        size_t start = text->length;
        buffer_printf(text, "  %s %s", commands[i].name, commands[i].synopsis);
        append_explanation(text, start, commands[i].summary);
    }
}

void append_help(struct buffer *text, const struct command *command) {
    if (command)
        buffer_printf(text, "Usage: rv32dbg %s [OPTIONS] %s\n  %s\n", command->name,
                      command->synopsis, command->summary);
    else
        append_commands(text);
    buffer_append_text(text, "\nPROGRAM is an ELF file, assembly sources, or with --raw a flat "
                             "image.\nOptions go before or after it.\n");
    for (size_t i = 0; i < option_group_count; i++)
        if (!command || group_applies(&option_groups[i], command->id))
            append_group(text, &option_groups[i]);
    if (!command || command->id == COMMAND_RUN)
        buffer_append_text(text, "\nThe status of run is the program's own, 124 if it did not "
                                 "finish, 125 for an\nerror of rv32dbg's, and 128 plus the signal "
                                 "for a fault.\n");
}
