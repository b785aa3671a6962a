/* Memory outside the engine: the guard, the limit, saving pages before they change, and a
 * debugger's reads and writes. */
#include <unistd.h>

#include "core/debug/internal.h"
#include "core/support/reserve.h"

#define SIDE_RESERVATION (SIDE_MEMORY_SIZE + PAGE_BYTES + SIDE_PAGE_COUNT * sizeof(uint32_t))

enum { EFFORT_TO_SAVE_A_PAGE = 4000 };

_Static_assert(SIDE_MEMORY_SIZE == (uint64_t)SIDE_PAGE_COUNT * PAGE_BYTES,
               "history covers side memory");

static bool touches(struct access access, uint32_t address, uint32_t size) {
    return access.size &&
           (access.address - address < size || address - access.address < access.size);
}

const struct device_range *memory_device_in(const struct machine *machine, struct access access) {
    for (unsigned i = 0; i < machine->device_count; i++) {
        if (touches(access, machine->devices[i].address, machine->devices[i].size))
            return &machine->devices[i];
    }
    return NULL;
}

bool memory_is_guarded(const struct machine *machine, struct access access) {
    return machine->state.guarded && touches(access, 0, PAGE_BYTES);
}

static uint64_t pages_spanned(uint32_t address, uint64_t length) {
    return length ? ((address % PAGE_BYTES + length - 1) >> PAGE_SHIFT) + 1 : 0;
}

static uint32_t nth_page(uint32_t address, uint64_t n) {
    return (uint32_t)(((address >> PAGE_SHIFT) + n) % PAGE_COUNT);
}

/* Counts the pages of a write against the limit, or none if they do not fit. The page after them
 * counts too, since an engine lets a store spill into it. */
bool memory_count_pages(struct machine *machine, uint32_t address, uint64_t length) {
    uint8_t *pages = machine->map.pages;
    uint64_t span = length ? MIN(pages_spanned(address, length) + 1, (uint64_t)PAGE_COUNT) : 0;
    uint64_t added = 0;
    for (uint64_t n = 0; n < span; n++)
        added += !(pages[nth_page(address, n)] & PAGE_COUNTED);
    if (added && (machine->counted_pages + added) * PAGE_BYTES > machine->options.memory_limit)
        return false;
    for (uint64_t n = 0; added && n < span; n++)
        pages[nth_page(address, n)] |= PAGE_COUNTED;
    machine->counted_pages += added;
    return true;
}

static size_t reach_of(uint32_t page) {
    return page == PAGE_COUNT - 1 ? PAGE_BYTES : PAGE_REACH;
}

static unsigned attributes_of(const struct machine *machine, uint32_t page) {
    return page < PAGE_COUNT ? machine->map.pages[page] : 0;
}

/* Whether zeros can stand for a page that was never written, such as a new one of a growing stack
 * or heap. What it shares with a neighbour that is already saved is put right by that neighbour's
 * copy. */
static bool is_blank(const struct machine *machine, uint32_t page) {
    if (attributes_of(machine, page) & PAGE_WRITTEN)
        return false;
    unsigned before = attributes_of(machine, page - 1), after = attributes_of(machine, page + 1);
    return (!(before & PAGE_WRITTEN) || (before & PAGE_WRITABLE)) &&
           (!(after & PAGE_WRITTEN) || (after & PAGE_WRITABLE));
}

static bool is_counted_in_vain(const struct machine *machine, uint32_t page) {
    return (attributes_of(machine, page) & (PAGE_COUNTED | PAGE_WRITTEN)) == PAGE_COUNTED &&
           !(attributes_of(machine, page - 1) & PAGE_WRITTEN);
}

/* Gives back the pages that only a dropped future wrote, if the limit is near enough to matter. */
void memory_uncount_blank_pages(struct machine *machine) {
    if (machine->counted_pages * PAGE_BYTES < machine->options.memory_limit / 2 ||
        getpagesize() != PAGE_BYTES)
        return;
    for (uint32_t page = 0; page < PAGE_COUNT; page++) {
        uint32_t first = page;
        for (; is_counted_in_vain(machine, page); page++)
            machine->map.pages[page] &= (uint8_t)~PAGE_COUNTED;
        if (page > first)
            reserve_wipe(machine->hart->memory + ((size_t)first << PAGE_SHIFT),
                         (size_t)(page - first) << PAGE_SHIFT);
        machine->counted_pages -= page - first;
    }
}

static void save_page(struct machine *machine, uint32_t page) {
    const uint8_t *bytes = machine->hart->memory + ((size_t)page << PAGE_SHIFT);
    uint8_t padded[PAGE_REACH];
    if (is_blank(machine, page)) {
        bytes = NULL;
    } else if (reach_of(page) < PAGE_REACH) {
        memset(mempcpy(padded, bytes, PAGE_BYTES), 0, PAGE_SPILL);
        bytes = padded;
    }
    history_save_page(&machine->history, page, bytes);
}

/* `bytes` is what the range is about to hold, or NULL if that is not known. It must not wrap. */
static void invalidate_changed_code(struct machine *machine, uint32_t address, size_t length,
                                    const uint8_t *bytes) {
    const uint8_t *marks = machine->map.marks + address;
    const uint8_t *old = machine->hart->memory + address;
    size_t first = length, last = 0;
    for (size_t i = 0; i < length; i++) {
        if ((marks[i] & MARK_CODE) && (!bytes || bytes[i] != old[i])) {
            first = MIN(first, i);
            last = i;
        }
    }
    if (first < length) {
        engine_invalidate(machine->engine, address + (uint32_t)first, (uint32_t)(last - first + 1));
        machine->motion.effort += EFFORT_TO_SAVE_A_PAGE;
    }
}

