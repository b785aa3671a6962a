/* Where the devices are. */
#include "core/platform/devices.h"

struct mapping {
    const struct device *device;
    struct device_range range;
};

static unsigned map_devices(const struct platform_setup *setup,
                            struct mapping map[PLATFORM_MAX_DEVICES]) {
    unsigned count = 0;
    if (setup->virt_devices) {
        map[count++] = (struct mapping){&uart_device, {0x10000000, 0x100}};
        map[count++] = (struct mapping){&clint_device, {0x2000000, 0x10000}};
        map[count++] = (struct mapping){&finisher_device, {0x100000, 0x1000}};
    }
    if (setup->has_tohost && setup->tohost <= UINT32_MAX - 7)
        map[count++] = (struct mapping){&tohost_device, {setup->tohost, htif_tohost_size(setup)}};
    if (setup->has_tohost && setup->has_fromhost && setup->fromhost <= UINT32_MAX - 7)
        map[count++] = (struct mapping){&fromhost_device, {setup->fromhost, 8}};
    return count;
}

unsigned platform_devices(const struct platform_setup *setup,
                          struct device_range ranges[PLATFORM_MAX_DEVICES]) {
    struct mapping map[PLATFORM_MAX_DEVICES];
    unsigned count = map_devices(setup, map);
    for (unsigned i = 0; i < count; i++)
        ranges[i] = map[i].range;
    return count;
}

/* The device that holds the whole access, or NULL. Turns the address into an offset. */
static const struct device *locate(const struct platform *platform, uint32_t *address,
                                   uint32_t size) {
    struct mapping map[PLATFORM_MAX_DEVICES];
    unsigned count = map_devices(&platform->setup, map);
    for (unsigned i = 0; i < count; i++) {
        uint32_t offset = *address - map[i].range.address;
        if ((uint64_t)offset + size <= map[i].range.size) {
            *address = offset;
            return map[i].device;
        }
    }
    return NULL;
}

uint64_t device_peek_bytes(const struct device *device, const struct platform *platform,
                           uint32_t offset, unsigned size) {
    uint64_t value = 0;
    for (unsigned i = 0; i < size; i++)
        value = with_byte(value, i, device->peek(platform, offset + i));
    return value;
}

void device_poke_bytes(const struct device *device, struct platform *platform, uint32_t offset,
                       unsigned size, uint64_t value) {
    for (unsigned i = 0; i < size; i++)
        device->poke(platform, offset + i, byte_of(value, i));
}

enum service platform_device_read(struct platform *platform, uint32_t address, unsigned size,
                                  uint64_t *value) {
    struct call call = call_begin(platform);
    const struct device *device = locate(platform, &address, size);
    *value = device && device->read ? device->read(&call, address, size) : 0;
    return call.outcome;
}

enum service platform_device_write(struct platform *platform, uint32_t address, unsigned size,
                                   uint64_t value) {
    struct call call = call_begin(platform);
    const struct device *device = locate(platform, &address, size);
    if (device)
        device->write(&call, address, size, value & UINT64_MAX >> (64 - 8 * size));
    return call.outcome;
}

uint8_t platform_device_peek(const struct platform *platform, uint32_t address) {
    const struct device *device = locate(platform, &address, 1);
    return device && device->peek ? device->peek(platform, address) : 0;
}

bool platform_device_poke(struct platform *platform, uint32_t address, const uint8_t *bytes,
                          uint32_t length) {
    const struct device *device = locate(platform, &address, length);
    struct platform_state state = platform->state;
    struct hart_csrs csr = platform->hart->csr;
    bool taken = device && device->poke;
    for (uint32_t i = 0; taken && i < length; i++)
        taken = device->poke(platform, address + i, bytes[i]);
    if (!taken) {
        platform->state = state;
        platform->hart->csr = csr;
    }
    return taken;
}
