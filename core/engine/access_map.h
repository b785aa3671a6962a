/* Decides which accesses an engine may make on its own. One byte of attributes per page answers for
 * nearly all of them. Where a page is mixed, one byte of marks per guest byte answers exactly, so
 * data beside code or beside a watched word stays fast. */
#ifndef CORE_ENGINE_ACCESS_MAP_H
#define CORE_ENGINE_ACCESS_MAP_H

#include "core/hart/step.h"

enum {
    PAGE_SHIFT = 12,
    PAGE_BYTES = 1 << PAGE_SHIFT,
    PAGE_COUNT = 1 << (32 - PAGE_SHIFT),
    /* A page's attributes hold for this much of the next page too, so that an access, or a run of
     * neighbouring stores, is judged by its first byte alone. */
    PAGE_SPILL = 64,
    PAGE_REACH = PAGE_BYTES + PAGE_SPILL,
};

enum page_attribute {
    PAGE_WRITABLE = 1 << 0,    /* counted against the memory limit and saved since the checkpoint */
    PAGE_STORE_MARKS = 1 << 1, /* has marks that stop a store */
    PAGE_LOAD_MARKS = 1 << 2,
    PAGE_COUNTED = 1 << 3,
    PAGE_WRITTEN = 1 << 4, /* has ever been writable */
    PAGE_RAN = 1 << 5,     /* has marks that an engine made */
    PAGE_QUICK_STORE =
        1 << 7, /* writable and without store marks; the sign bit is the cheapest to test */
};

enum mark {
    MARK_WATCH_READ = ACCESS_READ,
    MARK_WATCH_WRITE = ACCESS_WRITE,
    MARK_SPECIAL = 1 << 2, /* a device, the guard, or past the end of memory */
    MARK_CODE = 1 << 3,    /* an engine has cached it */
    /* The translator's profile, on an instruction's first byte. */
    MARK_SEEN = 1 << 4,
    MARK_CAREFUL = 1 << 5,   /* the quick test was too coarse for its access */
    MARK_UNHOISTED = 1 << 6, /* so were the tests made on entering its loop here */

    MARKS_OF_ENGINES = MARK_CODE | MARK_SEEN | MARK_CAREFUL | MARK_UNHOISTED,
    MARKS_STOPPING_LOADS = MARK_WATCH_READ | MARK_SPECIAL,
    MARKS_STOPPING_STORES = MARK_WATCH_WRITE | MARK_SPECIAL | MARK_CODE,
};

/* Where loads need no look at the map: a summary for the translator. */
struct load_windows {
    uint32_t low_start;  /* no load marks from here to just above 2^31 */
    bool high_is_marked; /* there are some between just below 2^31 and the end of memory */
};

struct access_map {
    uint8_t *pages; /* the first PAGE_COUNT bytes of the hart's annex */
    uint8_t *marks;
    uint32_t *writable_pages;
    size_t writable_count;
    size_t pages_run;
    struct load_windows windows;
};

bool access_map_init(struct access_map *map, struct hart *hart);
void access_map_release(struct access_map *map);
void access_map_reset(struct access_map *map);

/* The range must not pass the end of memory. */
void access_map_mark(struct access_map *map, uint32_t address, uint64_t length, unsigned marks);
/* Leaves `windows` as it is, which errs on the safe side. */
void access_map_unmark(struct access_map *map, uint32_t address, uint64_t length, unsigned marks);

/* Removes all MARKS_OF_ENGINES, and gives back the RAM of pages that have no others. */
void access_map_forget_code(struct access_map *map);

void access_map_make_writable(struct access_map *map, uint32_t page);
/* Makes the next store to any page take the slow path again. */
void access_map_protect_all(struct access_map *map);

/* The marks of any of `size` bytes, at most 8. */
ALWAYS_INLINE unsigned access_map_marks(const struct access_map *map, uint32_t address,
                                        unsigned size) {
    uint64_t marks;
    memcpy(&marks, map->marks + address, sizeof marks);
    marks <<= 64 - 8 * size;
    marks |= marks >> 32;
    marks |= marks >> 16;
    return (uint8_t)(marks | marks >> 8);
}

/* Whether an access of at most 8 bytes is to ordinary memory that nobody needs to hear about. */
ALWAYS_INLINE bool access_is_plain(const struct access_map *map, struct access access) {
    unsigned page = map->pages[access.address >> PAGE_SHIFT];
    unsigned stopping = 0;
    if ((access.kind & ACCESS_READ) && UNLIKELY(page & PAGE_LOAD_MARKS))
        stopping |= MARKS_STOPPING_LOADS;
    if ((access.kind & ACCESS_WRITE) && UNLIKELY(!(page & PAGE_QUICK_STORE))) {
        if (!(page & PAGE_WRITABLE))
            return false;
        stopping |= MARKS_STOPPING_STORES;
    }
    return !stopping || !(access_map_marks(map, access.address, access.size) & stopping);
}

#endif
