/* Spike's host-target interface: a 64-bit command goes into tohost, its answer into fromhost. */
#include <errno.h>

#include "core/platform/descriptors.h"
#include "core/platform/devices.h"
#include "core/platform/input.h"
#include "core/platform/lookahead.h"

/* The top 16 bits of a command: a device and its operation. */
enum { SYSTEM = 0x0000, CONSOLE_READ = 0x0100, CONSOLE_WRITE = 0x0101, PAYLOAD_BITS = 48 };
enum { LOW_HALF = 0x0f };

uint32_t htif_tohost_size(const struct platform_setup *setup) {
    return setup->has_fromhost && setup->fromhost - setup->tohost == 4 ? 4 : 8;
}

static uint64_t console_answer(uint64_t operation, uint8_t byte) {
    return operation << PAYLOAD_BITS | 0x100 | byte;
}

/* A failure must not read as success once it is cut to 8 bits. */
static void finish(struct call *call, uint64_t status) {
    call_exit(call, (uint32_t)MIN(status, UINT8_MAX));
}

/* The payload points to a number and its arguments, 64 bits each. The result replaces the first. */
static void system_call(struct call *call, uint32_t block) {
    enum { READ = 63, WRITE = 64, EXIT = 93 };
    uint64_t number, arg[3] = {0};
    call_load(call, block, &number, sizeof number);
    if (number == READ || number == WRITE || number == EXIT)
        call_load(call, block + 8, arg, number == EXIT ? sizeof arg[0] : sizeof arg);
    call_admit(call, block, sizeof number, ACCESS_WRITE);
    int64_t result = -ENOSYS;
    if (number == READ)
        result = descriptor_read(call, (uint32_t)arg[0], (uint32_t)arg[1], (uint32_t)arg[2]);
    else if (number == WRITE)
        result = descriptor_write(call, (uint32_t)arg[0], (uint32_t)arg[1], (uint32_t)arg[2]);
    else if (number == EXIT)
        finish(call, arg[0]);
    call_store(call, block, &result, sizeof result);
    call->state->htif.fromhost = 1;
}

static void run_command(struct call *call) {
    struct htif *htif = &call->state->htif;
    uint64_t command = htif->tohost, operation = command >> PAYLOAD_BITS;
    htif->tohost = 0;
    htif->written = 0;
    if (operation == SYSTEM && (command & 1)) {
        finish(call, command >> 1);
    } else if (operation == SYSTEM) {
        if (command)
            system_call(call, (uint32_t)command);
    } else if (operation == CONSOLE_WRITE) {
        uint8_t byte = (uint8_t)command;
        call_print(call, &byte, 1);
        input_note_activity(call->state);
        if (!htif->fromhost)
            htif->fromhost = console_answer(operation, byte);
    } else if (operation == CONSOLE_READ) {
        htif->wants_input = true;
        htif->first_read = 0;
    } else {
        call_fail(call,
                  "unknown HTIF command 0x%016llx in tohost: the devices are 0 (exit and system "
                  "calls) and 1 (the console)",
                  (unsigned long long)command);
    }
}

/* Some programs write only the low half. That shows when they turn to something else. */
static void run_half_command(struct call *call) {
    if (call->state->htif.written == LOW_HALF)
        run_command(call);
}

static uint8_t tohost_peek(const struct platform *platform, uint32_t offset) {
    return byte_of(platform->state.htif.tohost, offset);
}

static bool tohost_poke(struct platform *platform, uint32_t offset, uint8_t byte) {
    platform->state.htif.tohost = with_byte(platform->state.htif.tohost, offset, byte);
    return true;
}

static uint64_t tohost_read(struct call *call, uint32_t offset, unsigned size) {
    run_half_command(call);
    return device_peek_bytes(&tohost_device, call->platform, offset, size);
}

/* A 32-bit hart writes the halves one by one, in either order. */
static void tohost_write(struct call *call, uint32_t offset, unsigned size, uint64_t value) {
    struct htif *htif = &call->state->htif;
    uint32_t bytes = ((1U << size) - 1) << offset;
    uint32_t all = (1U << htif_tohost_size(&call->platform->setup)) - 1;
    bool repeated = htif->written & bytes;
    device_poke_bytes(&tohost_device, call->platform, offset, size, value);
    htif->written |= bytes;
    if (htif->written == all)
        run_command(call);
    else if (htif->tohost && (repeated || lookahead_idles(call->hart)))
        run_half_command(call);
}

static uint8_t fromhost_peek(const struct platform *platform, uint32_t offset) {
    return byte_of(platform->state.htif.fromhost, offset);
}

static bool fromhost_poke(struct platform *platform, uint32_t offset, uint8_t byte) {
    platform->state.htif.fromhost = with_byte(platform->state.htif.fromhost, offset, byte);
    return true;
}

/* A character arrives only before the half that the guest reads first, so it sees both or none. */
static void look_for_input(struct call *call, uint32_t offset) {
    struct htif *htif = &call->state->htif;
    if (!htif->first_read)
        htif->first_read = (uint16_t)(offset + 1);
    if (htif->fromhost || htif->first_read != offset + 1)
        return;
    input_poll(call);
    if (call->state->receiver.has_byte) {
        htif->fromhost = console_answer(CONSOLE_READ, input_take(call->state));
        htif->wants_input = false;
    }
}

static uint64_t fromhost_read(struct call *call, uint32_t offset, unsigned size) {
    if (call->state->htif.written == LOW_HALF)
        run_command(call);
    else if (call->state->htif.wants_input)
        look_for_input(call, offset);
    return device_peek_bytes(&fromhost_device, call->platform, offset, size);
}

static void fromhost_write(struct call *call, uint32_t offset, unsigned size, uint64_t value) {
    device_poke_bytes(&fromhost_device, call->platform, offset, size, value);
}

const struct device tohost_device = {tohost_peek, tohost_poke, tohost_read, tohost_write};
const struct device fromhost_device = {fromhost_peek, fromhost_poke, fromhost_read, fromhost_write};
