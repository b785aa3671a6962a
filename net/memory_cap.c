#include "net/memory_cap.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "net/whole_file.h"

/* Kept back for the code cache, page tables, buffers and the program itself: a quarter of a small
 * cap, and no more than this of a large one. */
enum { MAX_OVERHEAD = 256 << 20, MEBIBYTE = 1 << 20, MAX_FILE_SIZE = 1 << 20 };

static bool read_text(const char *folder, const char *name, struct buffer *text) {
    char path[PATH_MAX];
    struct error ignored;
    buffer_clear(text);
    return snprintf(path, sizeof path, "%s/%s", folder, name) < (int)sizeof path &&
           read_whole_file(path, MAX_FILE_SIZE, text, &ignored);
}

/* A group is bound by the caps of its ancestors too. libuv's uv_get_constrained_memory looks at
 * neither those nor, before 1.45, at version 2. */
static uint64_t lowest_cap(const char *root, const char *mount, const char *group,
                           const char *name) {
    char folder[PATH_MAX];
    size_t top = strlen(root) + strlen(mount);
    snprintf(folder, sizeof folder, "%s%s%s", root, mount, strcmp(group, "/") != 0 ? group : "");
    uint64_t cap = UINT64_MAX;
    struct buffer text = {0};
    while (strlen(folder) >= top) {
        uint64_t value =
            read_text(folder, name, &text) ? strtoull(buffer_text(&text), NULL, 10) : 0;
        if (value > 0) /* "max" reads as 0 */
            cap = MIN(cap, value);
        *strrchr(folder, '/') = '\0';
    }
    buffer_free(&text);
    return cap;
}

uint64_t memory_cap_find(const char *root) {
    static const struct {
        const char *marker, *mount, *file;
    } versions[] = {
        {":memory:", "/sys/fs/cgroup/memory", "memory.limit_in_bytes"},
        {"0::", "/sys/fs/cgroup", "memory.max"},
    };
    uint64_t cap = UINT64_MAX;
    struct buffer groups = {0};
    bool found = read_text(root, "proc/self/cgroup", &groups);
    for (size_t i = 0; found && i < COUNT(versions); i++) {
        char *group = strstr((char *)groups.data, versions[i].marker);
        if (group) {
            group += strlen(versions[i].marker);
            group[strcspn(group, "\n")] = '\0';
            cap = lowest_cap(root, versions[i].mount, group, versions[i].file);
            break;
        }
    }
    buffer_free(&groups);
    return cap;
}

static uint64_t whole_mebibytes(uint64_t size) {
    return MAX(size / MEBIBYTE, 1) * MEBIBYTE;
}

bool memory_cap_fit(uint64_t cap, const struct machine_options *defaults,
                    struct machine_options *options) {
    uint64_t overhead = MIN(cap / 4, MAX_OVERHEAD);
    uint64_t room = cap - overhead;
    if (overhead < MAX_OVERHEAD)
        options->engine.code_cache_size = whole_mebibytes(overhead / 4);
    if (options->history_limit == defaults->history_limit)
        options->history_limit = MIN(options->history_limit, whole_mebibytes(room / 4));
    room -= MIN(room, options->history_limit);
    if (options->memory_limit == defaults->memory_limit)
        options->memory_limit = MIN(options->memory_limit, whole_mebibytes(room));
    return MIN(options->memory_limit, HART_MEMORY_SIZE) <= room;
}
