#include "net/whole_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/support/reserve.h"

enum { FIRST_READ = 1 << 10, LONGEST_READ = 64 << 10 };

/* Returns an errno, or 0. */
static int read_to_end(int descriptor, size_t limit, struct buffer *contents) {
    struct stat status;
    if (fstat(descriptor, &status) != 0)
        return errno;
    size_t expected = S_ISREG(status.st_mode) ? (size_t)status.st_size : 0;
    if (expected > limit)
        return EFBIG;
    for (size_t total = 0; total <= limit;) {
        size_t room = expected && total <= expected ? expected + 1 - total
                                                    : MIN(FIRST_READ + total, LONGEST_READ);
        size_t length = contents->length;
        uint8_t *target = buffer_extend(contents, room);
        if (!target)
            return ENOMEM;
        if (total == 0)
            reserve_prepare(target, expected);
        ssize_t count = read(descriptor, target, room);
        int failure = count < 0 ? errno : 0;
        size_t received = count < 0 ? 0 : (size_t)count;
        buffer_truncate(contents, length + received);
        if (count <= 0 && failure != EINTR)
            return failure;
        total += received;
    }
    return EFBIG;
}

bool read_whole_file(const char *path, size_t limit, struct buffer *contents, struct error *error) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    int failure = descriptor < 0 ? errno : read_to_end(descriptor, limit, contents);
    if (descriptor >= 0)
        close(descriptor);
    if (failure == EFBIG)
        return FAIL(error, "cannot read %s: it is over the limit of %zu MiB", path, limit >> 20);
    return !failure || FAIL(error, "cannot read %s: %s", path, strerror(failure));
}

bool write_fully(int descriptor, const void *data, size_t length) {
    for (size_t done = 0; done < length;) {
        ssize_t count = write(descriptor, (const char *)data + done, length - done);
        if (count >= 0)
            done += (size_t)count;
        else if (errno == EAGAIN)
            poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
        else if (errno != EINTR)
            return false;
    }
    return true;
}

/* Returns an errno, or 0. */
static int write_and_close(int descriptor, const void *data, size_t length) {
    if (descriptor < 0)
        return errno;
    int failure = write_fully(descriptor, data, length) ? 0 : errno;
    if (close(descriptor) != 0 && !failure)
        failure = errno;
    return failure;
}

/* With the last slash. */
static int folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

/* Returns an errno, or 0. */
static int write_and_rename(const char *path, const void *data, size_t length, unsigned mode) {
    char draft[PATH_MAX];
    int descriptor = -1;
    /* Not mkstemp, whose files are private whatever the umask says. */
    for (unsigned attempt = 0; descriptor < 0; attempt++) {
        if (snprintf(draft, sizeof draft, "%.*s.rv32dbg-%d-%u", folder_length(path), path, getpid(),
                     attempt) >= (int)sizeof draft)
            return ENAMETOOLONG;
        descriptor = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (descriptor < 0 && errno != EEXIST)
            return errno;
    }
    int failure = write_and_close(descriptor, data, length);
    if (!failure && rename(draft, path) != 0)
        failure = errno;
    if (failure)
        unlink(draft);
    return failure;
}

static bool is_same_inode(const struct stat *one, const struct stat *other) {
    return one->st_dev == other->st_dev && one->st_ino == other->st_ino;
}

/* The descriptor of stdout or stderr if that is the file, else -1. */
static int standard_stream_of(const struct stat *file) {
    struct stat stream;
    for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fstat(descriptor, &stream) == 0 && is_same_inode(&stream, file))
            return descriptor;
    return -1;
}

int open_for_writing(const char *path) {
    struct stat status;
    int stream = stat(path, &status) == 0 ? standard_stream_of(&status) : -1;
    if (stream >= 0)
        return fcntl(stream, F_DUPFD_CLOEXEC, 0);
    return open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOCTTY, 0666);
}

bool replace_file(const char *path, const void *data, size_t length, unsigned mode,
                  struct error *error) {
    struct stat status;
    char target[PATH_MAX];
    int failure = 0;
    if (stat(path, &status) != 0)
        failure = write_and_rename(path, data, length, mode);
    else if (!S_ISREG(status.st_mode) || standard_stream_of(&status) >= 0)
        failure = write_and_close(open_for_writing(path), data, length);
    else /* a symbolic link stays one */
        failure = realpath(path, target) ? write_and_rename(target, data, length, mode) : errno;
    return !failure || FAIL(error, "cannot write %s: %s", path, strerror(failure));
}

bool can_replace_file(const char *path, struct error *error) {
    struct stat status;
    int failure = 0;
    if (stat(path, &status) == 0) {
        failure = S_ISDIR(status.st_mode) ? EISDIR : 0;
    } else {
        char folder[PATH_MAX];
        snprintf(folder, sizeof folder, "%.*s.", folder_length(path), path);
        failure = access(folder, W_OK) == 0 ? 0 : errno;
    }
    return !failure || FAIL(error, "cannot write %s: %s", path, strerror(failure));
}

bool is_same_file(const char *one, const char *other) {
    struct stat first, second;
    return stat(one, &first) == 0 && stat(other, &second) == 0 && S_ISREG(first.st_mode) &&
           is_same_inode(&first, &second);
}
