#include "core/platform/heap.h"

/* Course programs count on this address. */
#define RARS_HEAP_START UINT32_C(0x10040000)
#define LAST_PAGE UINT32_C(0xfffff000)

void heap_reset(struct platform *platform) {
    const struct platform_setup *setup = &platform->setup;
    uint32_t start = (MIN(setup->image_end, LAST_PAGE) + 15) & ~15U;
    /* Without a program nothing says where a debugger will put one. */
    if (setup->from_assembly || setup->image_end == 0)
        start = MAX(start, RARS_HEAP_START);
    platform->state.heap_start = platform->state.heap_end = start;
}

uint32_t heap_limit(const struct platform *platform) {
    uint32_t start = platform->state.heap_start, stack_top = platform->setup.stack_top;
    if (stack_top <= start)
        return LAST_PAGE;
    return stack_top - MIN(HEAP_STACK_ROOM, (stack_top - start) / 2);
}

bool heap_set_end(struct platform *platform, uint64_t end) {
    if (end < platform->state.heap_start || end > heap_limit(platform))
        return false;
    platform->state.heap_end = (uint32_t)end;
    return true;
}
