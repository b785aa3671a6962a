#include "core/debug/input_queue.h"

#include <errno.h>
#include <string.h>

enum { SMALLEST_REFILL = 4096 };

static int64_t refill(struct input_queue *queue, struct host host, size_t wanted) {
    buffer_consume(&queue->bytes, queue->taken);
    queue->taken = 0;
    size_t kept = queue->bytes.length;
    struct host_request request = {.op = HOST_CONSOLE_READ,
                                   .length = MAX(wanted, (size_t)SMALLEST_REFILL)};
    request.target = buffer_extend(&queue->bytes, request.length);
    if (!request.target)
        return -ENOMEM;
    int64_t result = host.call(host.context, &request);
    buffer_truncate(&queue->bytes, kept + (size_t)MAX(result, 0));
    return result;
}

/* How many bytes the request can take now; 0 if it should wait for more. */
static size_t ready(const struct input_queue *queue, const struct host_request *request) {
    size_t length = MIN(queue->bytes.length - queue->taken, request->length);
    if (length == 0 || !(request->flags & HOST_READ_LINE))
        return length;
    const uint8_t *front = queue->bytes.data + queue->taken;
    const uint8_t *newline = memchr(front, '\n', length);
    if (newline)
        return (size_t)(newline - front) + 1;
    return length == request->length ? length : 0;
}

int64_t input_queue_read(struct input_queue *queue, struct host host,
                         const struct host_request *request) {
    size_t length = ready(queue, request);
    while (length == 0 && request->length > 0) {
        int64_t result = refill(queue, host, request->length);
        if (result < 0)
            return request->flags & HOST_READ_POLL ? 0 : result;
        if (result == 0) {
            length = queue->bytes.length;
            break;
        }
        length = ready(queue, request);
    }
    if (length)
        memcpy(request->target, queue->bytes.data + queue->taken, length);
    queue->taken += length;
    return (int64_t)length;
}

void input_queue_give_back(struct input_queue *queue, const uint8_t *bytes, size_t length) {
    buffer_consume(&queue->bytes, queue->taken);
    queue->taken = 0;
    size_t kept = queue->bytes.length;
    if (length && buffer_extend(&queue->bytes, length)) {
        memmove(queue->bytes.data + length, queue->bytes.data, kept);
        memcpy(queue->bytes.data, bytes, length);
    }
}

void input_queue_end_refusal(struct input_queue *queue, bool skip) {
    if (skip)
        queue->taken += MIN(queue->refused, queue->bytes.length - queue->taken);
    queue->refused = 0;
}
