#include "core/platform/descriptors.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "core/platform/input.h"

enum { STANDARD_STREAMS = 3, MAX_POSITION = INT32_MAX };

/* The magic number, then the bits for EXIT_EXTENDED and for separate stdout and stderr. */
static const uint8_t features[] = {'S', 'H', 'F', 'B', 3};

static struct descriptor console_descriptor(unsigned stream) {
    return (struct descriptor){.kind = DESCRIPTOR_CONSOLE,
                               .handle = stream,
                               .mode = stream == 0 ? HOST_OPEN_READ : HOST_OPEN_WRITE};
}

void descriptors_reset(struct platform_state *state) {
    for (unsigned stream = 0; stream < STANDARD_STREAMS; stream++)
        state->descriptors[stream] = console_descriptor(stream);
}

struct descriptor *descriptor_find(struct call *call, uint32_t number) {
    if (number >= PLATFORM_MAX_DESCRIPTORS)
        return NULL;
    struct descriptor *descriptor = &call->state->descriptors[number];
    return descriptor->kind == DESCRIPTOR_CLOSED ? NULL : descriptor;
}

/* Never a standard stream's number: a semihosting handle must not be zero. */
static int64_t free_number(struct call *call) {
    for (uint32_t number = STANDARD_STREAMS; number < PLATFORM_MAX_DESCRIPTORS; number++)
        if (!descriptor_find(call, number))
            return number;
    return -EMFILE;
}

static int64_t install(struct call *call, struct descriptor descriptor) {
    int64_t number = free_number(call);
    if (number >= 0)
        call->state->descriptors[number] = descriptor;
    return number;
}

static int64_t request_path(struct call *call, uint32_t path, struct host_request request) {
    request.path = call_string(call, path, CALL_MAX_PATH);
    return request.path ? call_host(call, request) : -ENAMETOOLONG;
}

int64_t descriptor_open(struct call *call, uint32_t path, unsigned mode) {
    if (free_number(call) < 0)
        return -EMFILE;
    int64_t handle = request_path(
        call, path, (struct host_request){.op = HOST_OPEN, .flags = mode & ~(unsigned)OPEN_APPEND});
    if (handle < 0)
        return handle;
    return install(call, (struct descriptor){
                             .kind = DESCRIPTOR_FILE, .handle = handle, .mode = (uint8_t)mode});
}

int64_t descriptor_open_console(struct call *call, unsigned stream) {
    return install(call, console_descriptor(stream));
}

int64_t descriptor_open_features(struct call *call) {
    return install(call, (struct descriptor){.kind = DESCRIPTOR_FEATURES, .mode = HOST_OPEN_READ});
}

int64_t descriptor_close(struct call *call, uint32_t number) {
    struct descriptor *descriptor = descriptor_find(call, number);
    if (!descriptor)
        return -EBADF;
    struct descriptor closed = *descriptor;
    *descriptor = (struct descriptor){0};
    if (closed.kind != DESCRIPTOR_FILE)
        return 0;
    return call_host(call, (struct host_request){.op = HOST_CLOSE, .handle = closed.handle});
}

/* How much of a transfer is carried out: it stops at its limit, and at the end of memory. */
static uint32_t cut_length(const struct descriptor *descriptor, uint32_t buffer, uint32_t length) {
    uint32_t limit = descriptor->kind == DESCRIPTOR_CONSOLE
                         ? CALL_MAX_CONSOLE_TRANSFER
                         : MIN(CALL_MAX_FILE_TRANSFER, MAX_POSITION - descriptor->position);
    return (uint32_t)MIN(MIN(length, limit), HART_MEMORY_SIZE - buffer);
}

static int64_t finish_transfer(struct descriptor *descriptor, int64_t result) {
    if (result < 0)
        descriptor->failed = true;
    else if (descriptor->kind != DESCRIPTOR_CONSOLE)
        descriptor->position += (uint32_t)result;
    return result;
}

static int64_t fetch(struct call *call, const struct descriptor *descriptor, uint8_t *bytes,
                     uint32_t length) {
    if (descriptor->kind == DESCRIPTOR_CONSOLE)
        return input_read(call, bytes, length, 0);
    if (descriptor->kind == DESCRIPTOR_FILE)
        return call_host(call, (struct host_request){.op = HOST_READ,
                                                     .handle = descriptor->handle,
                                                     .offset = descriptor->position,
                                                     .target = bytes,
                                                     .length = length});
    size_t start = MIN(descriptor->position, sizeof features);
    size_t count = MIN(length, sizeof features - start);
    memcpy(bytes, features + start, count);
    return (int64_t)count;
}

