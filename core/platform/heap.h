/* The heap, which grows from above the program's data towards the stack. */
#ifndef CORE_PLATFORM_HEAP_H
#define CORE_PLATFORM_HEAP_H

#include "core/platform/platform.h"

/* What the heap leaves to the stack. */
enum { HEAP_STACK_ROOM = 8 << 20 };

void heap_reset(struct platform *platform);

/* The highest address at which the heap can end. */
uint32_t heap_limit(const struct platform *platform);

/* False, with nothing changed, for an end outside the heap's room. */
bool heap_set_end(struct platform *platform, uint64_t end);

#endif
