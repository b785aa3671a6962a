#include "tests/unit/support/fake_platform.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { LARGEST_FILE = 1 << 16, LARGEST_WRITE = 1 << 17 };

static void require(struct fake_platform *fake, bool holds, const char *rule) {
    if (!holds && !fake->violation)
        fake->violation = rule;
}

static bool admit(void *context, struct access access) {
    struct fake_platform *fake = context;
    require(fake, !fake->has_had_effect, "admission is asked before any effect");
    require(fake, access.size && (uint64_t)access.address + access.size <= HART_MEMORY_SIZE,
            "an admitted range is not empty and does not wrap");
    if (++fake->questions == fake->refuse_at ||
        (access.kind == ACCESS_WRITE && access.size > LARGEST_WRITE))
        return false;
    return ARRAY_PUSH(&fake->admitted, access);
}

static bool is_admitted(const struct fake_platform *fake, uint64_t address, uint64_t length,
                        unsigned kind) {
    for (size_t i = 0; i < fake->admitted.count; i++) {
        struct access range = fake->admitted.items[i];
        if (range.kind == kind && address >= range.address &&
            address + length <= (uint64_t)range.address + range.size)
            return true;
    }
    return false;
}

static void before_write(void *context, uint32_t address, uint32_t length) {
    struct fake_platform *fake = context;
    require(fake, is_admitted(fake, address, length, ACCESS_WRITE), "a write was admitted");
    fake->has_had_effect = true;
    for (uint32_t i = 0; i < FAKE_DATA_SIZE; i++)
        fake->announced[i] |= FAKE_DATA + i - address < length;
}

static int64_t read_console(struct fake_platform *fake, const struct host_request *request) {
    bool polls = request->flags & HOST_READ_POLL, wants_line = request->flags & HOST_READ_LINE;
    require(fake, polls || fake->requests == 1, "a request that can block comes first");
    fake->polls += polls;
    fake->waits += !polls;
    size_t count = strnlen(fake->input, request->length);
    const char *newline = wants_line ? memchr(fake->input, '\n', count) : NULL;
    bool enough = wants_line ? newline || count == request->length : count > 0;
    if (!enough && !fake->input_ends && !polls)
        return HOST_WOULD_BLOCK;
    if (newline)
        count = (size_t)(newline + 1 - fake->input);
    memcpy(request->target, fake->input, count);
    fake->input += count;
    return (int64_t)count;
}

static int64_t write_file(struct buffer *file, const struct host_request *request) {
    size_t end = request->offset + request->length;
    if (end > LARGEST_FILE)
        return -ENOSPC;
    while (file->length < end)
        buffer_append_byte(file, 0);
    memcpy(file->data + request->offset, request->source, request->length);
    return (int64_t)request->length;
}

static int64_t use_file(struct fake_platform *fake, const struct host_request *request) {
    if (request->path && !isalpha((unsigned char)request->path[0]))
        return -ELOOP;
    size_t start = MIN(request->offset, fake->file.length);
    size_t count = MIN(request->length, fake->file.length - start);
    struct host_stat stat = {.size = fake->file.length, .mode = S_IFREG | 0644, .links = 1};
    switch (request->op) {
    case HOST_OPEN:
        fake->open_flags = request->flags;
        if (request->flags & HOST_OPEN_TRUNCATE)
            buffer_clear(&fake->file);
        return 1;
    case HOST_READ:
        memcpy(request->target, buffer_text(&fake->file) + start, count);
        return (int64_t)count;
    case HOST_WRITE:
        return write_file(&fake->file, request);
    case HOST_STAT:
        memcpy(request->target, &stat, sizeof stat);
        return sizeof stat;
    default:
        return 0;
    }
}

static void require_admitted_source(struct fake_platform *fake, const void *bytes, size_t length) {
    uintptr_t address = (uintptr_t)bytes - (uintptr_t)fake->hart->memory;
    if (address < HART_MEMORY_SIZE)
        require(fake, is_admitted(fake, address, length, ACCESS_READ), "a read was admitted");
}

