/* The debug server: one target and one client at a time, on one thread. The guest runs in slices
 * between the loop's events, and a halted server sleeps. */
#ifndef NET_SERVER_SERVER_H
#define NET_SERVER_SERVER_H

#include "net/server/link.h"
#include "net/server/listener.h"
#include "net/server/target.h"

/* It starts zeroed, and must not move. */
struct server {
    uv_loop_t loop;
    uv_idle_t idle; /* active while there is work that no event will announce */
    struct target target;
    struct listener listener;
    struct link *link;
    bool has_waiting_client;
    bool has_served;  /* a debugger has come and gone */
    bool once;        /* stop then, when a detached program has come to rest */
    bool on_stdio;    /* stop as soon as the link ends */
    bool is_stopping; /* set by server_stop */
    /* If set, called when a client has been given the seat. */
    void (*on_seated)(struct server *server);
};

/* These say why if they fail. Call server_close whether or not they do. */
bool server_open(struct server *server, const struct target_setup *setup);
bool server_listen_tcp(struct server *server, const char *host, uint16_t port);
bool server_listen_unix(struct server *server, const char *path);
bool server_use_stdio(struct server *server);

/* Returns after server_stop, or when `once` or `on_stdio` says so. */
void server_run(struct server *server);
void server_stop(struct server *server);

/* Also closes any other handle on the loop. */
void server_close(struct server *server);

#endif
