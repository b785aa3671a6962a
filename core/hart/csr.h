/* What reading and writing each control and status register does. */
#ifndef CORE_HART_CSR_H
#define CORE_HART_CSR_H

#include "core/hart/hart.h"
#include "core/isa/names.h"

enum mstatus_field {
    MSTATUS_MIE = 1 << 3,
    MSTATUS_MPIE = 1 << 7,
    MSTATUS_MPP_SHIFT = 11,
    MSTATUS_MPP = 3 << MSTATUS_MPP_SHIFT,
    MSTATUS_FS = 3 << 13, /* all ones is Dirty */
    MSTATUS_FS_INITIAL = 1 << 13,
    MSTATUS_MPRV = 1 << 17,
    MSTATUS_TW = 1 << 21,
};

/* Bit numbers in mip and mie, and the low bits of mcause. */
enum interrupt { INTERRUPT_SOFTWARE = 3, INTERRUPT_TIMER = 7, INTERRUPT_EXTERNAL = 11 };

/* An instruction's write to a counter takes the place of its own increment. */
enum csr_writer { BY_DEBUGGER, BY_INSTRUCTION };

bool csr_exists(const struct hart *hart, uint32_t number);

/* Whether an instruction may read the CSR, and write it if `writes`, in the present mode. */
bool csr_is_accessible(const struct hart *hart, uint32_t number, bool writes);

static inline bool csr_is_read_only(uint32_t number) {
    return number >> 10 == 3;
}

/* Has no side effect. */
uint32_t csr_read(const struct hart *hart, uint32_t number);

/* Keeps each field legal; bits that cannot be written are ignored. */
void csr_write(struct hart *hart, uint32_t number, uint32_t value, enum csr_writer writer);

#endif
