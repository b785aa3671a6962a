/* Console input that has come from the host and that the guest has not read yet. Every kind of
 * input call draws on this one queue, so none loses another's bytes. */
#ifndef CORE_DEBUG_INPUT_QUEUE_H
#define CORE_DEBUG_INPUT_QUEUE_H

#include "core/platform/host.h"
#include "core/support/buffer.h"

struct input_queue {
    struct buffer bytes;
    size_t taken; /* from the front of `bytes` */
    size_t
        refused; /* bytes at the front that a call has just failed on, such as "abc" for a number */
};

/* Serves a HOST_CONSOLE_READ, asking the host for more only if it must. */
int64_t input_queue_read(struct input_queue *queue, struct host host,
                         const struct host_request *request);

/* Puts bytes that were read back at the front. */
void input_queue_give_back(struct input_queue *queue, const uint8_t *bytes, size_t length);

/* Ends a refusal. Trying the call again needs other input, so then the refused bytes are skipped.
 */
void input_queue_end_refusal(struct input_queue *queue, bool skip);

#endif
