/* Console input. Calls and devices take it from one stream, so mixing them loses nothing. */
#ifndef CORE_PLATFORM_INPUT_H
#define CORE_PLATFORM_INPUT_H

#include "core/platform/call.h"

/* Waits for input, with HOST_READ_LINE for a whole line. Gives the count, 0 at the end, or
 * -errno. */
int64_t input_read(struct call *call, uint8_t *bytes, uint32_t size, unsigned flags);

/* Waits for a byte; -1 at the end. */
int input_read_byte(struct call *call);

/* The guest looks whether a device has a byte for it: tries to get one into the receiver. */
void input_poll(struct call *call);

/* The guest has shown that it does more than wait for input. */
void input_note_activity(struct platform_state *state);

/* Empties the receiver; 0 if it held nothing. */
uint8_t input_take(struct platform_state *state);

#endif
