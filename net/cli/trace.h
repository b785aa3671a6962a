/* The file of `run --trace`. */
#ifndef NET_CLI_TRACE_H
#define NET_CLI_TRACE_H

#include "core/debug/machine.h"
#include "core/support/buffer.h"

/* A zeroed one traces nothing. */
struct trace {
    const char *path;
    int descriptor;
    struct machine *machine;
    uint64_t limit, size; /* in bytes */
    struct buffer lines;
    bool is_full, failed;
    struct error failure;
};

/* From here on every step of the machine adds a line. Sets `failed` if the file cannot be made.
 * The first line that would pass the limit sets `is_full`, and ends the machine's slice. */
void trace_start(struct trace *trace, const char *path, uint64_t limit, struct machine *machine);

void trace_flush(struct trace *trace);

/* Flushes too. */
void trace_finish(struct trace *trace);

#endif
