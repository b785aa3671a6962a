#include "net/server/memory_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "net/whole_file.h"

/* GDB sees a change only in the whole seconds of a file's time. */
static bool replace(int old, int new) {
    struct stat status;
    if (fstat(old, &status) != 0)
        return false;
    struct timespec later = {.tv_sec = MAX(time(NULL), status.st_mtime + 1)};
    return futimens(new, (struct timespec[]){later, later}) == 0 && dup3(new, old, O_CLOEXEC) >= 0;
}

static bool store(struct memory_file *file, const struct buffer *contents, struct error *error) {
    int descriptor = memfd_create("rv32dbg", MFD_CLOEXEC);
    bool stored = descriptor >= 0 && write_fully(descriptor, contents->data, contents->length) &&
                  (!*file->path || replace(file->descriptor, descriptor));
    if (!stored)
        error_set(error, "cannot make a file in memory for the debugger: %s", strerror(errno));
    if (stored && !*file->path) {
        file->descriptor = descriptor;
        snprintf(file->path, sizeof file->path, "/proc/%d/fd/%d", getpid(), descriptor);
    } else if (descriptor >= 0) {
        close(descriptor);
    }
    return stored;
}

bool memory_file_set(struct memory_file *file, struct buffer contents, struct error *error) {
    bool is_same =
        *file->path && contents.length == file->contents.length &&
        memcmp(buffer_text(&contents), buffer_text(&file->contents), contents.length) == 0;
    bool stored =
        contents.failed ? FAIL(error, "out of memory") : is_same || store(file, &contents, error);
    buffer_free(stored ? &file->contents : &contents);
    if (stored)
        file->contents = contents;
    return stored;
}

void memory_file_close(struct memory_file *file) {
    if (*file->path)
        close(file->descriptor);
    buffer_free(&file->contents);
    *file = (struct memory_file){0};
}
