#include "net/cli/arguments.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/support/spelling.h"
#include "net/cli/values.h"

struct parser {
    const struct command *command;
    struct settings *settings;
    const char **next, **end;
    const struct option *place; /* which of serve's four was given */
    struct error *error;
};

static const struct command *find_command(const char *name) {
    for (size_t i = 0; i < command_count; i++)
        if (strcmp(commands[i].name, name) == 0)
            return &commands[i];
    return NULL;
}

static bool reject_command(const char *word, struct error *error) {
    if (word[0] == '-')
        return FAIL(error, "a command must come before %s, as in 'rv32dbg run PROGRAM'", word);
    struct near_miss near = near_miss_for(word, strlen(word));
    for (size_t i = 0; i < command_count; i++)
        near_miss_consider(&near, commands[i].name);
    if (near.best)
        return FAIL(error, "unknown command '%s'; did you mean '%s'?", word, near.best);
    if (access(word, F_OK) == 0)
        return FAIL(error, "a command must come first, as in 'rv32dbg run %s'", word);
    return FAIL(error, "unknown command '%s'", word);
}

/* `length` ends the name before any "=value". */
static const struct option *find_option(struct parser *parser, const char *name, size_t length) {
    struct near_miss near = near_miss_for(name, length);
    const char *command = parser->command->name;
    for (size_t i = 0; i < option_group_count; i++) {
        const struct option_group *group = &option_groups[i];
        bool applies = group_applies(group, parser->command->id);
        for (const struct option *row = group->options; row < group->options + group->count;
             row++) {
            bool begins = strncmp(row->name, name, length) == 0;
            if (begins && !row->name[length]) {
                if (!applies)
                    error_set(parser->error, "%s is not an option of '%s'", row->name, command);
                return applies ? row : NULL;
            }
            if (applies && begins && length > strlen("--"))
                near = (struct near_miss){name, length, row->name, 0};
            else if (applies)
                near_miss_consider(&near, row->name);
        }
    }
    if (near.best)
        error_set(parser->error, "unknown option %.*s; did you mean %s?", (int)length, name,
                  near.best);
    else
        error_set(parser->error, "unknown option %.*s%s", (int)length, name,
                  parser->command->rest ? "; put '--' before what is not meant for rv32dbg" : "");
    return NULL;
}

static bool names_a_place(const struct option *option) {
    return option->offset == offsetof(struct settings, port) ||
           option->offset == offsetof(struct settings, listen) ||
           option->offset == offsetof(struct settings, socket) ||
           option->offset == offsetof(struct settings, stdio);
}

static bool parse_option(struct parser *parser, const char *word) {
    if (strcmp(word, "-h") == 0)
        word = "--help";
    size_t length = strcspn(word, "=");
    const struct option *option = find_option(parser, word, length);
    if (!option)
        return false;
    const char *text = word[length] ? word + length + 1 : NULL;
    if (text && !option->argument)
        return FAIL(parser->error, "%s takes no value", option->name);
    /* A forgotten value must not swallow the next option. */
    if (option->argument && !text && parser->next < parser->end &&
        strncmp(*parser->next, "--", 2) != 0)
        text = *parser->next++;
    if (option->argument && (!text || !*text))
        return FAIL(parser->error, "%s needs a value: %s %s", option->name, option->name,
                    option->argument);
    if (option->argument && strcmp(option->argument, "FILE") == 0 && strcmp(text, "-") == 0)
        text = "/dev/stdout";
    if (names_a_place(option)) {
        if (parser->place && parser->place != option)
            return FAIL(parser->error, "%s and %s cannot be combined: a server has one address",
                        parser->place->name, option->name);
        parser->place = option;
    }
    if (option->offset == offsetof(struct settings, program.raw_address))
        parser->settings->program.raw = true;
    return store_option(parser->settings, option, text, parser->error);
}

static bool check_combination(const struct command *command, const struct settings *settings,
                              struct error *error) {
    if (settings->program.count == 0 && (command->id != COMMAND_SERVE || settings->program.raw))
        return FAIL(error, "no program was given: rv32dbg %s %s", command->name, command->synopsis);
    if (settings->program.raw && settings->program.count > 1)
        return FAIL(error, "--raw takes one image, but %zu files were given",
                    settings->program.count);
    if (settings->rest.count > 0 && !command->rest)
        return FAIL(error, "'%s' takes nothing after '--'", command->name);
    if (settings->dumps.count > 0 && !settings->report)
        return FAIL(error, "--dump adds to the report, so it needs --report FILE");
    if (settings->report && settings->trace && strcmp(settings->report, settings->trace) == 0)
        return FAIL(error, "--report and --trace need a file each");
    return true;
}

static bool parse_command(struct invocation *invocation, size_t argc, const char **argv,
                          struct error *error) {
    struct settings *settings = &invocation->settings;
    *settings = default_settings(invocation->command->id);
    /* Each of the three lists gets room for every word. */
    const char **paths = invocation->words = calloc(3 * argc + 1, sizeof *paths);
    if (!paths)
        return FAIL(error, "out of memory");
    settings->program.paths = paths;
    settings->dumps.items = paths + argc;
    settings->guest.allowed_directories.items = paths + 2 * argc;

    struct parser parser = {invocation->command, settings, argv, argv + argc, NULL, error};
    while (parser.next < parser.end) {
        const char *word = *parser.next++;
        if (strcmp(word, "--") == 0) {
            settings->rest = (struct word_list){parser.next, (size_t)(parser.end - parser.next)};
            break;
        }
        if (strcmp(word, "-") == 0 && !leads_to_a_debugger(invocation->command->id))
            paths[settings->program.count++] = "/dev/stdin";
        else if (word[0] != '-')
            paths[settings->program.count++] = word;
        else if (!parse_option(&parser, word))
            return false;
    }
    settings->program.assembler.extensions = settings->guest.machine.extensions;
    settings->program.assembler.venus = settings->guest.machine.ecalls == ECALLS_VENUS;
    return settings->help || settings->version ||
           check_combination(invocation->command, settings, error);
}

bool invocation_parse(struct invocation *invocation, size_t argc, const char **argv,
                      struct error *error) {
    *invocation = (struct invocation){0};
    if (argc == 0)
        return FAIL(error, "no command was given, as in 'rv32dbg debug PROGRAM'");
    const char *word = argv[0];
    if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0) {
        invocation->settings.help = true;
        invocation->command = argc > 1 ? find_command(argv[1]) : NULL;
        return true;
    }
    if (strcmp(word, "--version") == 0) {
        invocation->settings.version = true;
        return true;
    }
    invocation->command = find_command(word);
    if (!invocation->command)
        return reject_command(word, error);
    return parse_command(invocation, argc - 1, argv + 1, error);
}

void invocation_free(struct invocation *invocation) {
    free(invocation->words);
}