static int64_t call_host(void *context, const struct host_request *request) {
    struct fake_platform *fake = context;
    fake->requests++;
    require_admitted_source(fake, request->source, request->length);
    if (request->path)
        require_admitted_source(fake, request->path, strlen(request->path) + 1);
    if (++fake->questions == fake->refuse_at)
        return HOST_REFUSED;
    int64_t result = (int64_t)request->length;
    if (request->op == HOST_CONSOLE_WRITE)
        buffer_append(request->handle == 1 ? &fake->output : &fake->errors, request->source,
                      MIN(request->length, LARGEST_WRITE));
    else if (request->op == HOST_CONSOLE_READ)
        result = read_console(fake, request);
    else
        result = use_file(fake, request);
    fake->has_had_effect |= result != HOST_WOULD_BLOCK && request->op != HOST_STAT;
    return result;
}

struct fake_platform *fake_platform_create(void) {
    static const char *const argv[] = {"program", "one", "two"};
    struct fake_platform *fake = calloc(1, sizeof *fake);
    struct hart *hart = hart_create(EXT_DEFAULT, false);
    if (!fake || !hart)
        abort();
    fake->hart = hart;
    fake->input = "";
    fake->platform = (struct platform){.hart = hart,
                                       .port = {fake, admit, before_write, call_host},
                                       .setup = {.virt_devices = true,
                                                 .has_tohost = true,
                                                 .has_fromhost = true,
                                                 .tohost = FAKE_TOHOST,
                                                 .fromhost = FAKE_FROMHOST,
                                                 .image_end = FAKE_DATA + FAKE_DATA_SIZE / 2,
                                                 .stack_top = 0x80000000,
                                                 .argc = COUNT(argv),
                                                 .argv = argv}};
    platform_reset(&fake->platform);
    write_pc(hart, FAKE_CODE);
    return fake;
}

void fake_platform_destroy(struct fake_platform *fake) {
    hart_destroy(fake->hart);
    buffer_free(&fake->output);
    buffer_free(&fake->errors);
    buffer_free(&fake->file);
    free(fake->admitted.items);
    free(fake);
}

static enum service enter(struct platform *platform, enum fake_entry entry, uint32_t address,
                          unsigned size, uint64_t *value) {
    switch (entry) {
    case FAKE_ECALL:
        return platform_ecall(platform);
    case FAKE_SEMIHOST:
        return platform_semihost(platform);
    case FAKE_LOAD:
        return platform_device_read(platform, address, size, value);
    default:
        return platform_device_write(platform, address, size, *value);
    }
}

enum service fake_platform_serve(struct fake_platform *fake, enum fake_entry entry,
                                 uint32_t address, unsigned size, uint64_t *value) {
    const uint8_t *data = &fake->hart->memory[FAKE_DATA];
    struct platform_state state = fake->platform.state;
    struct hart_snapshot registers;
    hart_save(fake->hart, &registers);
    fake->questions = fake->requests = 0;
    fake->has_had_effect = false;
    fake->admitted.count = 0;
    memcpy(fake->expected, data, sizeof fake->expected);
    memset(fake->announced, 0, sizeof fake->announced);

    enum service outcome = enter(&fake->platform, entry, address, size, value);

    for (size_t i = 0; i < FAKE_DATA_SIZE; i++)
        require(fake, data[i] == fake->expected[i] || (fake->announced[i] && !outcome),
                "memory changes only where announced, and only if the service is done");
    require(fake, outcome != SERVICE_STOPPED || !fake->has_had_effect,
            "a stopped service had no effect");
    require(fake, outcome != SERVICE_FAILED || fake->platform.complaint.message[0],
            "a failure is explained");
    if (outcome == SERVICE_DONE) {
        fake->hart->steps++;
    } else {
        fake->platform.state = state;
        hart_restore(fake->hart, &registers);
    }
    return outcome;
}