/* The pages must have been counted. */
void memory_before_write(struct machine *machine, uint32_t address, uint64_t length) {
    while (length > 0) {
        uint32_t page = address >> PAGE_SHIFT;
        uint32_t part = (uint32_t)MIN(length, PAGE_BYTES - address % PAGE_BYTES);
        if (!(machine->map.pages[page] & PAGE_WRITABLE)) {
            if (history_newest(&machine->history))
                save_page(machine, page);
            access_map_make_writable(&machine->map, page);
            machine->motion.effort += EFFORT_TO_SAVE_A_PAGE;
        }
        if (machine->map.pages[page] & PAGE_STORE_MARKS)
            invalidate_changed_code(machine, address, part, NULL);
        address += part;
        length -= part;
    }
}

void memory_restore_page(struct machine *machine, struct saved_page page) {
    static const uint8_t zeros[PAGE_REACH];
    const uint8_t *bytes = page.copy ? page.copy : zeros;
    if (page.number >= PAGE_COUNT) {
        memcpy(machine->side_memory + ((size_t)(page.number - PAGE_COUNT) << PAGE_SHIFT), bytes,
               PAGE_REACH);
        return;
    }
    uint32_t address = page.number << PAGE_SHIFT;
    if (machine->map.pages[page.number] & PAGE_STORE_MARKS)
        invalidate_changed_code(machine, address, reach_of(page.number), bytes);
    memcpy(machine->hart->memory + address, bytes, reach_of(page.number));
    /* A page that is blank again must cost a replay as little as it cost the first time. */
    uint8_t *attributes = &machine->map.pages[page.number];
    *attributes = (uint8_t)(page.copy ? *attributes | PAGE_WRITTEN : *attributes & ~PAGE_WRITTEN);
}

bool memory_reserve_side(struct machine *machine) {
    if (!machine->side_memory) {
        machine->side_memory = reserve_zeroed(SIDE_RESERVATION);
        if (machine->side_memory)
            machine->side_saved =
                (uint32_t *)(machine->side_memory + SIDE_MEMORY_SIZE + PAGE_BYTES);
    }
    return machine->side_memory != NULL;
}

void memory_release_side(struct machine *machine) {
    reserve_release(machine->side_memory, SIDE_RESERVATION);
}

const uint8_t *machine_side_memory(const struct machine *machine) {
    return machine->side_memory;
}

void *machine_side_write(struct machine *machine, uint32_t offset, uint32_t length) {
    for (uint64_t n = 0; n < pages_spanned(offset, length); n++) {
        uint32_t page = nth_page(offset, n);
        if (machine->side_saved[page] != machine->epoch)
            history_save_page(&machine->history, PAGE_COUNT + page,
                              machine->side_memory + ((size_t)page << PAGE_SHIFT));
        machine->side_saved[page] = machine->epoch;
    }
    return machine->side_memory + offset;
}

size_t machine_read_memory(const struct machine *machine, uint32_t address, uint8_t *bytes,
                           size_t length) {
    if (length == 0 || memory_is_guarded(machine, (struct access){address, 1, ACCESS_READ}))
        return 0;
    length = MIN(length, HART_MEMORY_SIZE - address);
    memcpy(bytes, machine->hart->memory + address, length);
    for (unsigned i = 0; i < machine->device_count; i++) {
        struct device_range device = machine->devices[i];
        uint64_t end = MIN((uint64_t)device.address + device.size, address + length);
        for (uint64_t at = MAX(device.address, address); at < end; at++)
            bytes[at - address] = platform_device_peek(&machine->platform, (uint32_t)at);
    }
    return length;
}

/* The device that holds all of a write. A download may run across HTIF's words, which a program
 * file also just lies over. */
static bool is_device_write(const struct machine *machine, uint32_t address, size_t length) {
    const struct device_range *device =
        memory_device_in(machine, (struct access){address, (uint32_t)length, ACCESS_WRITE});
    return device && address >= device->address &&
           address + length <= (uint64_t)device->address + device->size;
}

void memory_apply_write(struct machine *machine, uint32_t address, const uint8_t *bytes,
                        size_t length) {
    if (is_device_write(machine, address, length)) {
        platform_device_poke(&machine->platform, address, bytes, (uint32_t)length);
        return;
    }
    if (address < PAGE_BYTES)
        machine->state.guarded = false;
    memory_before_write(machine, address, length);
    memcpy(machine->hart->memory + address, bytes, length);
}

static bool device_accepts(struct machine *machine, uint32_t address, const uint8_t *bytes,
                           size_t length) {
    struct platform trial = machine->platform;
    struct hart_snapshot before;
    hart_save(machine->hart, &before);
    bool accepted = platform_device_poke(&trial, address, bytes, (uint32_t)length);
    hart_restore(machine->hart, &before);
    return accepted;
}

bool machine_write_memory(struct machine *machine, uint32_t address, const uint8_t *bytes,
                          size_t length) {
    if (length > MIN(HART_MEMORY_SIZE - address, UINT32_MAX))
        return false;
    if (length == 0)
        return true;
    bool changes = true;
    if (is_device_write(machine, address, length)) {
        if (!device_accepts(machine, address, bytes, length))
            return false;
    } else {
        if (!memory_count_pages(machine, address, length))
            return false;
        download_note_write(machine, address, length);
        changes =
            address < PAGE_BYTES || memcmp(machine->hart->memory + address, bytes, length) != 0;
    }
    if (changes || machine->state.inspecting)
        timeline_debugger_write(machine, (struct event){.kind = EVENT_MEMORY_WRITE,
                                                        .subject = address,
                                                        .length = length,
                                                        .data = bytes});
    return true;
}
