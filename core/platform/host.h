/* The one way out of core: every effect that a guest has on the outside world, and everything it
 * learns from it, is a request to the host. History records and replays at this seam. */
#ifndef CORE_PLATFORM_HOST_H
#define CORE_PLATFORM_HOST_H

#include <stddef.h>
#include <stdint.h>

enum host_op {
    /* `handle` is 1 or 2. Takes all of `source` or refuses, and never waits. */
    HOST_CONSOLE_WRITE,
    /* What input has arrived, into `target`: 0 at its end, HOST_WOULD_BLOCK if there is none yet.
     */
    HOST_CONSOLE_READ,
    /* Opens `path` with `flags`, and returns a handle that the host never hands out again. */
    HOST_OPEN,
    HOST_CLOSE,
    /* Files have no position on the host: the guest's own is `offset`, and is part of history. */
    HOST_READ,
    HOST_WRITE,
    /* Fills `target` with a struct host_stat for `path`, or for `handle` if path is NULL. */
    HOST_STAT,
    HOST_REMOVE,
    HOST_RENAME, /* `path` to `new_path` */
    HOST_LINK,   /* `new_path` becomes another name of `path` */
};

enum host_flag {
    HOST_OPEN_READ = 1 << 0,
    HOST_OPEN_WRITE = 1 << 1,
    HOST_OPEN_CREATE = 1 << 2,
    HOST_OPEN_TRUNCATE = 1 << 3,
    HOST_OPEN_EXCLUSIVE = 1 << 4,
    HOST_STAT_LINK = 1 << 5, /* describe a symbolic link itself */
    /* For HOST_CONSOLE_READ. The machine's input queue serves these two; a host never sees them. */
    HOST_READ_LINE = 1 << 6, /* wait for a newline, `length` bytes or the end, and take no more */
    HOST_READ_POLL = 1 << 7, /* give 0 instead of waiting */
};

struct host_stat {
    uint64_t size;
    uint32_t mode; /* st_mode's type and permission bits */
    uint32_t links;
};

struct host_request {
    enum host_op op;
    unsigned flags; /* set of enum host_flag */
    int64_t handle;
    const char *path, *new_path;
    uint64_t offset;
    const void *source; /* bytes for the host */
    void *target;       /* room for bytes from the host; the result says how many came */
    size_t length;      /* of whichever is set */
};

/* Results beside a count or handle (>= 0) and a negated Linux errno. Both stop the machine before
 * the instruction that made the request. */
enum {
    HOST_WOULD_BLOCK = -10000,
    HOST_REFUSED = -10001, /* a limit was reached, or the console is gone; the host knows which */
};

struct host {
    void *context;
    int64_t (*call)(void *context, const struct host_request *request);
};

#endif
