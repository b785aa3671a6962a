/* GDB's agent expressions: the bytecode of breakpoint conditions and of dprintf. */
#ifndef GDBSTUB_AGENT_AGENT_H
#define GDBSTUB_AGENT_AGENT_H

#include "core/debug/machine.h"
#include "gdbstub/encoding.h"

enum { AGENT_STACK_LIMIT = 64, AGENT_STEP_LIMIT = 4096, AGENT_OUTPUT_LIMIT = 0x4000 };

struct agent_result {
    const char *problem; /* why it did not reach its end, or NULL */
    bool has_value;
    uint64_t value;
};

/* Runs any bytes safely. What they print goes to `output`; if that is NULL, they may not. */
struct agent_result agent_run(const struct machine *machine, struct bytes code,
                              struct buffer *output);

struct agent_arguments {
    const uint64_t *values; /* the first argument is the last of them */
    size_t count;
};

/* The guest's printf, for a format whose backslash escapes are still as the user typed them.
 * Returns the problem, or NULL. */
const char *agent_printf(const struct machine *machine, const char *format,
                         struct agent_arguments arguments, struct buffer *output);

#endif