int64_t descriptor_read(struct call *call, uint32_t number, uint32_t buffer, uint32_t length) {
    struct descriptor *descriptor = descriptor_find(call, number);
    if (!descriptor)
        return -EBADF;
    if (!(descriptor->mode & HOST_OPEN_READ))
        return finish_transfer(descriptor, -EBADF);
    length = cut_length(descriptor, buffer, length);
    if (length == 0 || !call_admit(call, buffer, length, ACCESS_WRITE))
        return 0;
    /* Only the bytes that came count as written, so they cannot go straight to the guest. */
    uint8_t *bytes = malloc(length);
    if (!bytes) {
        call_fail(call, "the host has no memory left for a read of %u bytes", length);
        return -ENOMEM;
    }
    int64_t count = fetch(call, descriptor, bytes, length);
    if (count >= 0) {
        call_store(call, buffer, bytes, (uint32_t)count);
        descriptor->at_end = descriptor->kind == DESCRIPTOR_CONSOLE ? count == 0 : count < length;
    }
    free(bytes);
    return finish_transfer(descriptor, count);
}

int64_t descriptor_write(struct call *call, uint32_t number, uint32_t buffer, uint32_t length) {
    struct descriptor *descriptor = descriptor_find(call, number);
    if (!descriptor)
        return -EBADF;
    if (!(descriptor->mode & HOST_OPEN_WRITE))
        return finish_transfer(descriptor, -EBADF);
    if (length == 0 ||
        !call_admit(call, buffer, cut_length(descriptor, buffer, length), ACCESS_READ))
        return 0;
    int64_t end = descriptor->mode & OPEN_APPEND ? descriptor_seek(call, number, 0, 2) : 0;
    if (end < 0 || descriptor->position == MAX_POSITION)
        return finish_transfer(descriptor, end < 0 ? end : -EFBIG);
    bool to_console = descriptor->kind == DESCRIPTOR_CONSOLE;
    struct host_request request = {.op = to_console ? HOST_CONSOLE_WRITE : HOST_WRITE,
                                   .handle = descriptor->handle,
                                   .offset = descriptor->position,
                                   .source = &call->hart->memory[buffer],
                                   .length = cut_length(descriptor, buffer, length)};
    int64_t result = call_host(call, request);
    /* The console takes all or nothing. */
    return finish_transfer(descriptor,
                           to_console && result >= 0 ? (int64_t)request.length : result);
}

int64_t descriptor_seek(struct call *call, uint32_t number, int32_t offset, uint32_t whence) {
    struct descriptor *descriptor = descriptor_find(call, number);
    if (!descriptor)
        return -EBADF;
    if (descriptor->kind == DESCRIPTOR_CONSOLE)
        return -ESPIPE;
    if (whence > 2)
        return -EINVAL;
    struct host_stat stat = {0};
    int64_t result = whence == 2 ? descriptor_stat(call, number, &stat) : 0;
    if (result < 0)
        return result;
    int64_t base = whence == 1 ? descriptor->position : (int64_t)MIN(stat.size, UINT32_MAX);
    int64_t position = base + offset;
    if (position < 0 || position > MAX_POSITION)
        return position < 0 ? -EINVAL : -EOVERFLOW;
    descriptor->position = (uint32_t)position;
    descriptor->at_end = false;
    return position;
}

static struct host_request stat_request(struct host_stat *stat) {
    *stat = (struct host_stat){0};
    return (struct host_request){.op = HOST_STAT, .target = stat, .length = sizeof *stat};
}

int64_t descriptor_stat(struct call *call, uint32_t number, struct host_stat *stat) {
    struct host_request request = stat_request(stat);
    const struct descriptor *descriptor = descriptor_find(call, number);
    if (!descriptor)
        return -EBADF;
    if (descriptor->kind == DESCRIPTOR_FILE) {
        request.handle = descriptor->handle;
        int64_t result = call_host(call, request);
        return MIN(result, 0);
    }
    *stat = descriptor->kind == DESCRIPTOR_CONSOLE
                ? (struct host_stat){.mode = S_IFCHR | 0620, .links = 1}
                : (struct host_stat){.size = sizeof features, .mode = S_IFREG | 0444, .links = 1};
    return 0;
}

int64_t path_stat(struct call *call, uint32_t path, unsigned flags, struct host_stat *stat) {
    struct host_request request = stat_request(stat);
    request.flags = flags;
    int64_t result = request_path(call, path, request);
    return MIN(result, 0);
}

int64_t path_remove(struct call *call, uint32_t path) {
    return request_path(call, path, (struct host_request){.op = HOST_REMOVE});
}

int64_t path_give_name(struct call *call, enum host_op op, uint32_t path, uint32_t new_path) {
    struct host_request request = {.op = op,
                                   .new_path = call_string(call, new_path, CALL_MAX_PATH)};
    return request.new_path ? request_path(call, path, request) : -ENAMETOOLONG;
}
