/* The platform's changing state. Plain data without pointers, since history copies and compares it.
 */
#ifndef CORE_PLATFORM_STATE_H
#define CORE_PLATFORM_STATE_H

#include <stdint.h>

struct platform_state {
    uint32_t heap_start, heap_end; /* what brk and sbrk have handed out */
};

#endif
