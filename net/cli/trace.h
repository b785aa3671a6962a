/* The file of `run --trace`. */
#ifndef NET_CLI_TRACE_H
#define NET_CLI_TRACE_H

#include "core/debug/machine.h"
#include "core/support/buffer.h"

/* A zeroed one traces nothing. */
struct trace {
    const char *path;
    int descriptor;
    const struct hart *hart;
    struct buffer lines;
    bool failed;
    struct error failure;
};

/* From here on every step of the machine adds a line. Sets `failed` if the file cannot be made. */
void trace_start(struct trace *trace, const char *path, struct machine *machine);

void trace_flush(struct trace *trace);

/* Flushes too. */
void trace_finish(struct trace *trace, struct machine *machine);

#endif
