/* The ecalls of newlib's libgloss: Linux's numbers, with newlib's own flags, errors and layouts. */
#include <errno.h>

#include "core/platform/conventions.h"
#include "core/platform/descriptors.h"
#include "core/platform/heap.h"

struct guest_time {
    uint64_t seconds;
    uint32_t fraction, padding;
};

struct guest_stat {
    uint64_t device, inode;
    uint32_t mode, links, user, group;
    uint64_t special_device, padding, size;
    uint32_t block_size, more_padding;
    uint64_t blocks;
    struct guest_time accessed, modified, changed;
    uint32_t reserved[2];
};

_Static_assert(sizeof(struct guest_stat) == 128, "libgloss's struct kernel_stat");

static void answer(struct call *call, int64_t result) {
    call_return(call, result < 0 ? -(int64_t)guest_errno(result) : result);
}

unsigned newlib_open_mode(uint32_t flags) {
    static const unsigned access[] = {HOST_OPEN_READ, HOST_OPEN_WRITE, MODE_PLUS, 0};
    static const struct {
        uint32_t flag;
        unsigned mode;
    } options[] = {{0x8, OPEN_APPEND},
                   {0x200, HOST_OPEN_CREATE},
                   {0x400, HOST_OPEN_TRUNCATE},
                   {0x800, HOST_OPEN_EXCLUSIVE}};
    unsigned mode = access[flags & 3];
    for (size_t i = 0; mode && i < COUNT(options); i++)
        if (flags & options[i].flag)
            mode |= options[i].mode;
    return mode;
}

/* A guest cannot open a directory, so a path is absolute or starts from the working one. */
static bool can_resolve(struct call *call, uint32_t directory, uint32_t path) {
    if (is_working_directory(directory))
        return true;
    char first;
    call_load(call, path, &first, 1);
    return first == '/';
}

static int64_t open_path(struct call *call, uint32_t path, uint32_t flags) {
    unsigned mode = newlib_open_mode(flags);
    return mode ? descriptor_open(call, path, mode) : -EINVAL;
}

static void sys_open(struct call *call) {
    answer(call, open_path(call, call->arg[0], call->arg[1]));
}

static void sys_openat(struct call *call) {
    const uint32_t *arg = call->arg;
    answer(call, can_resolve(call, arg[0], arg[1]) ? open_path(call, arg[1], arg[2]) : -EBADF);
}

static void sys_close(struct call *call) {
    answer(call, descriptor_close(call, call->arg[0]));
}

static void sys_lseek(struct call *call) {
    answer(call, descriptor_seek(call, call->arg[0], (int32_t)call->arg[1], call->arg[2]));
}

static void sys_read(struct call *call) {
    answer(call, descriptor_read(call, call->arg[0], call->arg[1], call->arg[2]));
}

static void sys_write(struct call *call) {
    answer(call, descriptor_write(call, call->arg[0], call->arg[1], call->arg[2]));
}

/* Owners and times are left zero, so that runs repeat. */
static int64_t store_stat(struct call *call, uint32_t buffer, const struct host_stat *stat) {
    struct guest_stat guest = {.mode = stat->mode,
                               .links = stat->links,
                               .size = stat->size,
                               .block_size = 4096,
                               .blocks = (stat->size + 511) / 512};
    call_store(call, buffer, &guest, sizeof guest);
    return 0;
}

static void sys_fstat(struct call *call) {
    struct host_stat stat;
    call_admit(call, call->arg[1], sizeof(struct guest_stat), ACCESS_WRITE);
    int64_t result = descriptor_stat(call, call->arg[0], &stat);
    answer(call, result < 0 ? result : store_stat(call, call->arg[1], &stat));
}

static int64_t stat_path(struct call *call, uint32_t path, uint32_t buffer, unsigned flags) {
    struct host_stat stat;
    call_admit(call, buffer, sizeof(struct guest_stat), ACCESS_WRITE);
    int64_t result = path_stat(call, path, flags, &stat);
    return result < 0 ? result : store_stat(call, buffer, &stat);
}

static void sys_stat(struct call *call) {
    answer(call, stat_path(call, call->arg[0], call->arg[1], 0));
}

static void sys_lstat(struct call *call) {
    answer(call, stat_path(call, call->arg[0], call->arg[1], HOST_STAT_LINK));
}

static void sys_fstatat(struct call *call) {
    enum { NO_FOLLOW = 0x2 | 0x100 }; /* newlib's and Linux's */
    const uint32_t *arg = call->arg;
    unsigned flags = arg[3] & NO_FOLLOW ? HOST_STAT_LINK : 0;
    answer(call,
           can_resolve(call, arg[0], arg[1]) ? stat_path(call, arg[1], arg[2], flags) : -EBADF);
}

/* By the owner's permission bits. */
static int64_t access_path(struct call *call, uint32_t path, uint32_t wanted) {
    if (wanted > 7)
        return -EINVAL;
    struct host_stat stat;
    int64_t result = path_stat(call, path, 0, &stat);
    return result == 0 && (wanted & ~(stat.mode >> 6)) ? -EACCES : result;
}

static void sys_access(struct call *call) {
    answer(call, access_path(call, call->arg[0], call->arg[1]));
}

static void sys_faccessat(struct call *call) {
    const uint32_t *arg = call->arg;
    answer(call, can_resolve(call, arg[0], arg[1]) ? access_path(call, arg[1], arg[2]) : -EBADF);
}

static void sys_link(struct call *call) {
    answer(call, path_give_name(call, HOST_LINK, call->arg[0], call->arg[1]));
}

static void sys_unlink(struct call *call) {
    answer(call, path_remove(call, call->arg[0]));
}

/* The answer is the break, moved or not. */
static void sys_brk(struct call *call) {
    heap_set_end(call->platform, call->arg[0]);
    call_return(call, call->state->heap_end);
}

static struct guest_time time_now(const struct call *call, uint32_t per_microsecond) {
    uint64_t now = call_microseconds(call);
    return (struct guest_time){.seconds = now / 1000000,
                               .fraction = (uint32_t)(now % 1000000) * per_microsecond};
}

static void sys_clock_gettime64(struct call *call) {
    struct guest_time time = time_now(call, 1000);
    call_put(call, call->arg[1], &time, sizeof time);
    answer(call, 0);
}

/* newlib's struct timeval has 64-bit seconds. Its padding is left alone. */
static void sys_gettimeofday(struct call *call) {
    struct guest_time time = time_now(call, 1);
    if (call->arg[0])
        call_put(call, call->arg[0], &time, offsetof(struct guest_time, padding));
    answer(call, 0);
}

const struct call_row newlib_calls[] = {
    {64, 3, sys_write, "write"},
    {63, 3, sys_read, "read"},
    {48, 3, sys_faccessat, "faccessat"},
    {56, 3, sys_openat, "openat"},
    {57, 1, sys_close, "close"},
    {62, 3, sys_lseek, "lseek"},
    {79, 4, sys_fstatat, "fstatat"},
    {80, 2, sys_fstat, "fstat"},
    {93, 1, exit_with_status, "exit"},
    {94, 1, exit_with_status, "exit_group"},
    {169, 1, sys_gettimeofday, "gettimeofday"},
    {214, 1, sys_brk, "brk"},
    {403, 2, sys_clock_gettime64, "clock_gettime64"},
    {1024, 2, sys_open, "open"},
    {1025, 2, sys_link, "link"},
    {1026, 1, sys_unlink, "unlink"},
    {1033, 2, sys_access, "access"},
    {1038, 2, sys_stat, "stat"},
    {1039, 2, sys_lstat, "lstat"},
    {0},
};
