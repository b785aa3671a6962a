#include "core/support/address_map.h"

#include <stdlib.h>

static size_t home_slot(const struct address_map *map, uint32_t address) {
    return (size_t)((address * UINT64_C(0x9e3779b97f4a7c15)) >> 32) & (map->capacity - 1);
}

/* The slot that holds the address, or the free one where it belongs. */
static struct address_entry *probe(const struct address_map *map, uint32_t address) {
    size_t slot = home_slot(map, address);
    while (map->slots[slot].value && map->slots[slot].address != address)
        slot = (slot + 1) & (map->capacity - 1);
    return &map->slots[slot];
}

static bool grow(struct address_map *map) {
    struct address_map grown = {.capacity = map->capacity ? 2 * map->capacity : 64,
                                .count = map->count};
    grown.slots = calloc(grown.capacity, sizeof *grown.slots);
    if (!grown.slots)
        return false;
    for (size_t i = 0; i < map->capacity; i++) {
        if (map->slots[i].value)
            *probe(&grown, map->slots[i].address) = map->slots[i];
    }
    free(map->slots);
    *map = grown;
    return true;
}

uint32_t address_map_get(const struct address_map *map, uint32_t address) {
    return map->count ? probe(map, address)->value : 0;
}

bool address_map_put(struct address_map *map, uint32_t address, uint32_t value) {
    if (!address_map_get(map, address)) {
        if (2 * map->count >= map->capacity && !grow(map))
            return false;
        map->count++;
    }
    *probe(map, address) = (struct address_entry){address, value};
    return true;
}

void address_map_remove(struct address_map *map, uint32_t address) {
    if (!address_map_get(map, address))
        return;
    size_t mask = map->capacity - 1;
    size_t hole = (size_t)(probe(map, address) - map->slots);
    /* Entries that probed past the hole move up into it, so no tombstone is needed. */
    for (size_t slot = (hole + 1) & mask; map->slots[slot].value; slot = (slot + 1) & mask) {
        if (((slot - home_slot(map, map->slots[slot].address)) & mask) >= ((slot - hole) & mask)) {
            map->slots[hole] = map->slots[slot];
            hole = slot;
        }
    }
    map->slots[hole].value = 0;
    map->count--;
}

void address_map_free(struct address_map *map) {
    free(map->slots);
    *map = (struct address_map){0};
}
