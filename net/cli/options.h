/* The one table of options, from which both parsing and --help come. */
#ifndef NET_CLI_OPTIONS_H
#define NET_CLI_OPTIONS_H

#include "net/cli/settings.h"

/* How an option's text is read, and so the type of its field in struct settings. */
enum value_kind {
    VALUE_ON,      /* bool; the option takes no text */
    VALUE_OFF,     /* the same, and clears it */
    VALUE_TEXT,    /* const char * */
    VALUE_LIST,    /* struct word_list; the option may be repeated */
    VALUE_CHOICE,  /* an enum or bool: the position among the words of `argument` */
    VALUE_PORT,    /* uint16_t */
    VALUE_ADDRESS, /* uint32_t */
    VALUE_COUNT,   /* uint64_t */
    VALUE_SIZE,    /* uint64_t, in bytes */
    VALUE_ISA,     /* uint32_t, a set of extensions */
};

struct option {
    const char *name;
    const char *argument; /* its name in the help; NULL if it takes none */
    enum value_kind kind;
    size_t offset, size; /* of the field */
    const char *help;
};

struct option_group {
    const char *title;
    unsigned commands; /* bit n for enum command_id n */
    const struct option *options;
    size_t count;
};

extern const struct option_group option_groups[];
extern const size_t option_group_count;

static inline bool group_applies(const struct option_group *group, enum command_id command) {
    return group->commands >> command & 1;
}

struct settings default_settings(enum command_id command);

#endif
