/* rv32dbg serve: wait for debuggers. */
#include <string.h>

#include "net/cli/commands.h"
#include "net/cli/values.h"
#include "net/messages.h"
#include "net/server/server.h"

static const char loopback[] = "127.0.0.1";

/* HOST:PORT, with an IPv6 address in brackets. No host means loopback, never everywhere. */
static bool listen_at(struct server *server, const char *address) {
    const char *colon = strrchr(address, ':');
    size_t length = colon ? (size_t)(colon - address) : 0;
    size_t brackets = length >= 2 && address[0] == '[' && address[length - 1] == ']';
    char host[256];
    uint64_t port;
    if (!colon || !parse_number(colon + 1, UINT16_MAX, &port) || length >= sizeof host ||
        (!brackets && memchr(address, ':', length))) {
        say("--listen takes HOST:PORT, such as 127.0.0.1:1234 or [::1]:1234, and not '%s'",
            address);
        return false;
    }
    snprintf(host, sizeof host, "%.*s", (int)(length - 2 * brackets), address + brackets);
    return server_listen_tcp(server, *host ? host : loopback, (uint16_t)port);
}

static bool open_transport(struct server *server, const struct settings *settings) {
    if (settings->stdio)
        return server_use_stdio(server);
    bool listens = settings->socket   ? server_listen_unix(server, settings->socket)
                   : settings->listen ? listen_at(server, settings->listen)
                                      : server_listen_tcp(server, loopback, settings->port);
    if (listens)
        listener_announce(&server->listener, stderr);
    return listens;
}

static void on_signal(uv_signal_t *handle, UNUSED int number) {
    server_stop(handle->loop->data);
}

int command_serve(const struct settings *settings) {
    static const int ending_signals[] = {SIGINT, SIGTERM, SIGHUP};
    struct target_setup setup = {
        .guest = &settings->guest,
        .program = &settings->program,
        .arguments = settings->rest,
        .stub = {.outlives_client = !settings->once && !settings->stdio,
                 .input_from_client = settings->stdio,
                 .log_reaches_client = settings->stdio},
        .offers_symbols = true,
    };
    struct server server = {.once = settings->once};
    uv_signal_t signals[COUNT(ending_signals)];
    bool ready = server_open(&server, &setup);
    for (size_t i = 0; ready && i < COUNT(ending_signals); i++) {
        struct sigaction inherited;
        sigaction(ending_signals[i], NULL, &inherited);
        uv_signal_init(&server.loop, &signals[i]);
        if (ending_signals[i] != SIGHUP || inherited.sa_handler != SIG_IGN) /* as under nohup */
            uv_signal_start(&signals[i], on_signal, ending_signals[i]);
    }
    ready = ready && open_transport(&server, settings);
    if (ready)
        server_run(&server);
    server_close(&server);
    return ready ? 0 : STATUS_ERROR;
}
