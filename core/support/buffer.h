/* Growable bytes, text and arrays. A zeroed one is empty and ready to use. */
#ifndef CORE_SUPPORT_BUFFER_H
#define CORE_SUPPORT_BUFFER_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/support/macros.h"

struct buffer {
    uint8_t *data; /* followed by a NUL, unless NULL */
    size_t length, capacity;
    bool failed; /* memory ran out, and an append was dropped: check once, at the end */
};

/* Adds `length` uninitialised bytes and returns them, or NULL if memory ran out. */
uint8_t *buffer_extend(struct buffer *buffer, size_t length);
void buffer_append(struct buffer *buffer, const void *data, size_t length);
void buffer_append_byte(struct buffer *buffer, uint8_t byte);
void buffer_append_text(struct buffer *buffer, const char *text);
PRINTF_LIKE(2) void buffer_printf(struct buffer *buffer, const char *format, ...);
void buffer_vprintf(struct buffer *buffer, const char *format, va_list arguments);

/* Keeps only the first `length` bytes. */
void buffer_truncate(struct buffer *buffer, size_t length);
/* Removes the first `length` bytes. */
void buffer_consume(struct buffer *buffer, size_t length);
/* Empties the buffer and forgets a failure, but keeps its memory. */
void buffer_clear(struct buffer *buffer);
void buffer_free(struct buffer *buffer);

static inline const char *buffer_text(const struct buffer *buffer) {
    return buffer->data ? (const char *)buffer->data : "";
}

/* The type of a growable array. Release one with free(array.items). */
#define ARRAY(type)                                                                                \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses): a type */                              \
        size_t count, capacity;                                                                    \
    }

/* Appends a value to an ARRAY; false if memory ran out. */
#define ARRAY_PUSH(array, ...)                                                                     \
    (array_make_room(&(array)->items, &(array)->capacity, (array)->count,                          \
                     sizeof(__typeof__(*(array)->items))) &&                                       \
     ((array)->items[(array)->count++] = (__VA_ARGS__), true))

bool array_make_room(void *items_pointer, size_t *capacity, size_t count, size_t item_size);

#endif
