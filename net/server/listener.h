/* The socket that debuggers connect to. */
#ifndef NET_SERVER_LISTENER_H
#define NET_SERVER_LISTENER_H

#include "core/support/error.h"

#include <stdio.h>
#include <uv.h>

/* A zeroed one is closed. It must not move while it is open. */
struct listener {
    union {
        uv_handle_t handle;
        uv_stream_t stream;
        uv_tcp_t tcp;
        uv_pipe_t pipe;
    };
    char address[128]; /* as a debugger would name it */
    bool is_public;    /* other hosts can reach it */
};

/* Fills in `address` and `is_public`, as opening does. */
void listener_describe(struct listener *listener, const struct sockaddr *address);

/* Says where it listens, after a warning if other hosts can reach that. */
void listener_announce(const struct listener *listener, FILE *stream);

/* `host` is a name or a numeric address. Call listener_close whether or not these succeed. */
bool listener_open_tcp(struct listener *listener, uv_loop_t *loop, const char *host, uint16_t port,
                       uv_connection_cb on_connection, struct error *error);
bool listener_open_unix(struct listener *listener, uv_loop_t *loop, const char *path,
                        uv_connection_cb on_connection, struct error *error);

/* Removes a Unix socket's file. The loop must run once more to finish the release. */
void listener_close(struct listener *listener);

#endif
