#include "net/stream_watch.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <unistd.h>

/* The loop watches an epoll descriptor of our own, which in turn watches the streams. */
struct stream_watch {
    uv_poll_t handle;
    int epoll;
    stream_ready_callback *on_ready;
    void *context;
};

bool stream_is_ready(int descriptor) {
    struct pollfd query = {descriptor, descriptor == STDIN_FILENO ? POLLIN : POLLOUT, 0};
    return poll(&query, 1, 0) > 0;
}

int stream_write(int descriptor, const uint8_t *bytes, size_t length, size_t *written) {
    /* A blocking pipe that is ready is sure to take PIPE_BUF bytes, and no more. */
    bool can_stall = length - *written <= PIPE_BUF || uv_guess_handle(descriptor) != UV_FILE;
    while (*written < length) {
        if (can_stall && !stream_is_ready(descriptor))
            return EAGAIN;
        size_t left = length - *written;
        ssize_t count = write(descriptor, bytes + *written, can_stall ? MIN(left, PIPE_BUF) : left);
        if (count < 0)
            return errno == EINTR ? EAGAIN : errno;
        *written += (size_t)count;
    }
    return 0;
}

static void on_event(uv_poll_t *handle, UNUSED int status, UNUSED int events) {
    struct stream_watch *watch = handle->data;
    struct epoll_event event;
    if (epoll_wait(watch->epoll, &event, 1, 0) != 1)
        return;
    epoll_ctl(watch->epoll, EPOLL_CTL_DEL, event.data.fd, NULL);
    watch->on_ready(watch->context, event.data.fd);
}

struct stream_watch *stream_watch_create(uv_loop_t *loop, stream_ready_callback *on_ready,
                                         void *context) {
    struct stream_watch *watch = malloc(sizeof *watch);
    if (!watch)
        return NULL;
    *watch = (struct stream_watch){.on_ready = on_ready, .context = context};
    watch->epoll = epoll_create1(EPOLL_CLOEXEC);
    int status = watch->epoll < 0 ? -errno : uv_poll_init(loop, &watch->handle, watch->epoll);
    if (status != 0) {
        if (watch->epoll >= 0)
            close(watch->epoll);
        free(watch);
        errno = -status;
        return NULL;
    }
    watch->handle.data = watch;
    uv_poll_start(&watch->handle, UV_READABLE, on_event);
    return watch;
}

static void on_closed(uv_handle_t *handle) {
    struct stream_watch *watch = handle->data;
    close(watch->epoll);
    free(watch);
}

void stream_watch_destroy(struct stream_watch *watch) {
    if (watch)
        uv_close((uv_handle_t *)&watch->handle, on_closed);
}

bool stream_watch_await(struct stream_watch *watch, int descriptor) {
    struct epoll_event event = {descriptor == STDIN_FILENO ? EPOLLIN : EPOLLOUT,
                                {.fd = descriptor}};
    return epoll_ctl(watch->epoll, EPOLL_CTL_ADD, descriptor, &event) == 0 || errno == EEXIST;
}

bool stream_input_is_taken(void) {
    pid_t foreground = tcgetpgrp(STDIN_FILENO);
    return foreground > 0 && foreground != getpgrp();
}

bool stream_watch_await_new_input(struct stream_watch *watch) {
    struct epoll_event events[STDERR_FILENO + 1] = {{EPOLLIN | EPOLLET, {.fd = STDIN_FILENO}}};
    /* What is there now counts as an edge, which this takes away. Other streams report again. */
    return epoll_ctl(watch->epoll, EPOLL_CTL_ADD, STDIN_FILENO, events) == 0 &&
           epoll_wait(watch->epoll, events, COUNT(events), 0) >= 0;
}
