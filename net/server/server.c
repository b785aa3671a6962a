#include "net/server/server.h"

#include "net/messages.h"

enum {
    SLICE_NANOSECONDS = 1000000,
    /* A slice is as many of these as the clock allows: few enough steps for the slowest code to
     * keep Ctrl-C prompt, and enough for the fastest not to notice. */
    STEPS_BETWEEN_CLOCK_READS = 1 << 18,
};

static void take_turn(void *context);

static void on_idle(uv_idle_t *idle) {
    take_turn(idle->loop->data);
}

static void seat(struct server *server, struct link *link) {
    server->link = link;
    link->wake = take_turn;
    link->context = server;
    uv_idle_start(&server->idle, on_idle);
    if (server->on_seated)
        server->on_seated(server);
}

/* Until a connection is accepted, libuv leaves the others in the kernel's queue. */
static void accept_client(struct server *server) {
    struct link *link = link_accept(&server->listener.stream);
    server->has_waiting_client = false;
    if (link && !server->link)
        seat(server, link);
    else if (link)
        link->methods->close(link);
    else
        say("cannot accept a client: out of memory or descriptors");
}

static void drop_client(struct server *server) {
    enum gdb_link state = gdb_stub_link(server->target.stub);
    server->has_served |= state == GDB_LINK_OPEN || state == GDB_LINK_FINISHED;
    gdb_stub_disconnect(server->target.stub);
    server->link->methods->close(server->link);
    server->link = NULL;
    if (server->on_stdio)
        server_stop(server);
    else if (server->once && server->has_served)
        listener_close(&server->listener);
    else if (server->has_waiting_client)
        accept_client(server);
}

/* A second client is turned away, unless the first has left and its last bytes are still unread. */
static void on_connection(uv_stream_t *listener, int status) {
    struct server *server = listener->loop->data;
    if (status < 0)
        return;
    server->has_waiting_client = true;
    if (server->link && server->link->methods->is_abandoned(server->link))
        uv_idle_start(&server->idle, on_idle);
    else
        accept_client(server);
}

/* Whether it took anything. */
static bool feed_stub(struct server *server) {
    struct buffer *received = server->link ? &server->link->received : NULL;
    if (!received || received->length == 0)
        return false;
    size_t taken = gdb_stub_receive(server->target.stub, received->data, received->length);
    buffer_consume(received, taken);
    return taken > 0;
}

static enum gdb_activity run_slice(struct server *server) {
    uint64_t deadline = uv_hrtime() + SLICE_NANOSECONDS;
    bool console_full = console_has_backlog(server->target.guest.console);
    enum gdb_activity activity;
    bool fed;
    do {
        fed = feed_stub(server);
        activity = gdb_stub_work(server->target.stub, STEPS_BETWEEN_CLOCK_READS, console_full);
    } while ((activity == GDB_WORKING || (fed && server->link->received.length > 0)) &&
             uv_hrtime() < deadline);
    return activity;
}

/* A client that has only stopped sending still gets the replies that are ready. */
static bool link_is_spent(const struct server *server) {
    const struct link *link = server->link;
    enum gdb_link state = gdb_stub_link(server->target.stub);
    if (link->broken || state == GDB_LINK_FOREIGN)
        return true;
    if (link->unsent.length > 0)
        return server->has_waiting_client;
    return state == GDB_LINK_FINISHED || (link->ended && link->received.length == 0);
}

/* Returns whether another turn is due at once. */
static bool serve_link(struct server *server) {
    struct link *link = server->link;
    if (link->unsent.length == 0) {
        struct buffer *output = gdb_stub_output(server->target.stub);
        if (output->length > 0)
            link_send(link, output);
    }
    if (link_is_spent(server)) {
        drop_client(server);
        return true;
    }
    link->methods->read_on(link);
    return link->broken || (link->unsent.length == 0 && (link->received.length > 0 || link->ended));
}

static void take_turn(void *context) {
    struct server *server = context;
    struct console *console = server->target.guest.console;
    if (server->is_stopping)
        return;
    enum gdb_activity activity = run_slice(server);
    console_flush(console); /* first, so that output is out by the time its stop is reported */
    bool due = (server->link && serve_link(server)) || activity == GDB_WORKING;
    bool drained = !console_has_backlog(console) && !(server->link && server->link->unsent.length);
    if (due || (activity == GDB_CONGESTED && drained))
        uv_idle_start(&server->idle, on_idle);
    else if (server->once && server->has_served && drained && activity != GDB_NEEDS_INPUT)
        server_stop(server);
    else
        uv_idle_stop(&server->idle);
}

bool server_open(struct server *server, const struct target_setup *setup) {
    int failure = uv_loop_init(&server->loop);
    if (failure) {
        say("cannot start the event loop: %s", uv_strerror(failure));
        return false;
    }
    server->loop.data = server;
    uv_idle_init(&server->loop, &server->idle);
    if (!target_open(&server->target, &server->loop, setup))
        return false;
    console_on_wake(server->target.guest.console, take_turn, server);
    return true;
}

static bool say_unless(bool succeeded, const struct error *error) {
    if (!succeeded)
        say("%s", error->message);
    return succeeded;
}

bool server_listen_tcp(struct server *server, const char *host, uint16_t port) {
    struct error error;
    return say_unless(
        listener_open_tcp(&server->listener, &server->loop, host, port, on_connection, &error),
        &error);
}

bool server_listen_unix(struct server *server, const char *path) {
    struct error error;
    return say_unless(
        listener_open_unix(&server->listener, &server->loop, path, on_connection, &error), &error);
}

bool server_use_stdio(struct server *server) {
    struct link *link = link_open_stdio(&server->loop);
    server->on_stdio = true;
    if (link)
        seat(server, link);
    return say_unless(link, &(struct error){"cannot watch stdin: out of memory or descriptors"});
}

void server_run(struct server *server) {
    while (!server->is_stopping)
        uv_run(&server->loop, UV_RUN_DEFAULT);
}

void server_stop(struct server *server) {
    server->is_stopping = true;
    uv_stop(&server->loop);
}

static void close_handle(uv_handle_t *handle, UNUSED void *context) {
    if (!uv_is_closing(handle))
        uv_close(handle, NULL);
}

void server_close(struct server *server) {
    if (!server->loop.data)
        return;
    if (server->link)
        server->link->methods->close(server->link);
    target_close(&server->target);
    uv_walk(&server->loop, close_handle, NULL);
    uv_run(&server->loop, UV_RUN_DEFAULT);
    uv_loop_close(&server->loop);
}
