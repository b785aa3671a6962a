#include "core/support/buffer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

uint8_t *buffer_extend(struct buffer *buffer, size_t length) {
    if (length >= buffer->capacity - buffer->length) {
        size_t capacity = MAX(buffer->length + length + 1, MAX(2 * buffer->capacity, 64));
        uint8_t *data = length < SIZE_MAX / 4 ? realloc(buffer->data, capacity) : NULL;
        if (!data) {
            buffer->failed = true;
            return NULL;
        }
        buffer->data = data;
        buffer->capacity = capacity;
    }
    buffer->length += length;
    buffer->data[buffer->length] = 0;
    return buffer->data + buffer->length - length;
}

void buffer_append(struct buffer *buffer, const void *data, size_t length) {
    uint8_t *room = buffer_extend(buffer, length);
    if (room && length)
        memcpy(room, data, length);
}

void buffer_append_byte(struct buffer *buffer, uint8_t byte) {
    buffer_append(buffer, &byte, 1);
}

void buffer_append_text(struct buffer *buffer, const char *text) {
    buffer_append(buffer, text, strlen(text));
}

void buffer_vprintf(struct buffer *buffer, const char *format, va_list arguments) {
    va_list copy;
    va_copy(copy, arguments);
    int length = vsnprintf(NULL, 0, format, copy);
    va_end(copy);
    uint8_t *room = length < 0 ? NULL : buffer_extend(buffer, (size_t)length);
    if (room)
        vsnprintf((char *)room, (size_t)length + 1, format, arguments);
}

void buffer_printf(struct buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(buffer, format, arguments);
    va_end(arguments);
}

void buffer_truncate(struct buffer *buffer, size_t length) {
    if (length < buffer->length) {
        buffer->length = length;
        buffer->data[length] = 0;
    }
}

void buffer_consume(struct buffer *buffer, size_t length) {
    size_t kept = buffer->length - MIN(length, buffer->length);
    if (kept)
        memmove(buffer->data, buffer->data + length, kept);
    buffer_truncate(buffer, kept);
}

void buffer_clear(struct buffer *buffer) {
    buffer_truncate(buffer, 0);
    buffer->failed = false;
}

void buffer_free(struct buffer *buffer) {
    free(buffer->data);
    *buffer = (struct buffer){0};
}

bool array_make_room(void *items_pointer, size_t *capacity, size_t count, size_t item_size) {
    if (count < *capacity)
        return true;
    void *items;
    memcpy(&items, items_pointer, sizeof items);
    size_t grown = MAX(2 * count, 8);
    items = reallocarray(items, grown, item_size);
    if (!items)
        return false;
    memcpy(items_pointer, &items, sizeof items);
    *capacity = grown;
    return true;
}
