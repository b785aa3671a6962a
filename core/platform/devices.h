/* What a memory-mapped device is. Offsets count from the start of its range. */
#ifndef CORE_PLATFORM_DEVICES_H
#define CORE_PLATFORM_DEVICES_H

#include "core/platform/call.h"

/* All but `write` may be NULL, for a device that reads as zero. */
struct device {
    /* One byte as a read would give it, without side effects. */
    uint8_t (*peek)(const struct platform *platform, uint32_t offset);
    /* Sets one byte of a plain register; false for any other. */
    bool (*poke)(struct platform *platform, uint32_t offset, uint8_t byte);
    uint64_t (*read)(struct call *call, uint32_t offset, unsigned size);
    void (*write)(struct call *call, uint32_t offset, unsigned size, uint64_t value);
};

extern const struct device uart_device, clint_device, finisher_device;
extern const struct device tohost_device, fromhost_device;

void uart_reset(struct uart *uart);

/* 8, or 4 where fromhost follows that closely. */
uint32_t htif_tohost_size(const struct platform_setup *setup);

/* A read or a write as its successive bytes. */
uint64_t device_peek_bytes(const struct device *device, const struct platform *platform,
                           uint32_t offset, unsigned size);
void device_poke_bytes(const struct device *device, struct platform *platform, uint32_t offset,
                       unsigned size, uint64_t value);

static inline uint8_t byte_of(uint64_t value, uint32_t index) {
    return (uint8_t)(value >> 8 * index);
}

static inline uint64_t with_byte(uint64_t value, uint32_t index, uint8_t byte) {
    return value ^ (uint64_t)(byte_of(value, index) ^ byte) << 8 * index;
}

#endif
