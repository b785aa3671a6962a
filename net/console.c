#include "net/console.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "net/messages.h"
#include "net/stream_watch.h"

/* Consecutive bytes for one stream. Keeping both streams in one queue keeps their order. */
struct burst {
    int descriptor;
    size_t end; /* in `pending` */
};

struct console {
    uv_loop_t *loop;
    struct stream_watch *watch; /* made when a stream first is not ready */
    void (*wake)(void *context);
    void *wake_context;
    enum console_sharing sharing;
    struct host other;

    bool awaiting_input, input_ended;

    struct buffer pending;
    ARRAY(struct burst) bursts;
    size_t bytes_sent, bursts_sent; /* of those two */
    bool backlog;
    uint64_t output_limit, output_total;
    bool over_limit, broken;
    struct error limit_reason, broken_reason;
};

struct console *console_create(uv_loop_t *loop, uint64_t output_limit) {
    struct console *console = calloc(1, sizeof *console);
    if (console) {
        console->loop = loop;
        console->output_limit = output_limit;
    }
    return console;
}

void console_destroy(struct console *console) {
    if (!console)
        return;
    stream_watch_destroy(console->watch);
    buffer_free(&console->pending);
    free(console->bursts.items);
    free(console);
}

void console_reset(struct console *console) {
    console->output_total = 0;
    console->over_limit = console->input_ended = false;
}

void console_share(struct console *console, enum console_sharing sharing, struct host other) {
    console->sharing = sharing;
    console->other = other;
}

void console_on_wake(struct console *console, void (*wake)(void *context), void *context) {
    console->wake = wake;
    console->wake_context = context;
}

bool console_has_backlog(const struct console *console) {
    return console->backlog;
}

bool console_is_broken(const struct console *console) {
    return console->broken && console->sharing == CONSOLE_ALONE;
}

const char *console_refusal(const struct console *console) {
    if (console_is_broken(console))
        return console->broken_reason.message;
    return console->over_limit ? console->limit_reason.message : NULL;
}

static void on_stream_ready(void *context, int descriptor) {
    struct console *console = context;
    if (descriptor == STDIN_FILENO) {
        console->awaiting_input = false;
    } else {
        console->backlog = false;
        console_flush(console);
        if (console->backlog)
            return;
    }
    if (console->wake)
        console->wake(console->wake_context);
}

static bool has_watch(struct console *console) {
    if (!console->watch)
        console->watch = stream_watch_create(console->loop, on_stream_ready, console);
    return console->watch != NULL;
}

static bool await_stream(struct console *console, int descriptor) {
    return has_watch(console) && stream_watch_await(console->watch, descriptor);
}

static void break_output(struct console *console, int descriptor, int cause) {
    console->broken = true;
    error_set(&console->broken_reason, "cannot write the program's output to %s: %s",
              descriptor == STDOUT_FILENO ? "stdout" : "stderr",
              cause == EBADF || cause == EPIPE ? "it is closed" : strerror(cause));
    if (console->sharing == CONSOLE_MIRRORED)
        say("%s; it still goes to the debugger", console->broken_reason.message);
}

void console_flush(struct console *console) {
    if (console->backlog)
        return;
    for (; console->bursts_sent < console->bursts.count && !console->broken;
         console->bursts_sent++) {
        struct burst *burst = &console->bursts.items[console->bursts_sent];
        int failure = stream_write(burst->descriptor, console->pending.data, burst->end,
                                   &console->bytes_sent);
        console->backlog = failure == EAGAIN && await_stream(console, burst->descriptor);
        if (console->backlog)
            return;
        if (failure)
            break_output(console, burst->descriptor, failure == EAGAIN ? errno : failure);
    }
    buffer_clear(&console->pending);
    console->bursts.count = console->bursts_sent = console->bytes_sent = 0;
}

static void collect(struct console *console, int descriptor, const void *bytes, size_t length) {
    size_t count = console->bursts.count;
    bool continues = count > 0 && console->bursts.items[count - 1].descriptor == descriptor;
    buffer_append(&console->pending, bytes, length);
    if (!console->pending.failed &&
        (continues || ARRAY_PUSH(&console->bursts, (struct burst){descriptor, 0})))
        console->bursts.items[console->bursts.count - 1].end = console->pending.length;
    else
        break_output(console, descriptor, ENOMEM);
}

/* Output is cut at exactly the limit, so that it does not depend on how the guest batches it. */
static int64_t write_output(struct console *console, const struct host_request *request) {
    if (console_refusal(console))
        return HOST_REFUSED;
    struct host_request allowed = *request;
    allowed.length = MIN(request->length, console->output_limit - console->output_total);
    if (allowed.length > 0) {
        if (console->sharing != CONSOLE_ALONE) {
            int64_t result = console->other.call(console->other.context, &allowed);
            if (console->sharing == CONSOLE_TAKEN_OVER && result < 0)
                return result;
        }
        if (console->sharing != CONSOLE_TAKEN_OVER && !console->broken)
            collect(console, request->handle == STDERR_FILENO ? STDERR_FILENO : STDOUT_FILENO,
                    allowed.source, allowed.length);
        console->output_total += allowed.length;
    }
    if (allowed.length == request->length)
        return (int64_t)request->length;
    console->over_limit = true;
    error_set(&console->limit_reason,
              "the program's output passed the limit of %" PRIu64 " bytes; --max-output raises it",
              console->output_limit);
    return HOST_REFUSED;
}

/* A guest that polls its UART asks at every character it prints, so "not yet" and "no more" are
 * both remembered, and cost no system call. */
static int64_t read_input(struct console *console, const struct host_request *request) {
    if (console->sharing != CONSOLE_ALONE) {
        int64_t result = console->other.call(console->other.context, request);
        if (console->sharing == CONSOLE_TAKEN_OVER || result != HOST_WOULD_BLOCK)
            return result;
    }
    if (console->awaiting_input)
        return HOST_WOULD_BLOCK;
    if (console->input_ended || request->length == 0)
        return 0;
    bool ready = stream_is_ready(STDIN_FILENO);
    /* After `serve &` the keys are for the debugger, which would hang if the server were stopped.
     */
    if (ready && console->sharing == CONSOLE_MIRRORED && stream_input_is_taken()) {
        console->awaiting_input =
            has_watch(console) && stream_watch_await_new_input(console->watch);
        return HOST_WOULD_BLOCK;
    }
    ssize_t count = ready ? read(STDIN_FILENO, request->target, request->length) : -1;
    if (count > 0)
        return count;
    if (count < 0 && (!ready || errno == EAGAIN || errno == EINTR)) {
        console->awaiting_input = await_stream(console, STDIN_FILENO);
        if (console->awaiting_input)
            return HOST_WOULD_BLOCK;
    }
    if (count < 0 && errno != EBADF)
        say("cannot read stdin, so the program finds its input at an end: %s", strerror(errno));
    /* On a terminal more can follow a Ctrl-D. */
    console->input_ended = count < 0 || !isatty(STDIN_FILENO);
    return 0;
}

int64_t console_call(struct console *console, const struct host_request *request) {
    return request->op == HOST_CONSOLE_READ ? read_input(console, request)
                                            : write_output(console, request);
}
