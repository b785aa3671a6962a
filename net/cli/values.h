/* Reading the text of an option. */
#ifndef NET_CLI_VALUES_H
#define NET_CLI_VALUES_H

#include "net/cli/options.h"

/* All of `text`, in decimal or after 0x in hexadecimal. */
bool parse_number(const char *text, uint64_t maximum, uint64_t *value);

/* Sets the option's field. A list must have room for one more. */
bool store_option(struct settings *settings, const struct option *option, const char *text,
                  struct error *error);

#endif
