/* Waiting on the loop for the standard streams. libuv's own handles would make them non-blocking,
 * and other processes share that flag: the shell, and every other run in a pipeline. */
#ifndef NET_STREAM_WATCH_H
#define NET_STREAM_WATCH_H

#include "core/support/macros.h"

#include <stdbool.h>
#include <uv.h>

struct stream_watch;

typedef void stream_ready_callback(void *context, int descriptor);

/* Whether stdin can be read, or another stream be written, without waiting. */
bool stream_is_ready(int descriptor);

/* Writes from `*written` on, as far as it can without waiting. Returns 0 once all is written,
 * EAGAIN, or another errno. */
int stream_write(int descriptor, const uint8_t *bytes, size_t length, size_t *written);

/* NULL with errno set. */
struct stream_watch *stream_watch_create(uv_loop_t *loop, stream_ready_callback *on_ready,
                                         void *context);

/* Accepts NULL. The loop must run once more to finish the release. */
void stream_watch_destroy(struct stream_watch *watch);

/* Calls back once, when the stream is ready. False with errno set. */
bool stream_watch_await(struct stream_watch *watch, int descriptor);

/* Whether stdin is a terminal that another job has, so that reading it would stop this process. */
bool stream_input_is_taken(void);

/* Calls back once, when more arrives on stdin than is there now. False with errno set. */
bool stream_watch_await_new_input(struct stream_watch *watch);

#endif
