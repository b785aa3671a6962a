/* The ecalls of Venus, which take their number in a0 and their arguments from a1 on. */
#include <stdio.h>

#include "core/platform/conventions.h"
#include "core/platform/descriptors.h"
#include "core/platform/heap.h"
#include "core/platform/numbers.h"

static void print_hex(struct call *call) {
    char text[16];
    call_print(call, text, (size_t)snprintf(text, sizeof text, "0x%08X", call->arg[0]));
}

static void text_to_int(struct call *call) {
    const char *text = call_string(call, call->arg[0], CALL_MAX_PATH);
    int32_t value = 0;
    call_return(call, text && number_parse_int(text, &value) ? value : 0);
}

static void open_file(struct call *call) {
    static const unsigned modes[] = {MODE_READ, MODE_WRITE, MODE_APPEND};
    uint32_t mode = call->arg[1]; /* r, w, a, r+, w+, a+ */
    if (mode >= 2 * COUNT(modes)) {
        call_return(call, -1);
        return;
    }
    unsigned plus = mode >= COUNT(modes) ? MODE_PLUS : 0;
    return_or_minus_one(call,
                        descriptor_open(call, call->arg[0], modes[mode % COUNT(modes)] | plus));
}

/* The end of a file reads as -1. */
static void read_file(struct call *call) {
    read_or_minus_one(call);
    if (read_x(call->hart, REG_A0) == 0)
        call_return(call, -1);
}

/* Takes, and answers with, a number of items of a given size. */
static void write_file(struct call *call) {
    const uint32_t *arg = call->arg;
    uint64_t size = (uint64_t)arg[2] * arg[3];
    int64_t count = size > INT32_MAX ? -1 : descriptor_write(call, arg[0], arg[1], (uint32_t)size);
    return_or_minus_one(call, count > 0 ? count / arg[3] : count);
}

static void close_file(struct call *call) {
    return_or_minus_one(call, descriptor_close(call, call->arg[0]));
}

/* Nothing is buffered. */
static void flush_file(struct call *call) {
    call_return(call, descriptor_find(call, call->arg[0]) ? 0 : -1);
}

static void is_at_end(struct call *call) {
    const struct descriptor *descriptor = descriptor_find(call, call->arg[0]);
    call_return(call, descriptor ? descriptor->at_end : -1);
}

static void has_failed(struct call *call) {
    const struct descriptor *descriptor = descriptor_find(call, call->arg[0]);
    call_return(call, descriptor ? descriptor->failed : -1);
}

const struct call_row venus_calls[] = {
    {1, 1, print_int, "print an integer"},
    {4, 1, print_string, "print a string"},
    {5, 1, text_to_int, "atoi"},
    {9, 1, grow_heap, "sbrk"},
    {10, 0, exit_successfully, "exit"},
    {11, 1, print_char, "print a character"},
    {13, 2, open_file, "open"},
    {14, 3, read_file, "read"},
    {15, 4, write_file, "write"},
    {16, 1, close_file, "close"},
    {17, 1, exit_with_status, "exit with a status"},
    {18, 1, flush_file, "fflush"},
    {19, 1, is_at_end, "feof"},
    {20, 1, has_failed, "ferror"},
    {34, 1, print_hex, "print in hex"},
    {0},
};

/* What stands before each block of malloc's. Only the last block's room is ever used again. */
struct header {
    uint32_t size;
    uint32_t seal; /* tells a live block from anything else */
};

enum { MAX_BLOCK = CALL_MAX_FILE_TRANSFER };

static uint32_t seal_of(uint32_t block, uint32_t size) {
    return block ^ size ^ 0xb10c5ea1U;
}

static uint64_t block_end(uint32_t block, uint32_t size) {
    return ((uint64_t)block + size + 7) & ~UINT64_C(7);
}

/* A new block whose first `filled` bytes are admitted for writing, or 0. */
static uint32_t allocate(struct call *call, uint64_t size, uint32_t filled) {
    uint32_t start = (uint32_t)block_end(call->state->heap_end, 0);
    uint32_t block = start + (uint32_t)sizeof(struct header);
    if (size == 0 || size > MAX_BLOCK ||
        !heap_set_end(call->platform, block_end(block, (uint32_t)size)))
        return 0;
    struct header header = {(uint32_t)size, seal_of(block, (uint32_t)size)};
    call_admit(call, block, filled, ACCESS_WRITE);
    call_put(call, start, &header, sizeof header);
    call->state->live_blocks++;
    return block;
}

/* The size of a live block, whose header is then admitted for writing. */
static uint32_t claim(struct call *call, uint32_t block) {
    struct header header = {0};
    uint32_t start = block - (uint32_t)sizeof header;
    if (start >= call->state->heap_start && start < block && block < call->state->heap_end)
        call_load(call, start, &header, sizeof header);
    if (header.seal != seal_of(block, header.size) || header.size == 0 || header.size > MAX_BLOCK ||
        block_end(block, header.size) > call->state->heap_end)
        call_fail(call,
                  "0x%08x is no block of malloc's: it never was, it was freed already, or the "
                  "bytes before it were overwritten",
                  block);
    return call_admit(call, start, sizeof header, ACCESS_WRITE) ? header.size : 0;
}

static void release(struct call *call, uint32_t block, uint32_t size) {
    struct header header = {0};
    uint32_t start = block - (uint32_t)sizeof header;
    call_store(call, start, &header, sizeof header);
    if (block_end(block, size) == call->state->heap_end)
        heap_set_end(call->platform, start);
    call->state->live_blocks--;
}

static void library_malloc(struct call *call) {
    call_return(call, allocate(call, call->arg[0], 0));
}

static void library_calloc(struct call *call) {
    static const uint8_t zeroes[4096];
    uint64_t size = (uint64_t)call->arg[0] * call->arg[1];
    uint32_t block = allocate(call, size, (uint32_t)size);
    for (uint32_t done = 0; block && done < size; done += sizeof zeroes)
        call_store(call, block + done, zeroes, (uint32_t)MIN(size - done, sizeof zeroes));
    call_return(call, block);
}

static void library_realloc(struct call *call) {
    uint32_t old = call->arg[0], size = call->arg[1];
    uint32_t old_size = old ? claim(call, old) : 0;
    uint32_t kept = MIN(old_size, size);
    call_admit(call, old, kept, ACCESS_READ);
    uint32_t block = allocate(call, size, kept);
    if (block)
        call_store(call, block, &call->hart->memory[old], kept);
    if (old && (block || size == 0))
        release(call, old, old_size);
    call_return(call, block);
}

static void library_free(struct call *call) {
    if (call->arg[0])
        release(call, call->arg[0], claim(call, call->arg[0]));
}

static void library_count_blocks(struct call *call) {
    call_return(call, call->state->live_blocks);
}

const struct call_row venus_library_calls[] = {
    {1, 1, library_malloc, "malloc"},
    {2, 2, library_calloc, "calloc"},
    {3, 2, library_realloc, "realloc"},
    {4, 1, library_free, "free"},
    {5, 0, library_count_blocks, "count the allocated blocks"},
    {0},
};
