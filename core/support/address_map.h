/* A hash map from guest addresses to non-zero values. A zeroed one is empty and ready to use. */
#ifndef CORE_SUPPORT_ADDRESS_MAP_H
#define CORE_SUPPORT_ADDRESS_MAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct address_entry {
    uint32_t address;
    uint32_t value; /* 0 in a free slot */
};

struct address_map {
    struct address_entry *slots;
    size_t capacity; /* zero or a power of two */
    size_t count;
};

/* 0 if absent. */
uint32_t address_map_get(const struct address_map *map, uint32_t address);
/* False if memory ran out, which replacing a value never does. */
bool address_map_put(struct address_map *map, uint32_t address, uint32_t value);
void address_map_remove(struct address_map *map, uint32_t address);
/* Leaves the map empty and usable. */
void address_map_free(struct address_map *map);

#endif
