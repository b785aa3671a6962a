/* The guest's console: the process's standard streams, a debugger, or both. Nothing here blocks the
 * loop, and stdin is left alone until the guest asks for input. */
#ifndef NET_CONSOLE_H
#define NET_CONSOLE_H

#include "core/platform/host.h"
#include "core/support/error.h"

#include <uv.h>

struct console;

/* `output_limit` is in bytes for one run of the guest. NULL if memory ran out. */
struct console *console_create(uv_loop_t *loop, uint64_t output_limit);

/* Accepts NULL. Drops unwritten output. The loop must run once more to finish the release. */
void console_destroy(struct console *console);

/* For a new run of the guest: starts the output limit afresh. */
void console_reset(struct console *console);

/* Serves HOST_CONSOLE_WRITE and HOST_CONSOLE_READ. */
int64_t console_call(struct console *console, const struct host_request *request);

enum console_sharing {
    CONSOLE_ALONE,     /* the standard streams only, as at first */
    CONSOLE_MIRRORED,  /* `other` also gets each write, and is asked for input before stdin */
    CONSOLE_TAKEN_OVER /* `other` serves reads and writes, and the standard streams are not used */
};

void console_share(struct console *console, enum console_sharing sharing, struct host other);

/* `wake` is called from the loop when awaited input or its end has come, and when a backlog of
 * output has been written or has failed. */
void console_on_wake(struct console *console, void (*wake)(void *context), void *context);

/* Output is collected until this is called: do so after every slice of the guest. It writes what
 * the streams take now, and the loop writes the rest. */
void console_flush(struct console *console);

/* Whether flushed output still waits for a slow reader. Hold the guest until woken. */
bool console_has_backlog(const struct console *console);

/* Why output is refused, in a sentence; NULL while it is not. */
const char *console_refusal(const struct console *console);

/* Whether that is because a stream failed, and not because of the limit. */
bool console_is_broken(const struct console *console);

#endif
