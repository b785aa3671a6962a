/* The core-local interruptor. Its registers are the hart's own. */
#include "core/hart/trap.h"
#include "core/platform/devices.h"
#include "core/platform/input.h"

enum { MSIP = 0, MTIMECMP = 0x4000, MTIME = 0xbff8 };

static uint8_t clint_peek(const struct platform *platform, uint32_t offset) {
    const struct hart *hart = platform->hart;
    if (offset - MSIP < 4)
        return byte_of(hart->csr.msip, offset - MSIP);
    if (offset - MTIMECMP < 8)
        return byte_of(hart->csr.mtimecmp, offset - MTIMECMP);
    if (offset - MTIME < 8)
        return byte_of(hart_time(hart), offset - MTIME);
    return 0;
}

static bool clint_poke(struct platform *platform, uint32_t offset, uint8_t byte) {
    struct hart *hart = platform->hart;
    if (offset - MSIP < 4)
        hart->csr.msip = with_byte(hart->csr.msip, offset - MSIP, byte) & 1;
    else if (offset - MTIMECMP < 8)
        hart->csr.mtimecmp = with_byte(hart->csr.mtimecmp, offset - MTIMECMP, byte);
    else if (offset - MTIME < 8)
        hart_set_time(hart, with_byte(hart_time(hart), offset - MTIME, byte));
    else
        return false;
    return true;
}

static uint64_t clint_read(struct call *call, uint32_t offset, unsigned size) {
    /* A loop that watches the clock as well as the console has a time-out. */
    input_note_activity(call->state);
    return device_peek_bytes(&clint_device, call->platform, offset, size);
}

static void clint_write(struct call *call, uint32_t offset, unsigned size, uint64_t value) {
    device_poke_bytes(&clint_device, call->platform, offset, size, value);
}

const struct device clint_device = {clint_peek, clint_poke, clint_read, clint_write};
