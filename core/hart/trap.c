#include "core/hart/trap.h"

#include "core/hart/csr.h"

enum { MTVEC_VECTORED = 1 };

/* A deadline this many ticks away (centuries) is how firmware switches the timer off. */
#define TICKS_OUT_OF_REACH (UINT64_C(1) << 56)

uint32_t hart_pending_interrupts(const struct hart *hart) {
    uint32_t timer = hart_time(hart) >= hart->csr.mtimecmp;
    return timer << INTERRUPT_TIMER | hart->csr.msip << INTERRUPT_SOFTWARE;
}

static bool takes_interrupts(const struct hart *hart) {
    return hart->csr.mie &&
           (hart->csr.privilege != PRIVILEGE_MACHINE || (hart->csr.mstatus & MSTATUS_MIE));
}

uint32_t hart_due_interrupt(const struct hart *hart) {
    uint32_t due = takes_interrupts(hart) ? hart_pending_interrupts(hart) & hart->csr.mie : 0;
    if (!due)
        return 0;
    return CAUSE_INTERRUPT | (due >> INTERRUPT_SOFTWARE & 1 ? INTERRUPT_SOFTWARE : INTERRUPT_TIMER);
}

/* Cycles until an interrupt that mie enables is pending. */
static uint64_t cycles_until_wake(const struct hart *hart) {
    if (hart_pending_interrupts(hart) & hart->csr.mie)
        return 0;
    uint64_t ticks = hart->csr.mtimecmp - hart_time(hart);
    if (!(hart->csr.mie >> INTERRUPT_TIMER & 1) || ticks >= TICKS_OUT_OF_REACH)
        return HART_NEVER;
    return ticks * HART_CYCLES_PER_TICK - hart_cycles(hart) % HART_CYCLES_PER_TICK;
}

uint64_t hart_steps_until_interrupt(const struct hart *hart) {
    return takes_interrupts(hart) ? cycles_until_wake(hart) : HART_NEVER;
}

bool hart_can_wake(const struct hart *hart) {
    return cycles_until_wake(hart) != HART_NEVER;
}

void hart_idle(struct hart *hart) {
    uint64_t cycles = cycles_until_wake(hart);
    if (cycles != 0 && cycles != HART_NEVER)
        hart->csr.idle_cycles += cycles - 1;
}

uint32_t hart_handler_address(const struct hart *hart, uint32_t cause) {
    bool vectored = (hart->csr.mtvec & MTVEC_VECTORED) && (cause & CAUSE_INTERRUPT);
    return (hart->csr.mtvec & ~3U) + (vectored ? 4 * (cause & ~CAUSE_INTERRUPT) : 0);
}

static void set_trap_stack(struct hart *hart, bool mie, bool mpie, uint32_t mpp) {
    hart->csr.mstatus &= ~(uint32_t)(MSTATUS_MIE | MSTATUS_MPIE | MSTATUS_MPP);
    hart->csr.mstatus |=
        (mie ? MSTATUS_MIE : 0U) | (mpie ? MSTATUS_MPIE : 0U) | mpp << MSTATUS_MPP_SHIFT;
}

void hart_enter_trap(struct hart *hart, uint32_t cause, uint32_t value) {
    uint32_t retired_low = csr_read(hart, CSR_MINSTRET);
    csr_write(hart, CSR_MEPC, read_pc(hart), BY_INSTRUCTION);
    hart->csr.mcause = cause;
    hart->csr.mtval = value;
    set_trap_stack(hart, false, hart->csr.mstatus & MSTATUS_MIE, hart->csr.privilege);
    hart->csr.privilege = PRIVILEGE_MACHINE;
    hart->reserved = 0;
    write_pc(hart, hart_handler_address(hart, cause));
    write_ms(hart, (struct model_status){0});
    hart->steps++;
    /* The step counts for mcycle, but not for minstret. */
    hart->csr.instret_offset -= csr_read(hart, CSR_MINSTRET) - retired_low;
}

void hart_leave_trap(struct hart *hart) {
    hart->csr.privilege = (hart->csr.mstatus & MSTATUS_MPP) >> MSTATUS_MPP_SHIFT;
    set_trap_stack(hart, hart->csr.mstatus & MSTATUS_MPIE, true, PRIVILEGE_USER);
    if (hart->csr.privilege != PRIVILEGE_MACHINE)
        hart->csr.mstatus &= ~(uint32_t)MSTATUS_MPRV;
    write_pc(hart, hart->csr.mepc);
}
