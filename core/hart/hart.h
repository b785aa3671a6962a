/* The machine state of "RV32I in ACL2" and its accessors: registers, pc, 2^32 bytes of memory and
 * the model status. It knows nothing of devices, debuggers or hosts. */
#ifndef CORE_HART_HART_H
#define CORE_HART_HART_H

#include <stddef.h>
#include <string.h>

#include "core/isa/isa.h"

_Static_assert(sizeof(size_t) == 8, "the guest's 4 GiB need a 64-bit host");
_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "words are copied in host byte order");

#define HART_MEMORY_SIZE (UINT64_C(1) << 32)

/* Zeroed room below a hart, for tables that translated code reaches from the same base register. */
enum { HART_ANNEX_SIZE = 2 << 20 };

/* The values of mcause. */
enum trap_cause {
    CAUSE_MISALIGNED_FETCH = 0,
    CAUSE_FETCH_ACCESS = 1,
    CAUSE_ILLEGAL_INSTRUCTION = 2,
    CAUSE_BREAKPOINT = 3,
    CAUSE_MISALIGNED_LOAD = 4,
    CAUSE_LOAD_ACCESS = 5,
    CAUSE_MISALIGNED_STORE = 6,
    CAUSE_STORE_ACCESS = 7,
    CAUSE_USER_ECALL = 8,
    CAUSE_MACHINE_ECALL = 11,
};
#define CAUSE_INTERRUPT UINT32_C(0x80000000)

enum privilege { PRIVILEGE_USER = 0, PRIVILEGE_MACHINE = 3 };

/* The paper's `ms`: why and where the machine stopped. */
struct model_status {
    uint32_t stopped; /* 0 while the machine can run, else 1 */
    uint32_t cause;   /* enum trap_cause */
    uint32_t pc;
    uint32_t value; /* what mtval would get: the address or the instruction at fault */
};

/* The privileged state, with the timer that drives mip. Counters are kept as offsets from the
 * step count, so that an instruction has only that one to advance. */
struct hart_csrs {
    uint64_t idle_cycles;                  /* skipped by wfi */
    uint64_t cycle_offset, instret_offset; /* the value itself while the counter is inhibited */
    uint64_t time_offset, mtimecmp;
    uint32_t msip;
    uint32_t privilege; /* enum privilege */
    uint32_t mstatus, mie, mtvec, mscratch, mepc, mcause, mtval;
    uint32_t mcounteren, mcountinhibit;
    uint32_t fflags, frm;
};

struct hart {
    uint32_t extensions;      /* set of enum isa_extension */
    uint32_t trap_misaligned; /* 1 if a misaligned load or store faults */
    uint64_t steps;           /* instructions retired plus traps taken */
    struct model_status ms;
    struct hart_csrs csr;
    uint64_t f[REG_COUNT];
    uint32_t reserved; /* 1 between an lr.w and the next sc.w or trap */
    uint32_t reserved_address;
    uint32_t pc;
    /* Last, so that translated code reaches them from `memory` with a one-byte offset. */
    _Alignas(8) uint32_t x[REG_COUNT];
    uint8_t memory[];
};

/* Everything but memory. */
struct hart_snapshot {
    uint8_t bytes[sizeof(struct hart)];
};

/* A hart in its reset state with zeroed memory, or NULL if the address space is refused. */
struct hart *hart_create(uint32_t extensions, bool trap_misaligned);
void hart_destroy(struct hart *hart);

/* Resets everything but memory: machine mode, a usable FPU, all registers and pc zero. */
void hart_reset(struct hart *hart);

/* HART_ANNEX_SIZE bytes, page-aligned. */
void *hart_annex(struct hart *hart);

static inline void hart_save(const struct hart *hart, struct hart_snapshot *snapshot) {
    memcpy(snapshot->bytes, hart, sizeof snapshot->bytes);
}

static inline void hart_restore(struct hart *hart, const struct hart_snapshot *snapshot) {
    memcpy(hart, snapshot->bytes, sizeof snapshot->bytes);
}

static inline uint32_t read_x(const struct hart *hart, uint32_t number) {
    return hart->x[number % REG_COUNT];
}

static inline void write_x(struct hart *hart, uint32_t number, uint32_t value) {
    if (number % REG_COUNT != REG_ZERO)
        hart->x[number % REG_COUNT] = value;
}

static inline uint32_t read_pc(const struct hart *hart) {
    return hart->pc;
}

static inline void write_pc(struct hart *hart, uint32_t pc) {
    hart->pc = pc;
}

static inline struct model_status read_ms(const struct hart *hart) {
    return hart->ms;
}

static inline void write_ms(struct hart *hart, struct model_status ms) {
    hart->ms = ms;
}

static inline uint8_t read_byte(const struct hart *hart, uint32_t address) {
    return hart->memory[address];
}

static inline void write_byte(struct hart *hart, uint32_t address, uint8_t value) {
    hart->memory[address] = value;
}

static inline uint16_t read_half(const struct hart *hart, uint32_t address) {
    if (UNLIKELY(address == UINT32_MAX))
        return (uint16_t)(read_byte(hart, address) | read_byte(hart, 0) << 8);
    uint16_t value;
    memcpy(&value, &hart->memory[address], sizeof value);
    return value;
}

static inline void write_half(struct hart *hart, uint32_t address, uint16_t value) {
    if (UNLIKELY(address == UINT32_MAX)) {
        write_byte(hart, address, (uint8_t)value);
        write_byte(hart, 0, (uint8_t)(value >> 8));
    } else {
        memcpy(&hart->memory[address], &value, sizeof value);
    }
}

static inline uint32_t read_word(const struct hart *hart, uint32_t address) {
    if (UNLIKELY(address > UINT32_MAX - 3))
        return read_half(hart, address) | (uint32_t)read_half(hart, address + 2) << 16;
    uint32_t value;
    memcpy(&value, &hart->memory[address], sizeof value);
    return value;
}

static inline void write_word(struct hart *hart, uint32_t address, uint32_t value) {
    if (UNLIKELY(address > UINT32_MAX - 3)) {
        write_half(hart, address, (uint16_t)value);
        write_half(hart, address + 2, (uint16_t)(value >> 16));
    } else {
        memcpy(&hart->memory[address], &value, sizeof value);
    }
}

/* The same for 1, 2, 4 or 8 bytes. */
ALWAYS_INLINE uint64_t read_sized(const struct hart *hart, uint32_t address, unsigned size) {
    switch (size) {
    case 1:
        return read_byte(hart, address);
    case 2:
        return read_half(hart, address);
    case 4:
        return read_word(hart, address);
    default:
        return read_word(hart, address) | (uint64_t)read_word(hart, address + 4) << 32;
    }
}

ALWAYS_INLINE void write_sized(struct hart *hart, uint32_t address, unsigned size, uint64_t value) {
    if (size == 1)
        write_byte(hart, address, (uint8_t)value);
    else if (size == 2)
        write_half(hart, address, (uint16_t)value);
    else
        write_word(hart, address, (uint32_t)value);
    if (size == 8)
        write_word(hart, address + 4, (uint32_t)(value >> 32));
}

#endif
