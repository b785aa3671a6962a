#include "core/hart/hart.h"

#include "core/hart/csr.h"
#include "core/support/reserve.h"

/* The registers end where memory starts, which is on a page boundary for any host page size. */
enum { BELOW_MEMORY = HART_ANNEX_SIZE + (64 << 10) };

_Static_assert(offsetof(struct hart, memory) == sizeof(struct hart), "a snapshot holds no memory");

struct hart *hart_create(uint32_t extensions, bool trap_misaligned) {
    uint8_t *space = reserve_zeroed(BELOW_MEMORY + HART_MEMORY_SIZE);
    if (!space)
        return NULL;
    struct hart *hart = (struct hart *)(space + BELOW_MEMORY - sizeof *hart);
    hart->extensions = extensions;
    hart->trap_misaligned = trap_misaligned;
    hart_reset(hart);
    return hart;
}

void hart_destroy(struct hart *hart) {
    if (hart)
        reserve_release(hart_annex(hart), BELOW_MEMORY + HART_MEMORY_SIZE);
}

void *hart_annex(struct hart *hart) {
    return (uint8_t *)(hart + 1) - BELOW_MEMORY;
}

void hart_reset(struct hart *hart) {
    uint32_t extensions = hart->extensions;
    uint32_t trap_misaligned = hart->trap_misaligned;
    memset(hart, 0, sizeof *hart);
    hart->extensions = extensions;
    hart->trap_misaligned = trap_misaligned;
    hart->csr.privilege = PRIVILEGE_MACHINE;
    hart->csr.mtimecmp = UINT64_MAX;
    /* newlib's start-up code never switches the FPU on. */
    hart->csr.mstatus = extensions & EXT_F ? MSTATUS_FS_INITIAL : 0;
}
