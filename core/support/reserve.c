#include "core/support/reserve.h"

#include <sys/mman.h>

void *reserve_zeroed(size_t size) {
    void *start = mmap(NULL, size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (start == MAP_FAILED)
        return NULL;
    /* With huge pages, touching one byte would cost 2 MiB. */
    madvise(start, size, MADV_NOHUGEPAGE);
    madvise(start, size, MADV_DONTDUMP);
    return start;
}

void reserve_wipe(void *start, size_t size) {
    madvise(start, size, MADV_DONTNEED);
}

void reserve_release(void *start, size_t size) {
    if (start)
        munmap(start, size);
}
