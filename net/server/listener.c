#include "net/server/listener.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "net/messages.h"

enum { BACKLOG = 128, LOOPBACK_NETWORK = 127 };

union socket_address {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
    struct sockaddr_un local;
};

/* Of a name with both kinds of address, such as localhost, the IPv4 one is taken. */
static bool resolve(uv_loop_t *loop, const char *host, uint16_t port, union socket_address *address,
                    struct error *error) {
    if (uv_ip4_addr(host, port, &address->v4) == 0 || uv_ip6_addr(host, port, &address->v6) == 0)
        return true;
    char service[8];
    snprintf(service, sizeof service, "%u", port);
    uv_getaddrinfo_t request;
    int failure = uv_getaddrinfo(loop, &request, NULL, host, service,
                                 &(struct addrinfo){.ai_socktype = SOCK_STREAM});
    if (failure)
        return FAIL(error, "cannot find the address of '%s': %s; give a number, such as 127.0.0.1",
                    host, uv_strerror(failure));
    const struct addrinfo *chosen = request.addrinfo;
    while (chosen->ai_family != AF_INET && chosen->ai_next)
        chosen = chosen->ai_next;
    memcpy(address, chosen->ai_addr, MIN(chosen->ai_addrlen, sizeof *address));
    uv_freeaddrinfo(request.addrinfo);
    return true;
}

static bool address_is_public(const struct sockaddr *address) {
    if (address->sa_family == AF_INET)
        return ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr) >> 24 !=
               LOOPBACK_NETWORK;
    const struct in6_addr *number = &((const struct sockaddr_in6 *)address)->sin6_addr;
    return !IN6_IS_ADDR_LOOPBACK(number) &&
           !(IN6_IS_ADDR_V4MAPPED(number) && number->s6_addr[12] == LOOPBACK_NETWORK);
}

void listener_describe(struct listener *listener, const struct sockaddr *address) {
    listener->is_public = address_is_public(address);
    char host[INET6_ADDRSTRLEN] = "";
    if (address->sa_family == AF_INET) {
        const struct sockaddr_in *v4 = (const struct sockaddr_in *)address;
        uv_ip4_name(v4, host, sizeof host);
        snprintf(listener->address, sizeof listener->address, "%s:%u", host, ntohs(v4->sin_port));
    } else {
        const struct sockaddr_in6 *v6 = (const struct sockaddr_in6 *)address;
        uv_ip6_name(v6, host, sizeof host);
        snprintf(listener->address, sizeof listener->address, "[%s]:%u", host,
                 ntohs(v6->sin6_port));
    }
}

void listener_announce(const struct listener *listener, FILE *stream) {
    if (listener->is_public)
        fprintf(stream,
                MESSAGE_PREFIX "warning: other hosts can reach %s, and the protocol has no "
                               "passwords: whoever connects controls the machine and its "
                               "--allow-dir. An ssh tunnel to loopback is safer\n",
                listener->address);
    fprintf(stream, "listening on %s\n", listener->address);
}

bool listener_open_tcp(struct listener *listener, uv_loop_t *loop, const char *host, uint16_t port,
                       uv_connection_cb on_connection, struct error *error) {
    union socket_address address;
    if (!resolve(loop, host, port, &address, error))
        return false;
    listener_describe(listener, &address.any);
    uv_tcp_init(loop, &listener->tcp);
    int length = sizeof address;
    int failure = uv_tcp_bind(&listener->tcp, &address.any, 0);
    if (!failure) /* libuv reports a busy port only here */
        failure = uv_listen(&listener->stream, BACKLOG, on_connection);
    if (!failure)
        failure = uv_tcp_getsockname(&listener->tcp, &address.any, &length);
    if (failure)
        return FAIL(error, "cannot listen on %s: %s; %s", listener->address, uv_strerror(failure),
                    failure == UV_EADDRINUSE || failure == UV_EACCES
                        ? "choose another port, or let --port 0 pick a free one"
                        : "give --listen an address of this host");
    listener_describe(listener, &address.any);
    return true;
}

/* A socket file that nothing listens on is what a killed server leaves behind. */
static void remove_if_stale(const union socket_address *address) {
    struct stat status;
    if (lstat(address->local.sun_path, &status) != 0 || !S_ISSOCK(status.st_mode))
        return;
    int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (probe < 0)
        return;
    if (connect(probe, &address->any, sizeof address->local) != 0 && errno == ECONNREFUSED)
        unlink(address->local.sun_path);
    close(probe);
}

bool listener_open_unix(struct listener *listener, uv_loop_t *loop, const char *path,
                        uv_connection_cb on_connection, struct error *error) {
    union socket_address address = {.local.sun_family = AF_UNIX};
    size_t length = strlen(path);
    if (length == 0 || length >= sizeof address.local.sun_path) /* libuv would cut it short */
        return FAIL(error, "a socket's path takes 1 to %zu bytes, and '%s' has %zu",
                    sizeof address.local.sun_path - 1, path, length);
    memcpy(address.local.sun_path, path, length + 1);
    remove_if_stale(&address);
    uv_pipe_init(loop, &listener->pipe, 0);
    mode_t mask = umask(S_IRWXG | S_IRWXO); /* whoever can connect controls the machine */
    int failure = uv_pipe_bind(&listener->pipe, path);
    umask(mask);
    if (!failure)
        failure = uv_listen(&listener->stream, BACKLOG, on_connection);
    if (failure) /* libuv reports a missing folder as EACCES */
        return FAIL(error,
                    "cannot listen on %s: %s; name a new file in a folder that you can write", path,
                    failure == UV_EADDRINUSE ? "it exists already"
                    : failure == UV_EACCES   ? "its folder is missing or protected"
                                             : uv_strerror(failure));
    memcpy(listener->address, path, length + 1);
    return true;
}

void listener_close(struct listener *listener) {
    if (listener->handle.loop && !uv_is_closing(&listener->handle))
        uv_close(&listener->handle, NULL);
}
