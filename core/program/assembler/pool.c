#include "core/program/assembler/pool.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/program/assembler/diagnostics.h"
#include "core/support/reserve.h"

enum { SHARED_BLOCK_SIZE = 64 << 10, ALIGNMENT = 8 };

struct pool_block {
    struct pool_block *next, **link; /* `link` is the pointer that leads here */
    size_t size;
    uint64_t data[];
};

static void *resize(struct assembly *as, void *data, size_t size) {
    struct pool *pool = &as->pool;
    struct pool_block *old = data ? (struct pool_block *)data - 1 : NULL;
    size_t others = pool->total - (old ? old->size : 0);
    if (size > MAX_WORKING_MEMORY - others)
        as_give_up(as, as->statement, "assembling this needs more than %d MiB of memory, the limit",
                   MAX_WORKING_MEMORY >> 20);
    bool is_new = !old;
    struct pool_block *block = realloc(old, sizeof *block + size);
    if (!block)
        as_out_of_memory(as);
    if (is_new) {
        block->next = pool->blocks;
        block->link = &pool->blocks;
    }
    *block->link = block;
    if (block->next)
        block->next->link = &block->next;
    block->size = size;
    pool->total = others + size;
    return block->data;
}

void *pool_allocate(struct assembly *as, size_t size) {
    struct pool *pool = &as->pool;
    if (size > SHARED_BLOCK_SIZE / 4)
        return memset(reserve_prepare(resize(as, NULL, size), size), 0, size);
    size = (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (size >= pool->spare_size) {
        pool->spare = resize(as, NULL, SHARED_BLOCK_SIZE);
        pool->spare_size = SHARED_BLOCK_SIZE;
    }
    pool->spare += size;
    pool->spare_size -= size;
    return memset(pool->spare - size, 0, size);
}

void *pool_copy(struct assembly *as, const void *data, size_t size) {
    void *copy = pool_allocate(as, size + 1);
    return size ? memcpy(copy, data, size) : copy;
}

const char *pool_vprintf(struct assembly *as, const char *format, va_list arguments) {
    va_list copy;
    va_copy(copy, arguments);
    size_t size = (size_t)vsnprintf(NULL, 0, format, copy) + 1;
    va_end(copy);
    char *text = pool_allocate(as, size);
    vsnprintf(text, size, format, arguments);
    return text;
}

const char *pool_printf(struct assembly *as, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = pool_vprintf(as, format, arguments);
    va_end(arguments);
    return text;
}

void pool_grow(struct assembly *as, void *items_pointer, size_t *capacity, size_t wanted,
               size_t item_size) {
    void *items;
    memcpy(&items, items_pointer, sizeof items);
    size_t grown = MAX(wanted + 8, 2 * *capacity);
    items = resize(as, items, grown * item_size);
    memcpy(items_pointer, &items, sizeof items);
    *capacity = grown;
}

void pool_release(struct pool *pool) {
    while (pool->blocks) {
        struct pool_block *block = pool->blocks;
        pool->blocks = block->next;
        free(block);
    }
}

uint8_t *bytes_extend(struct assembly *as, struct bytes *bytes, size_t size) {
    if (size >= bytes->capacity - bytes->count) {
        pool_grow(as, &bytes->items, &bytes->capacity, bytes->count + size, 1);
        reserve_prepare(bytes->items + bytes->count, size);
    }
    bytes->count += size;
    return bytes->items + bytes->count - size;
}

void bytes_append(struct assembly *as, struct bytes *bytes, const void *data, size_t size) {
    if (size)
        memcpy(bytes_extend(as, bytes, size), data, size);
}

void bytes_fill(struct assembly *as, struct bytes *bytes, uint8_t byte, size_t count) {
    memset(bytes_extend(as, bytes, count), byte, count);
}

void bytes_string(struct assembly *as, struct bytes *bytes, const char *text) {
    bytes_append(as, bytes, text, strlen(text) + 1);
}

void bytes_number(struct assembly *as, struct bytes *bytes, uint64_t value, unsigned width) {
    store_number(bytes_extend(as, bytes, width), value, width);
}

static int64_t leb_rest(int64_t value, bool is_signed) {
    return is_signed ? value >> 7 : (int64_t)((uint64_t)value >> 7);
}

unsigned leb_size(int64_t value, bool is_signed) {
    unsigned size = 1;
    for (; is_signed ? value < -64 || value > 63 : (uint64_t)value > 127; size++)
        value = leb_rest(value, is_signed);
    return size;
}

void store_leb(uint8_t *target, int64_t value, bool is_signed, unsigned size) {
    for (unsigned i = 0; i < size; i++, value = leb_rest(value, is_signed))
        target[i] = (uint8_t)((value & 0x7f) | (i + 1 < size ? 0x80 : 0));
}

void bytes_uleb(struct assembly *as, struct bytes *bytes, uint64_t value) {
    unsigned size = leb_size((int64_t)value, false);
    store_leb(bytes_extend(as, bytes, size), (int64_t)value, false, size);
}

void bytes_sleb(struct assembly *as, struct bytes *bytes, int64_t value) {
    unsigned size = leb_size(value, true);
    store_leb(bytes_extend(as, bytes, size), value, true, size);
}
