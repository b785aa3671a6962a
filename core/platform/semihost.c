/* Semihosting: Arm's operations behind RISC-V's three-instruction trap. */
#include <errno.h>
#include <stdio.h>

#include "core/platform/conventions.h"
#include "core/platform/descriptors.h"
#include "core/platform/heap.h"
#include "core/platform/input.h"

enum { TRAP_BEFORE = 0x01f01013, TRAP_EBREAK = 0x00100073, TRAP_AFTER = 0x40705013 };
enum { APPLICATION_EXIT = 0x20026 };

/* picolibc's clock() takes ticks for microseconds, whatever TICKFREQ says. */
enum { TICKS_PER_SECOND = 1000000 };

static uint32_t parameter(const struct call *call) {
    return read_x(call->hart, REG_A1);
}

/* Replaces the arguments with the first fields of the parameter block. */
static const uint32_t *fields(struct call *call, uint32_t count) {
    call_load(call, parameter(call), call->arg, 4 * count);
    return call->arg;
}

static void note_error(struct call *call, int64_t result) {
    if (result < 0)
        call->state->last_error = (uint16_t)guest_errno(result);
}

static void answer(struct call *call, int64_t result) {
    note_error(call, result);
    call_return(call, MAX(result, -1));
}

static int64_t open_name(struct call *call, uint32_t path, uint32_t mode) {
    static const unsigned modes[] = {MODE_READ, MODE_WRITE, MODE_APPEND};
    uint32_t letter = mode / 4; /* r, w or a; each plain, with b, with + and with both */
    const char *name = call_string(call, path, CALL_MAX_PATH);
    if (!name)
        return -ENAMETOOLONG;
    if (letter >= COUNT(modes))
        return -EINVAL;
    if (strcmp(name, ":tt") == 0)
        return descriptor_open_console(call, letter);
    if (strcmp(name, ":semihosting-features") == 0)
        return mode <= 1 ? descriptor_open_features(call) : -EACCES;
    return descriptor_open(call, path, modes[letter] | (mode & 2 ? MODE_PLUS : 0U));
}

static void sys_open(struct call *call) {
    const uint32_t *field = fields(call, 2);
    answer(call, open_name(call, field[0], field[1]));
}

static void sys_close(struct call *call) {
    answer(call, descriptor_close(call, fields(call, 1)[0]));
}

static void sys_writec(struct call *call) {
    uint8_t byte;
    call_load(call, parameter(call), &byte, 1);
    call_print(call, &byte, 1);
}

static void sys_write0(struct call *call) {
    print_string_at(call, parameter(call));
}

/* Answers with the number of bytes that were not transferred. */
static void transfer(struct call *call,
                     int64_t (*move)(struct call *, uint32_t, uint32_t, uint32_t)) {
    const uint32_t *field = fields(call, 3);
    int64_t count = move(call, field[0], field[1], field[2]);
    note_error(call, count);
    call_return(call, field[2] - MAX(count, 0));
}

static void sys_write(struct call *call) {
    transfer(call, descriptor_write);
}

static void sys_read(struct call *call) {
    transfer(call, descriptor_read);
}

/* picolibc cuts the result to 8 bits, so a loop that waits for EOF would never end. */
static void sys_readc(struct call *call) {
    enum { MAX_READS_PAST_END = 1000 };
    int byte = input_read_byte(call);
    uint16_t *misses = &call->state->reads_past_end;
    *misses = byte < 0 ? *misses + 1 : 0;
    if (*misses > MAX_READS_PAST_END)
        call_fail(call, "the program keeps reading characters, but the input has ended. picolibc's "
                        "getchar gives 255 for that instead of EOF: test for it, or use read");
    call_return(call, byte);
}

static void sys_iserror(struct call *call) {
    call_return(call, (int32_t)fields(call, 1)[0] < 0);
}

static void sys_istty(struct call *call) {
    const struct descriptor *descriptor = descriptor_find(call, fields(call, 1)[0]);
    answer(call, descriptor ? descriptor->kind == DESCRIPTOR_CONSOLE : -EBADF);
}

static void sys_seek(struct call *call) {
    const uint32_t *field = fields(call, 2);
    int64_t position = descriptor_seek(call, field[0], (int32_t)field[1], 0);
    answer(call, MIN(position, 0));
}

static void sys_flen(struct call *call) {
    struct host_stat stat;
    int64_t result = descriptor_stat(call, fields(call, 1)[0], &stat);
    if (result == 0)
        result = stat.size > INT32_MAX ? -EOVERFLOW : (int64_t)stat.size;
    answer(call, result);
}

static void sys_tmpnam(struct call *call) {
    const uint32_t *field = fields(call, 3);
    char name[24];
    uint32_t size = (uint32_t)snprintf(name, sizeof name, "rv32dbg-%03u.tmp", field[1]) + 1;
    bool fits = field[1] <= UINT8_MAX && size <= field[2];
    if (fits)
        call_put(call, field[0], name, size);
    answer(call, fits ? 0 : -EINVAL);
}

