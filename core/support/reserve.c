#include "core/support/reserve.h"

#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

#ifndef MADV_POPULATE_WRITE
#define MADV_POPULATE_WRITE 23 /* kernels before 5.14 refuse it, which does no harm */
#endif

enum { WORTH_A_SYSTEM_CALL = 32 << 10 };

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

void *reserve_prepare(void *start, size_t size) {
    if (size >= WORTH_A_SYSTEM_CALL) {
        size_t lead = (uintptr_t)start % (size_t)getpagesize();
        madvise((char *)start - lead, lead + size, MADV_POPULATE_WRITE);
    }
    return start;
}

void reserve_wipe(void *start, size_t size) {
    madvise(start, size, MADV_DONTNEED);
}

void reserve_release(void *start, size_t size) {
    if (start)
        munmap(start, size);
}
