/* The memory of one run. All of it is released together, and running out ends the run through
 * as_give_up, so nothing here returns NULL. */
#ifndef CORE_PROGRAM_ASSEMBLER_POOL_H
#define CORE_PROGRAM_ASSEMBLER_POOL_H

#include "core/support/buffer.h"

struct assembly;

struct pool {
    struct pool_block *blocks;
    uint8_t *spare; /* the unused end of the block that small objects come from */
    size_t spare_size, total;
};

/* Zeroed. */
void *pool_allocate(struct assembly *as, size_t size);
void *pool_copy(struct assembly *as, const void *data, size_t size); /* followed by a NUL */
PRINTF_LIKE(2) const char *pool_printf(struct assembly *as, const char *format, ...);
const char *pool_vprintf(struct assembly *as, const char *format, va_list arguments);
void pool_grow(struct assembly *as, void *items_pointer, size_t *capacity, size_t wanted,
               size_t item_size);
void pool_release(struct pool *pool);

#define NEW(as, type) ((type *)pool_allocate(as, sizeof(type)))

/* Appends a value to an ARRAY whose items belong to the pool. */
#define PUSH(as, array, ...)                                                                       \
    ((array)->count == (array)->capacity                                                           \
         ? pool_grow(as, &(array)->items, &(array)->capacity, (array)->count + 1,                  \
                     sizeof(__typeof__(*(array)->items)))                                          \
         : (void)0,                                                                                \
     (void)((array)->items[(array)->count] = (__VA_ARGS__)), (void)(array)->count++)

struct bytes {
    uint8_t *items;
    size_t count, capacity;
};

/* Adds `size` uninitialised bytes and returns them. */
uint8_t *bytes_extend(struct assembly *as, struct bytes *bytes, size_t size);
void bytes_append(struct assembly *as, struct bytes *bytes, const void *data, size_t size);
void bytes_fill(struct assembly *as, struct bytes *bytes, uint8_t byte, size_t count);
void bytes_string(struct assembly *as, struct bytes *bytes, const char *text); /* and its NUL */
void bytes_number(struct assembly *as, struct bytes *bytes, uint64_t value, unsigned width);
void bytes_uleb(struct assembly *as, struct bytes *bytes, uint64_t value);
void bytes_sleb(struct assembly *as, struct bytes *bytes, int64_t value);

/* Little-endian. */
static inline void store_number(uint8_t *target, uint64_t value, unsigned width) {
    for (unsigned i = 0; i < width; i++)
        target[i] = (uint8_t)(value >> (8 * i));
}

unsigned leb_size(int64_t value, bool is_signed);
/* In exactly `size` bytes, which may be more than it needs. */
void store_leb(uint8_t *target, int64_t value, bool is_signed, unsigned size);

#endif
