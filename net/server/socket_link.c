#include "net/server/link.h"

#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>

/* A stop reply queues behind whatever the kernel holds, and GDB is slow to print guest output. */
enum { KERNEL_BACKLOG = 0x4000 };

struct socket_link {
    struct link link;
    union {
        uv_handle_t handle;
        uv_stream_t stream;
        uv_tcp_t tcp;
        uv_pipe_t pipe;
    };
    uv_write_t request;
    bool reading;
    char landing[LINK_READ_SIZE];
};

static void offer_room(uv_handle_t *handle, UNUSED size_t suggested, uv_buf_t *room) {
    struct socket_link *self = handle->data;
    *room = uv_buf_init(self->landing, sizeof self->landing);
}

static void on_read(uv_stream_t *stream, ssize_t count, const uv_buf_t *room) {
    struct socket_link *self = stream->data;
    struct link *link = &self->link;
    if (count > 0)
        buffer_append(&link->received, room->base, (size_t)count);
    link->ended = count < 0;
    link->broken |= (count < 0 && count != UV_EOF) || link->received.failed;
    if (link->ended || link->received.length >= LINK_READ_SIZE) {
        uv_read_stop(stream);
        self->reading = false;
    }
    link->wake(link->context);
}

static void read_on(struct link *link) {
    struct socket_link *self = (struct socket_link *)link;
    if (self->reading || link->ended || link->received.length >= LINK_READ_SIZE)
        return;
    self->reading = uv_read_start(&self->stream, offer_room, on_read) == 0;
    link->broken |= !self->reading;
}

static void on_written(uv_write_t *request, int status) {
    struct socket_link *self = request->handle->data;
    if (uv_is_closing(&self->handle))
        return;
    buffer_clear(&self->link.unsent);
    self->link.broken |= status < 0;
    self->link.wake(self->link.context);
}

static void write_unsent(struct link *link) {
    struct socket_link *self = (struct socket_link *)link;
    uv_buf_t rest = {(char *)link->unsent.data, link->unsent.length};
    int count = uv_try_write(&self->stream, &rest, 1);
    link->broken |= count < 0 && count != UV_EAGAIN;
    rest.base += MAX(count, 0);
    rest.len -= (size_t)MAX(count, 0);
    if (rest.len > 0 && !link->broken)
        link->broken = uv_write(&self->request, &self->stream, &rest, 1, on_written) != 0;
    if (rest.len == 0 || link->broken)
        buffer_clear(&link->unsent);
}

static bool is_abandoned(const struct link *link) {
    struct pollfd query = {.events = POLLRDHUP};
    return uv_fileno(&((const struct socket_link *)link)->handle, &query.fd) != 0 ||
           poll(&query, 1, 0) > 0;
}

static void on_closed(uv_handle_t *handle) {
    struct socket_link *self = handle->data;
    buffer_free(&self->link.received);
    buffer_free(&self->link.unsent);
    free(self);
}

static void close_link(struct link *link) {
    uv_close(&((struct socket_link *)link)->handle, on_closed);
}

static void tune_for_latency(struct socket_link *self) {
    int descriptor, backlog = KERNEL_BACKLOG;
    uv_tcp_nodelay(&self->tcp, 1);
    uv_tcp_keepalive(&self->tcp, 1, 60); /* or a host that vanished would keep its seat for ever */
    if (uv_fileno(&self->handle, &descriptor) == 0)
        setsockopt(descriptor, IPPROTO_TCP, TCP_NOTSENT_LOWAT, &backlog, sizeof backlog);
}

struct link *link_accept(uv_stream_t *listener) {
    static const struct link_methods methods = {read_on, write_unsent, is_abandoned, close_link};
    struct socket_link *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    self->link = (struct link){.methods = &methods};
    self->reading = false;
    if (listener->type == UV_TCP)
        uv_tcp_init(listener->loop, &self->tcp);
    else
        uv_pipe_init(listener->loop, &self->pipe, 0);
    self->handle.data = self;
    if (uv_accept(listener, &self->stream) != 0) {
        close_link(&self->link);
        return NULL;
    }
    if (listener->type == UV_TCP)
        tune_for_latency(self);
    return &self->link;
}
