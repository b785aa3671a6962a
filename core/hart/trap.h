/* Entering and leaving trap handlers, interrupts, and the clock behind the timer. */
#ifndef CORE_HART_TRAP_H
#define CORE_HART_TRAP_H

#include "core/hart/hart.h"

/* Time is counted, not measured: a step takes one cycle at 100 MHz, and mtime runs at 10 MHz. */
enum { HART_CYCLES_PER_TICK = 10, HART_TICKS_PER_SECOND = 10000000 };

#define HART_NEVER UINT64_MAX

static inline bool privilege_exists(uint32_t privilege) {
    return privilege == PRIVILEGE_USER || privilege == PRIVILEGE_MACHINE;
}

/* Cycles since reset, whatever the guest did to mcycle and mtime. */
static inline uint64_t hart_cycles(const struct hart *hart) {
    return hart->steps + hart->csr.idle_cycles;
}

/* mtime. */
static inline uint64_t hart_time(const struct hart *hart) {
    return hart_cycles(hart) / HART_CYCLES_PER_TICK + hart->csr.time_offset;
}

static inline void hart_set_time(struct hart *hart, uint64_t time) {
    hart->csr.time_offset += time - hart_time(hart);
}

/* Whether the guest has set mtvec, and so handles its own traps. */
static inline bool hart_has_handler(const struct hart *hart) {
    return hart->csr.mtvec != 0;
}

/* mip. */
uint32_t hart_pending_interrupts(const struct hart *hart);

/* The mcause of the interrupt to take before the next instruction, or 0 for none. */
uint32_t hart_due_interrupt(const struct hart *hart);

/* How many steps can pass before the passing of time alone makes an interrupt due. */
uint64_t hart_steps_until_interrupt(const struct hart *hart);

/* Whether wfi would ever end. */
bool hart_can_wake(const struct hart *hart);

/* Skips the clock ahead so that the timer wakes the hart at the end of the present step. */
void hart_idle(struct hart *hart);

/* Where a trap with this mcause goes. */
uint32_t hart_handler_address(const struct hart *hart, uint32_t cause);

/* Enters the handler, which takes one step but retires no instruction. Clears `ms`. */
void hart_enter_trap(struct hart *hart, uint32_t cause, uint32_t value);

/* What mret does. */
void hart_leave_trap(struct hart *hart);

#endif
