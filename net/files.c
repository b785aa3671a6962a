#include "net/files.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "core/platform/state.h"
#include "net/sandbox.h"

/* A guest that is taken back in time has files open that it closed later. So a file stays open
 * until its slot is needed. */
enum { SLOT_COUNT = 2 * PLATFORM_MAX_DESCRIPTORS };

struct slot {
    int64_t handle; /* 0 in a free slot */
    int descriptor;
    bool closed; /* by the guest */
    uint64_t last_use;
};

struct files {
    struct sandbox sandbox;
    struct slot slots[SLOT_COUNT];
    int64_t last_handle;
    uint64_t uses, created, written;
    bool has_explained;
    struct error refusal;
};

struct files *files_create(const char *const *directories, size_t count, struct error *error) {
    struct files *files = calloc(1, sizeof *files);
    if (!files) {
        error_set(error, "out of memory");
    } else if (!sandbox_init(&files->sandbox, directories, count, error)) {
        files_destroy(files);
        return NULL;
    }
    return files;
}

static void free_slot(struct slot *slot) {
    if (slot->handle)
        close(slot->descriptor);
    *slot = (struct slot){0};
}

void files_reset(struct files *files) {
    for (size_t i = 0; i < SLOT_COUNT; i++)
        free_slot(&files->slots[i]);
    files->created = files->written = 0;
    files->refusal.message[0] = '\0';
}

void files_destroy(struct files *files) {
    if (!files)
        return;
    files_reset(files);
    sandbox_close(&files->sandbox);
    free(files);
}

const char *files_refusal(const struct files *files) {
    return files->refusal.message[0] ? files->refusal.message : NULL;
}

/* Turns SANDBOX_OUTSIDE into the guest's error, and explains the first. */
static int explain(struct files *files, const char *path, int result) {
    if (result != SANDBOX_OUTSIDE)
        return result;
    if (!files->has_explained) {
        char shown[200] = "";
        for (size_t i = 0; path[i] && i + 1 < sizeof shown; i++)
            shown[i] = (char)(isprint((unsigned char)path[i]) ? path[i] : '?');
        fprintf(stderr,
                "rv32dbg: the program was refused the file \"%s\": it can reach only files under a "
                "directory given with --allow-dir\n",
                shown);
        files->has_explained = true;
    }
    return -EACCES;
}

static int64_t or_errno(int64_t result) {
    return result < 0 ? -errno : result;
}

static int check_regular(mode_t mode) {
    return S_ISREG(mode) ? 0 : S_ISDIR(mode) ? -EISDIR : -EACCES;
}

/* The kernel's own files look regular, but may wait, or be this very process. */
static int check_descriptor(int descriptor) {
    struct stat status;
    struct statfs system;
    if (fstat(descriptor, &status) < 0 || fstatfs(descriptor, &system) < 0)
        return -errno;
    if (system.f_type == PROC_SUPER_MAGIC || system.f_type == SYSFS_MAGIC)
        return -EACCES;
    return check_regular(status.st_mode);
}

/* Looks without opening, since merely opening a device or a pipe has effects. */
static int probe(struct files *files, const char *path) {
    int descriptor = sandbox_open(&files->sandbox, path, O_PATH);
    if (descriptor < 0)
        return descriptor;
    int result = check_descriptor(descriptor);
    close(descriptor);
    return result;
}

static int open_regular(struct files *files, const char *path, int flags) {
    int descriptor = sandbox_open(&files->sandbox, path, flags | O_NONBLOCK | O_NOCTTY);
    int result = descriptor < 0 ? 0 : check_descriptor(descriptor);
    if (result == 0)
        return descriptor;
    close(descriptor);
    return result;
}

static bool may_create(struct files *files) {
    return files->created < FILES_MAX_CREATED ||
           FAIL(&files->refusal, "the program has created %d files, which is the limit for one run",
                FILES_MAX_CREATED);
}

/* A free slot, or else the one that is least likely to be missed. */
static struct slot *spare_slot(struct files *files) {
    struct slot *best = &files->slots[0];
    for (struct slot *slot = best; slot < files->slots + SLOT_COUNT; slot++) {
        if (!slot->handle)
            return slot;
        if (slot->closed != best->closed ? slot->closed : slot->last_use < best->last_use)
            best = slot;
    }
    free_slot(best);
    return best;
}

static int open_flags(unsigned flags) {
    int access = !(flags & HOST_OPEN_WRITE) ? O_RDONLY : flags & HOST_OPEN_READ ? O_RDWR : O_WRONLY;
    return access | (flags & HOST_OPEN_CREATE ? O_CREAT : 0) |
           (flags & HOST_OPEN_TRUNCATE && access != O_RDONLY ? O_TRUNC : 0) |
           (flags & HOST_OPEN_EXCLUSIVE && flags & HOST_OPEN_CREATE ? O_EXCL : 0);
}

static int64_t open_file(struct files *files, const struct host_request *request) {
    int result = probe(files, request->path);
    bool creates = result == -ENOENT && (request->flags & HOST_OPEN_CREATE);
    if (creates && !may_create(files))
        return HOST_REFUSED;
    if (result == 0 || creates)
        result = open_regular(files, request->path, open_flags(request->flags));
    if (result < 0)
        return explain(files, request->path, result);
    files->created += creates;
    *spare_slot(files) = (struct slot){
        .handle = ++files->last_handle, .descriptor = result, .last_use = ++files->uses};
    return files->last_handle;
}

static int64_t describe(int descriptor, const struct host_request *request) {
    struct stat status;
    if (fstat(descriptor, &status) < 0)
        return -errno;
    struct host_stat description = {.size = (uint64_t)status.st_size,
                                    .mode = status.st_mode,
                                    .links = (uint32_t)status.st_nlink};
    size_t size = MIN(request->length, sizeof description);
    memcpy(request->target, &description, size);
    return (int64_t)size;
}

