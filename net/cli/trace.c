#include "net/cli/trace.h"

#include <errno.h>
#include <unistd.h>

#include "core/explain/commit_log.h"
#include "net/whole_file.h"

enum { BATCH_SIZE = 64 << 10 };

static void fail(struct trace *trace, int cause) {
    if (!trace->failed)
        error_set(&trace->failure, "cannot write %s: %s", trace->path, strerror(cause));
    trace->failed = true;
}

void trace_flush(struct trace *trace) {
    if (trace->lines.failed)
        fail(trace, ENOMEM);
    if (!trace->failed && !write_fully(trace->descriptor, trace->lines.data, trace->lines.length))
        fail(trace, errno);
    buffer_clear(&trace->lines);
}

static void on_step(void *context, const struct step_record *record) {
    struct trace *trace = context;
    size_t before = trace->lines.length;
    commit_log_append(machine_hart(trace->machine), record, &trace->lines);
    trace->size += trace->lines.length - before;
    trace->is_full = trace->size > trace->limit;
    if (trace->is_full) {
        buffer_truncate(&trace->lines, before);
        machine_yield(trace->machine);
    }
    if (trace->lines.length >= BATCH_SIZE)
        trace_flush(trace);
}

void trace_start(struct trace *trace, const char *path, uint64_t limit, struct machine *machine) {
    *trace = (struct trace){.path = path, .limit = limit, .descriptor = open_for_writing(path)};
    if (trace->descriptor < 0) {
        fail(trace, errno);
        return;
    }
    trace->machine = machine;
    machine_observe(machine, (struct observer){trace, on_step});
}

void trace_finish(struct trace *trace) {
    if (!trace->machine)
        return;
    machine_observe(trace->machine, (struct observer){0});
    trace_flush(trace);
    if (close(trace->descriptor) != 0)
        fail(trace, errno);
    buffer_free(&trace->lines);
}
