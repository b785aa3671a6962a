#include "net/cli/private_folder.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define PLAIN "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"

bool private_folder_open(struct private_folder *folder, struct error *error) {
    static const char name[] = "/rv32dbg-XXXXXX";
    const char *parent = getenv("TMPDIR");
    if (!parent || *parent != '/' || parent[strspn(parent, PLAIN "/.")] ||
        strlen(parent) + sizeof name > sizeof folder->path)
        parent = "/tmp";
    snprintf(folder->path, sizeof folder->path, "%s%s", parent, name);
    if (!mkdtemp(folder->path)) {
        *folder->path = 0;
        return FAIL(error, "cannot make a folder for GDB's socket in %s: %s; set TMPDIR to another",
                    parent, strerror(errno));
    }
    snprintf(folder->socket, sizeof folder->socket, "%s/gdb", folder->path);
    return true;
}

bool private_folder_link(struct private_folder *folder, const char *program, const char *source,
                         struct error *error) {
    const char *slash = strrchr(source, '/'), *name = slash ? slash + 1 : source;
    size_t length = strspn(name, PLAIN);
    if (length == 0 || length > PRIVATE_NAME_LIMIT || (name[length] && name[length] != '.')) {
        name = "program";
        length = strlen(name);
    }
    snprintf(folder->link, sizeof folder->link, "%s/%.*s.elf", folder->path, (int)length, name);
    return symlink(program, folder->link) == 0 ||
           FAIL(error, "cannot make the link %s: %s; set TMPDIR to another folder", folder->link,
                strerror(errno));
}

void private_folder_remove_if_empty(struct private_folder *folder) {
    if (*folder->path && rmdir(folder->path) == 0)
        *folder->path = 0;
}

void private_folder_close(struct private_folder *folder) {
    if (*folder->link)
        unlink(folder->link);
    private_folder_remove_if_empty(folder);
}