static int64_t describe_path(struct files *files, const struct host_request *request) {
    int flags = O_PATH | (request->flags & HOST_STAT_LINK ? O_NOFOLLOW : 0);
    int descriptor = sandbox_open(&files->sandbox, request->path, flags);
    if (descriptor < 0)
        return explain(files, request->path, descriptor);
    int64_t result = describe(descriptor, request);
    close(descriptor);
    return result;
}

/* A hole before the bytes counts as written, since not every file system leaves it out. */
static int64_t write_file(struct files *files, int descriptor, const struct host_request *request) {
    struct stat status;
    if (fstat(descriptor, &status) < 0)
        return -errno;
    uint64_t hole = request->offset - MIN(request->offset, (uint64_t)status.st_size);
    uint64_t left = FILES_MAX_WRITTEN - files->written;
    if (hole > left || request->length > left - hole) {
        error_set(&files->refusal,
                  "the program would write more than %d MiB to files, which is the limit for one "
                  "run",
                  FILES_MAX_WRITTEN >> 20);
        return HOST_REFUSED;
    }
    int64_t count =
        or_errno(pwrite(descriptor, request->source, request->length, (off_t)request->offset));
    if (count > 0)
        files->written += hole + (uint64_t)count;
    return count;
}

static int64_t use_handle(struct files *files, const struct host_request *request) {
    struct slot *slot = files->slots;
    while (slot < files->slots + SLOT_COUNT && slot->handle != request->handle)
        slot++;
    if (slot == files->slots + SLOT_COUNT || !slot->handle)
        return -EBADF;
    slot->closed = request->op == HOST_CLOSE;
    slot->last_use = ++files->uses;
    switch (request->op) {
    case HOST_READ:
        return or_errno(
            pread(slot->descriptor, request->target, request->length, (off_t)request->offset));
    case HOST_WRITE:
        return write_file(files, slot->descriptor, request);
    case HOST_STAT:
        return describe(slot->descriptor, request);
    default:
        return 0;
    }
}

/* A name in a directory, which is a regular file's or nobody's yet. */
struct entry {
    int directory; /* or a negated errno */
    char name[SANDBOX_NAME_SIZE];
};

static void open_entry(struct files *files, const char *path, struct entry *entry) {
    entry->directory =
        explain(files, path, sandbox_open_parent(&files->sandbox, path, entry->name));
    struct stat status;
    if (entry->directory >= 0 &&
        fstatat(entry->directory, entry->name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
        !S_ISREG(status.st_mode)) {
        close(entry->directory);
        entry->directory = check_regular(status.st_mode);
    }
}

static int64_t give_name(struct files *files, const struct entry *from,
                         const struct host_request *request) {
    if (request->op == HOST_LINK && !may_create(files))
        return HOST_REFUSED;
    struct entry to;
    open_entry(files, request->new_path, &to);
    if (to.directory < 0)
        return to.directory;
    int64_t result = or_errno(request->op == HOST_LINK
                                  ? linkat(from->directory, from->name, to.directory, to.name, 0)
                                  : renameat(from->directory, from->name, to.directory, to.name));
    close(to.directory);
    files->created += request->op == HOST_LINK && result == 0;
    return result;
}

static int64_t change_names(struct files *files, const struct host_request *request) {
    struct entry from;
    open_entry(files, request->path, &from);
    if (from.directory < 0)
        return from.directory;
    int64_t result = request->op == HOST_REMOVE ? or_errno(unlinkat(from.directory, from.name, 0))
                                                : give_name(files, &from, request);
    close(from.directory);
    return result;
}

int64_t files_call(struct files *files, const struct host_request *request) {
    switch (request->op) {
    case HOST_OPEN:
        return open_file(files, request);
    case HOST_STAT:
        return request->path ? describe_path(files, request) : use_handle(files, request);
    case HOST_CLOSE:
    case HOST_READ:
    case HOST_WRITE:
        return use_handle(files, request);
    case HOST_REMOVE:
    case HOST_RENAME:
    case HOST_LINK:
        return change_names(files, request);
    default:
        return -ENOSYS;
    }
}

static int read_rest(int descriptor, size_t limit, struct buffer *contents) {
    struct stat status;
    if (fstat(descriptor, &status) < 0)
        return -errno;
    if ((uint64_t)status.st_size > limit)
        return -EFBIG;
    size_t start = contents->length, size = (size_t)status.st_size, done = 0;
    uint8_t *bytes = buffer_extend(contents, size);
    if (!bytes)
        return -ENOMEM;
    int64_t count = 1;
    while (done < size && (count = or_errno(read(descriptor, bytes + done, size - done))) > 0)
        done += (size_t)count;
    buffer_truncate(contents, count < 0 ? start : start + done);
    return (int)MIN(count, 0);
}

bool files_read_whole(struct files *files, const char *path, size_t limit, struct buffer *contents,
                      struct error *error) {
    int result = probe(files, path);
    int descriptor = result < 0 ? result : open_regular(files, path, O_RDONLY);
    result = descriptor < 0 ? descriptor : read_rest(descriptor, limit, contents);
    if (descriptor >= 0)
        close(descriptor);
    if (result == SANDBOX_OUTSIDE)
        return FAIL(error, "cannot read %s: it is not under a directory given with --allow-dir",
                    path);
    if (result == -EFBIG)
        return FAIL(error, "cannot read %s: it is larger than the limit of %zu bytes", path, limit);
    return result == 0 || FAIL(error, "cannot read %s: %s", path, strerror(-result));
}
