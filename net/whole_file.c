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

enum { READ_CHUNK = 64 << 10 };

/* Returns an errno, or 0. */
static int read_to_end(int descriptor, size_t limit, struct buffer *contents) {
    struct stat status;
    if (fstat(descriptor, &status) != 0)
        return errno;
    size_t expected = S_ISREG(status.st_mode) ? (size_t)status.st_size : 0;
    if (expected > limit)
        return EFBIG;
    for (size_t total = 0; total <= limit;) {
        size_t room = expected && total <= expected ? expected + 1 - total : READ_CHUNK;
        size_t length = contents->length;
        uint8_t *target = buffer_extend(contents, room);
        if (!target)
            return ENOMEM;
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

/* Returns an errno, or 0. */
static int write_and_rename(const char *path, const void *data, size_t length, unsigned mode) {
    const char *slash = strrchr(path, '/');
    int folder_length = slash ? (int)(slash + 1 - path) : 0;
    char draft[PATH_MAX];
    int descriptor = -1;
    /* Not mkstemp, whose files are private whatever the umask says. */
    for (unsigned attempt = 0; descriptor < 0; attempt++) {
        if (snprintf(draft, sizeof draft, "%.*s.rv32dbg-%d-%u", folder_length, path, getpid(),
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

/* The descriptor of stdout or stderr if that is the file, which must then not be replaced. */
static int standard_stream_of(const struct stat *file) {
    struct stat stream;
    for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fstat(descriptor, &stream) == 0 && stream.st_dev == file->st_dev &&
            stream.st_ino == file->st_ino)
            return descriptor;
    return -1;
}

/* Returns an errno, or 0. */
static int replace_existing(const char *path, const struct stat *status, const void *data,
                            size_t length, unsigned mode) {
    int stream = standard_stream_of(status);
    if (stream >= 0)
        return write_fully(stream, data, length) ? 0 : errno;
    if (!S_ISREG(status->st_mode))
        return write_and_close(open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY), data, length);
    char target[PATH_MAX]; /* a symbolic link stays one */
    return realpath(path, target) ? write_and_rename(target, data, length, mode) : errno;
}

bool replace_file(const char *path, const void *data, size_t length, unsigned mode,
                  struct error *error) {
    struct stat status;
    int failure = stat(path, &status) == 0 ? replace_existing(path, &status, data, length, mode)
                                           : write_and_rename(path, data, length, mode);
    return !failure || FAIL(error, "cannot write %s: %s", path, strerror(failure));
}

bool is_same_file(const char *one, const char *other) {
    struct stat first, second;
    return stat(one, &first) == 0 && stat(other, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}
