/* A byte stream to one client, over a socket or over stdin and stdout. It holds a bounded amount in
 * either direction, and never blocks the loop. */
#ifndef NET_SERVER_LINK_H
#define NET_SERVER_LINK_H

#include "core/support/buffer.h"

#include <uv.h>

/* Nothing more is read while this much waits to be taken. */
enum { LINK_READ_SIZE = 0x10000 };

struct link {
    const struct link_methods *methods;
    struct buffer received; /* the owner consumes it, and then calls `read_on` */
    struct buffer unsent;   /* empty unless the client is slow to read */
    bool ended;             /* no more will be received */
    bool broken;            /* no more can be sent */
    /* Called from the loop when any of the above has changed. */
    void (*wake)(void *context);
    void *context;
};

struct link_methods {
    void (*read_on)(struct link *link);
    /* Writes `unsent`: what the stream takes now, and the rest from the loop. */
    void (*write)(struct link *link);
    /* Whether the client has closed its end, even if that has not been read yet. */
    bool (*is_abandoned)(const struct link *link);
    /* Frees the link, after the loop has run once more. It wakes nobody from now on. */
    void (*close)(struct link *link);
};

/* Both are NULL on failure. The first takes the listener's waiting connection. */
struct link *link_accept(uv_stream_t *listener);
struct link *link_open_stdio(uv_loop_t *loop);

/* Takes all of `bytes`, and leaves that buffer empty. `unsent` must be empty. */
static inline void link_send(struct link *link, struct buffer *bytes) {
    struct buffer spare = link->unsent;
    link->unsent = *bytes;
    *bytes = spare;
    link->methods->write(link);
}

#endif