static void sys_remove(struct call *call) {
    answer(call, path_remove(call, fields(call, 1)[0]));
}

static void sys_rename(struct call *call) {
    const uint32_t *field = fields(call, 3);
    answer(call, path_give_name(call, HOST_RENAME, field[0], field[2]));
}

static void sys_clock(struct call *call) {
    call_return(call, (int64_t)(call_microseconds(call) / (TICKS_PER_SECOND / 100)));
}

static void sys_time(struct call *call) {
    call_return(call, (int64_t)(call_microseconds(call) / TICKS_PER_SECOND));
}

/* A guest never runs host commands. */
static void sys_system(struct call *call) {
    answer(call, -ENOSYS);
}

static void sys_errno(struct call *call) {
    call_return(call, call->state->last_error);
}

/* Without the program's name: picolibc supplies its own, and makes each word an argument. */
static void sys_get_cmdline(struct call *call) {
    const struct platform_setup *setup = &call->platform->setup;
    const uint32_t *field = fields(call, 2);
    uint32_t length = 0;
    for (int i = 1; i < setup->argc; i++)
        length += (uint32_t)strlen(setup->argv[i]) + (i > 1);
    if (length >= field[1]) {
        answer(call, -E2BIG);
        return;
    }
    call_admit(call, field[0], length + 1, ACCESS_WRITE);
    call_put(call, parameter(call) + 4, &length, sizeof length);
    uint32_t next = field[0];
    for (int i = 1; i < setup->argc; i++) {
        uint32_t size = (uint32_t)strlen(setup->argv[i]);
        if (i > 1)
            call_store(call, next++, " ", 1);
        call_store(call, next, setup->argv[i], size);
        next += size;
    }
    call_store(call, next, "", 1);
    answer(call, 0);
}

/* The specification passes a pointer to a pointer to the block; picolibc the zeroed block. */
static void sys_heapinfo(struct call *call) {
    uint32_t pointer = fields(call, 1)[0];
    uint32_t limit = heap_limit(call->platform), stack_top = call->platform->setup.stack_top;
    uint32_t stack_limit = limit <= stack_top ? limit : stack_top - MIN(stack_top, HEAP_STACK_ROOM);
    const uint32_t block[] = {call->state->heap_end, limit, stack_top, stack_limit};
    call_put(call, pointer ? pointer : parameter(call), block, sizeof block);
    answer(call, 0);
}

static void sys_exit(struct call *call) {
    call_exit(call, parameter(call) != APPLICATION_EXIT);
}

static void sys_exit_extended(struct call *call) {
    const uint32_t *field = fields(call, 2);
    call_exit(call, field[0] == APPLICATION_EXIT ? field[1] : 1);
}

static void sys_elapsed(struct call *call) {
    uint64_t ticks = call_microseconds(call);
    call_put(call, parameter(call), &ticks, sizeof ticks);
    answer(call, 0);
}

static void sys_tickfreq(struct call *call) {
    call_return(call, TICKS_PER_SECOND);
}

const struct call_row semihosting_calls[] = {
    {0x01, 1, sys_open, "SYS_OPEN"},
    {0x02, 1, sys_close, "SYS_CLOSE"},
    {0x03, 1, sys_writec, "SYS_WRITEC"},
    {0x04, 1, sys_write0, "SYS_WRITE0"},
    {0x05, 1, sys_write, "SYS_WRITE"},
    {0x06, 1, sys_read, "SYS_READ"},
    {0x07, 0, sys_readc, "SYS_READC"},
    {0x08, 1, sys_iserror, "SYS_ISERROR"},
    {0x09, 1, sys_istty, "SYS_ISTTY"},
    {0x0a, 1, sys_seek, "SYS_SEEK"},
    {0x0c, 1, sys_flen, "SYS_FLEN"},
    {0x0d, 1, sys_tmpnam, "SYS_TMPNAM"},
    {0x0e, 1, sys_remove, "SYS_REMOVE"},
    {0x0f, 1, sys_rename, "SYS_RENAME"},
    {0x10, 0, sys_clock, "SYS_CLOCK"},
    {0x11, 0, sys_time, "SYS_TIME"},
    {0x12, 0, sys_system, "SYS_SYSTEM"},
    {0x13, 0, sys_errno, "SYS_ERRNO"},
    {0x15, 1, sys_get_cmdline, "SYS_GET_CMDLINE"},
    {0x16, 1, sys_heapinfo, "SYS_HEAPINFO"},
    {0x18, 1, sys_exit, "SYS_EXIT"},
    {0x20, 1, sys_exit_extended, "SYS_EXIT_EXTENDED"},
    {0x30, 1, sys_elapsed, "SYS_ELAPSED"},
    {0x31, 0, sys_tickfreq, "SYS_TICKFREQ"},
    {0},
};

bool platform_is_semihosting_call(const struct hart *hart) {
    uint32_t pc = read_pc(hart);
    return read_word(hart, pc) == TRAP_EBREAK && read_word(hart, pc - 4) == TRAP_BEFORE &&
           read_word(hart, pc + 4) == TRAP_AFTER;
}
