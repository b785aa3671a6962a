/* The JSON file of `run --report`. It holds nothing that differs between runs. */
#ifndef NET_CLI_REPORT_H
#define NET_CLI_REPORT_H

#include "net/cli/outcome.h"
#include "net/cli/settings.h"

/* `machine` is NULL if the program never started. */
bool write_report(const struct settings *settings, const struct outcome *outcome,
                  const struct machine *machine, struct error *error);

#endif
