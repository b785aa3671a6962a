/* Opening paths without leaving a set of directories, by `..` or by a symbolic link. */
#ifndef NET_SANDBOX_H
#define NET_SANDBOX_H

#include <stddef.h>

#include "core/support/error.h"

/* The result for a path that leads outside. Other failures are negated errnos too. */
enum { SANDBOX_OUTSIDE = -4096 };

struct sandbox_root {
    int descriptor;
    char *names[2]; /* absolute: as it was given, and with its links resolved */
};

struct sandbox {
    char *working_directory;
    struct sandbox_root *roots;
    size_t root_count;
    bool walks; /* do without openat2, and follow no link at all */
};

/* Call sandbox_close whether or not this succeeds. */
bool sandbox_init(struct sandbox *sandbox, const char *const *directories, size_t count,
                  struct error *error);
void sandbox_close(struct sandbox *sandbox);

/* Like open(2). A relative path starts from the working directory. */
int sandbox_open(const struct sandbox *sandbox, const char *path, int flags);

enum { SANDBOX_NAME_SIZE = 256 };

/* Opens the directory that holds the last name in `path`, and copies that name. */
int sandbox_open_parent(const struct sandbox *sandbox, const char *path,
                        char name[SANDBOX_NAME_SIZE]);

#endif
