#include "core/engine/access_map.h"

#include <unistd.h>

#include "core/support/reserve.h"

#define MARKS_SIZE (HART_MEMORY_SIZE + PAGE_BYTES)
#define WRITABLE_LIST_SIZE (PAGE_COUNT * sizeof(uint32_t))
#define HALF_OF_MEMORY (HART_MEMORY_SIZE / 2)

/* How far to either side of 2^31 a load from one window may reach into the other. */
enum { WINDOW_OVERLAP = 4 * PAGE_BYTES };

static void set_attributes(struct access_map *map, uint64_t page, unsigned attributes) {
    /* An address that wraps lands in the first page, and a quick store's would not wrap. */
    bool quick = page != 0 && (attributes & (PAGE_WRITABLE | PAGE_STORE_MARKS)) == PAGE_WRITABLE;
    map->pages[page] =
        (uint8_t)((attributes & ~(unsigned)PAGE_QUICK_STORE) | (quick ? PAGE_QUICK_STORE : 0U));
}

static unsigned attributes_for(unsigned marks) {
    return (marks & MARKS_STOPPING_LOADS ? PAGE_LOAD_MARKS : 0U) |
           (marks & MARKS_STOPPING_STORES ? PAGE_STORE_MARKS : 0U);
}

static uint64_t first_page_reaching(uint32_t address) {
    return (address - MIN(address, (uint32_t)PAGE_SPILL)) >> PAGE_SHIFT;
}

/* An access that would wrap around runs into these marks. */
static void mark_end_of_memory(struct access_map *map) {
    memset(map->marks + HART_MEMORY_SIZE, MARK_SPECIAL, PAGE_SPILL);
    set_attributes(map, PAGE_COUNT - 1, attributes_for(MARK_SPECIAL));
}

bool access_map_init(struct access_map *map, struct hart *hart) {
    *map = (struct access_map){
        .pages = hart_annex(hart),
        .marks = reserve_zeroed(MARKS_SIZE),
        .writable_pages = reserve_zeroed(WRITABLE_LIST_SIZE),
    };
    if (!map->marks || !map->writable_pages)
        return false;
    mark_end_of_memory(map);
    return true;
}

void access_map_release(struct access_map *map) {
    reserve_release(map->marks, MARKS_SIZE);
    reserve_release(map->writable_pages, WRITABLE_LIST_SIZE);
}

void access_map_reset(struct access_map *map) {
    reserve_wipe(map->pages, PAGE_COUNT);
    reserve_wipe(map->marks, MARKS_SIZE);
    map->writable_count = map->pages_run = 0;
    map->windows = (struct load_windows){0};
    mark_end_of_memory(map);
}

static void narrow_windows(struct load_windows *windows, uint32_t address, uint64_t end) {
    if (address < HALF_OF_MEMORY + WINDOW_OVERLAP)
        windows->low_start = MAX(windows->low_start, (uint32_t)MIN(end, HALF_OF_MEMORY));
    if (end > HALF_OF_MEMORY - WINDOW_OVERLAP)
        windows->high_is_marked = true;
}

static void change_marks(uint8_t *marks, size_t length, unsigned clear, unsigned set) {
    uint64_t every_byte = UINT64_MAX / UINT8_MAX, word;
    for (; length >= sizeof word; length -= sizeof word, marks += sizeof word) {
        memcpy(&word, marks, sizeof word);
        word = (word & ~(clear * every_byte)) | set * every_byte;
        memcpy(marks, &word, sizeof word);
    }
    for (; length > 0; length--, marks++)
        *marks = (uint8_t)((*marks & ~clear) | set);
}

void access_map_mark(struct access_map *map, uint32_t address, uint64_t length, unsigned marks) {
    uint64_t end = address + length;
    reserve_prepare(map->marks + address, length);
    change_marks(map->marks + address, length, 0, marks);
    for (uint64_t page = first_page_reaching(address); page << PAGE_SHIFT < end; page++) {
        unsigned ran = marks & MARKS_OF_ENGINES ? PAGE_RAN : 0U;
        map->pages_run += (ran & ~map->pages[page]) != 0;
        set_attributes(map, page, map->pages[page] | attributes_for(marks) | ran);
    }
    if (marks & MARKS_STOPPING_LOADS)
        narrow_windows(&map->windows, address, end);
}

static unsigned marks_in_reach(const struct access_map *map, uint64_t page) {
    const uint8_t *marks = map->marks + (page << PAGE_SHIFT);
    uint8_t all = 0;
    for (size_t i = 0; i < PAGE_REACH; i++)
        all |= marks[i];
    return all;
}

void access_map_unmark(struct access_map *map, uint32_t address, uint64_t length, unsigned marks) {
    uint64_t end = address + length;
    change_marks(map->marks + address, length, marks, 0);
    for (uint64_t page = first_page_reaching(address); page << PAGE_SHIFT < end; page++) {
        unsigned others = map->pages[page] & ~(unsigned)(PAGE_LOAD_MARKS | PAGE_STORE_MARKS);
        set_attributes(map, page, others | attributes_for(marks_in_reach(map, page)));
    }
}

void access_map_forget_code(struct access_map *map) {
    for (uint32_t page = 0; page < PAGE_COUNT; page++) {
        if (!(map->pages[page] & PAGE_RAN))
            continue;
        map->pages[page] &= (uint8_t)~PAGE_RAN;
        access_map_unmark(map, page << PAGE_SHIFT, PAGE_BYTES, MARKS_OF_ENGINES);
        if (!marks_in_reach(map, page) && getpagesize() == PAGE_BYTES)
            reserve_wipe(map->marks + ((size_t)page << PAGE_SHIFT), PAGE_BYTES);
    }
    map->pages_run = 0;
}

void access_map_make_writable(struct access_map *map, uint32_t page) {
    if (!(map->pages[page] & PAGE_WRITABLE))
        map->writable_pages[map->writable_count++] = page;
    set_attributes(map, page, map->pages[page] | PAGE_WRITABLE | PAGE_WRITTEN);
}

void access_map_protect_all(struct access_map *map) {
    while (map->writable_count > 0) {
        uint32_t page = map->writable_pages[--map->writable_count];
        set_attributes(map, page, map->pages[page] & ~(unsigned)PAGE_WRITABLE);
    }
}
