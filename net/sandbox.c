#include "net/sandbox.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/openat2.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { NEW_FILE_MODE = 0666 };

/* Adds the names in `path` to an absolute one, in which the root is the empty string. */
static bool append_names(char absolute[PATH_MAX], const char *path) {
    size_t end = strlen(absolute);
    for (path += strspn(path, "/"); *path; path += strspn(path, "/")) {
        size_t length = strcspn(path, "/");
        if (length == 2 && path[0] == '.' && path[1] == '.') {
            while (end > 0 && absolute[--end] != '/')
                continue;
        } else if (length != 1 || path[0] != '.') {
            if (end + 1 + length >= PATH_MAX)
                return false;
            absolute[end++] = '/';
            memcpy(absolute + end, path, length);
            end += length;
        }
        path += length;
    }
    absolute[end] = '\0';
    return true;
}

/* Resolves `.` and `..` in the text alone. That only picks the root: the kernel does the confining.
 */
static bool make_absolute(const struct sandbox *sandbox, const char *path,
                          char absolute[PATH_MAX]) {
    absolute[0] = '\0';
    return (path[0] == '/' || append_names(absolute, sandbox->working_directory)) &&
           append_names(absolute, path);
}

static bool add_root(struct sandbox *sandbox, const char *directory) {
    struct sandbox_root *root = &sandbox->roots[sandbox->root_count];
    root->descriptor = open(directory, O_PATH | O_DIRECTORY | O_CLOEXEC);
    if (root->descriptor < 0)
        return false;
    sandbox->root_count++;
    char resolved[PATH_MAX], absolute[PATH_MAX];
    if (!realpath(directory, resolved))
        return false;
    const char *const spellings[] = {directory, resolved};
    for (size_t i = 0; i < COUNT(spellings); i++) {
        errno = ENAMETOOLONG;
        root->names[i] = make_absolute(sandbox, spellings[i], absolute) ? strdup(absolute) : NULL;
        if (!root->names[i])
            return false;
    }
    return true;
}

bool sandbox_init(struct sandbox *sandbox, const char *const *directories, size_t count,
                  struct error *error) {
    *sandbox = (struct sandbox){0};
    if (count == 0)
        return true;
    sandbox->working_directory = getcwd(NULL, 0);
    if (!sandbox->working_directory)
        return FAIL(error, "--allow-dir needs the working directory: %s", strerror(errno));
    sandbox->roots = calloc(count, sizeof *sandbox->roots);
    if (!sandbox->roots)
        return FAIL(error, "out of memory");
    for (size_t i = 0; i < count; i++)
        if (!add_root(sandbox, directories[i]))
            return FAIL(error, "--allow-dir %s: %s; name a directory that exists", directories[i],
                        strerror(errno));
    return true;
}

void sandbox_close(struct sandbox *sandbox) {
    for (size_t i = 0; i < sandbox->root_count; i++) {
        close(sandbox->roots[i].descriptor);
        free(sandbox->roots[i].names[0]);
        free(sandbox->roots[i].names[1]);
    }
    free(sandbox->roots);
    free(sandbox->working_directory);
    *sandbox = (struct sandbox){0};
}

static int open_one_name(int directory, const char *name, int flags) {
    struct stat status;
    bool wants_link = (flags & O_PATH) && (flags & O_NOFOLLOW);
    if (!wants_link && fstatat(directory, name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
        S_ISLNK(status.st_mode))
        return SANDBOX_OUTSIDE;
    int descriptor = openat(directory, name, flags | O_NOFOLLOW, NEW_FILE_MODE);
    return descriptor < 0 ? -errno : descriptor;
}

/* For kernels and containers without openat2. `path` has no `..` in it. */
static int walk(int root, const char *path, int flags) {
    char names[PATH_MAX];
    memcpy(names, path, strlen(path) + 1);
    int directory = root;
    for (char *rest = names; rest && directory >= 0;) {
        const char *name = strsep(&rest, "/");
        int next = open_one_name(directory, name, rest ? O_PATH | O_DIRECTORY | O_CLOEXEC : flags);
        if (directory != root)
            close(directory);
        directory = next;
    }
    return directory;
}

static int open_beneath(const struct sandbox *sandbox, int root, const char *path, int flags) {
    if (sandbox->walks)
        return walk(root, path, flags);
    struct open_how how = {.flags = (unsigned)flags,
                           .mode = flags & O_CREAT ? NEW_FILE_MODE : 0,
                           .resolve = RESOLVE_BENEATH | RESOLVE_NO_MAGICLINKS};
    int descriptor = (int)syscall(SYS_openat2, root, path, &how, sizeof how);
    if (descriptor >= 0)
        return descriptor;
    if (errno == ENOSYS || errno == EPERM || errno == EAGAIN)
        return walk(root, path, flags);
    return errno == EXDEV ? SANDBOX_OUTSIDE : -errno;
}

/* What is left of an absolute path below a directory, or NULL if it is not there. */
static const char *below(const char *directory, const char *path) {
    size_t length = strlen(directory);
    if (strncmp(path, directory, length) != 0 || (path[length] && path[length] != '/'))
        return NULL;
    return path[length] ? path + length + 1 : ".";
}

static int open_absolute(const struct sandbox *sandbox, const char *path, int flags) {
    for (size_t i = 0; i < sandbox->root_count; i++) {
        const struct sandbox_root *root = &sandbox->roots[i];
        const char *rest = below(root->names[1], path);
        if (!rest)
            rest = below(root->names[0], path);
        int result = rest ? open_beneath(sandbox, root->descriptor, rest, flags | O_CLOEXEC)
                          : SANDBOX_OUTSIDE;
        if (result != SANDBOX_OUTSIDE)
            return result;
    }
    return SANDBOX_OUTSIDE;
}

static int resolve(const struct sandbox *sandbox, const char *path, char absolute[PATH_MAX]) {
    if (!*path)
        return -ENOENT;
    if (sandbox->root_count == 0)
        return SANDBOX_OUTSIDE;
    return make_absolute(sandbox, path, absolute) ? 0 : -ENAMETOOLONG;
}

int sandbox_open(const struct sandbox *sandbox, const char *path, int flags) {
    char absolute[PATH_MAX];
    int result = resolve(sandbox, path, absolute);
    return result < 0 ? result : open_absolute(sandbox, absolute, flags);
}

int sandbox_open_parent(const struct sandbox *sandbox, const char *path,
                        char name[SANDBOX_NAME_SIZE]) {
    char absolute[PATH_MAX];
    int result = resolve(sandbox, path, absolute);
    if (result < 0)
        return result;
    char *slash = strrchr(absolute, '/');
    if (!slash)
        return SANDBOX_OUTSIDE;
    size_t size = strlen(slash + 1) + 1;
    if (size > SANDBOX_NAME_SIZE)
        return -ENAMETOOLONG;
    memcpy(name, slash + 1, size);
    *slash = '\0';
    return open_absolute(sandbox, absolute, O_PATH | O_DIRECTORY);
}
