/* The protocol on stdin and stdout, each of which may be a socket, pipe, terminal or file. */
#include "net/server/link.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "net/stream_watch.h"

struct stdio_link {
    struct link link;
    struct stream_watch *watch;
    bool awaiting_input;
    size_t written; /* of link.unsent */
};

static void read_some(struct link *link) {
    size_t before = link->received.length;
    uint8_t *room = buffer_extend(&link->received, LINK_READ_SIZE);
    ssize_t count = room ? read(STDIN_FILENO, room, LINK_READ_SIZE) : 0;
    link->ended = count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR);
    buffer_truncate(&link->received, before + (size_t)MAX(count, 0));
}

static void read_on(struct link *link) {
    struct stdio_link *self = (struct stdio_link *)link;
    if (self->awaiting_input || link->ended || link->received.length >= LINK_READ_SIZE)
        return;
    self->awaiting_input = stream_watch_await(self->watch, STDIN_FILENO);
    if (!self->awaiting_input) /* a file, which cannot be watched and never makes one wait */
        read_some(link);
}

static void write_unsent(struct link *link) {
    struct stdio_link *self = (struct stdio_link *)link;
    int failure =
        stream_write(STDOUT_FILENO, link->unsent.data, link->unsent.length, &self->written);
    if (failure == EAGAIN && stream_watch_await(self->watch, STDOUT_FILENO))
        return;
    link->broken |= failure != 0;
    buffer_clear(&link->unsent);
    self->written = 0;
}

static void on_ready(void *context, int descriptor) {
    struct stdio_link *self = context;
    if (descriptor == STDIN_FILENO) {
        self->awaiting_input = false;
        read_some(&self->link);
    } else {
        write_unsent(&self->link);
    }
    self->link.wake(self->link.context);
}

static bool is_abandoned(const struct link *link) {
    return link->ended;
}

static void close_link(struct link *link) {
    stream_watch_destroy(((struct stdio_link *)link)->watch);
    buffer_free(&link->received);
    buffer_free(&link->unsent);
    free(link);
}

struct link *link_open_stdio(uv_loop_t *loop) {
    static const struct link_methods methods = {read_on, write_unsent, is_abandoned, close_link};
    struct stdio_link *self = calloc(1, sizeof *self);
    if (self)
        self->watch = stream_watch_create(loop, on_ready, self);
    if (!self || !self->watch) {
        free(self);
        return NULL;
    }
    self->link.methods = &methods;
    return &self->link;
}
