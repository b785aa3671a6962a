/* The test finisher of QEMU's virt board: a write ends the run. */
#include "core/platform/devices.h"

enum { FAIL_WITH_STATUS = 0x3333, PASS = 0x5555, RESET = 0x7777 };

static void finisher_write(struct call *call, uint32_t offset, unsigned size, uint64_t value) {
    uint16_t command = offset == 0 && size >= 2 ? (uint16_t)value : 0;
    if (command == PASS)
        call_exit(call, 0);
    else if (command == FAIL_WITH_STATUS)
        call_exit(call, (uint32_t)value >> 16);
    else if (command == RESET)
        call_fail(call, "the program asks the test finisher to reset the board, which only the "
                        "debugger can do: use \"monitor reset\"");
}

const struct device finisher_device = {.write = finisher_write};
