/* Handing the hart's state to translated code, and taking it back. */
#include "core/engine/x86/translator.h"
#include "core/hart/csr.h"
#include "core/hart/softfloat.h"

enum {
    MXCSR_ALL_MASKED = 0x1f80,
    MXCSR_ROUNDING_SHIFT = 13,
};

static uint32_t fflags_of(uint32_t mxcsr) {
    return (mxcsr & 0x01 ? FLAG_INVALID : 0U) | (mxcsr & 0x04 ? FLAG_DIVIDE_BY_ZERO : 0U) |
           (mxcsr & 0x08 ? FLAG_OVERFLOW : 0U) | (mxcsr & 0x10 ? FLAG_UNDERFLOW : 0U) |
           (mxcsr & 0x20 ? FLAG_INEXACT : 0U);
}

static struct exit_record *enter_with_fpu(struct translator *self, const void *code) {
    static const uint32_t host_rounding[] = {
        [RM_RNE] = 0, [RM_RDN] = 1, [RM_RUP] = 2, [RM_RTZ] = 3};
    struct hart_csrs *csr = &self->engine.hart->csr;
    bool ready = self->translation.uses_fpu && (csr->mstatus & MSTATUS_FS) == MSTATUS_FS &&
                 csr->frm < COUNT(host_rounding);
    self->runtime.frame->fpu_is_ready = ready;
    if (!ready)
        return runtime_enter(&self->runtime, code);
    uint32_t host_mxcsr = __builtin_ia32_stmxcsr();
    __builtin_ia32_ldmxcsr(MXCSR_ALL_MASKED | host_rounding[csr->frm] << MXCSR_ROUNDING_SHIFT);
    struct exit_record *exit = runtime_enter(&self->runtime, code);
    csr->fflags |= fflags_of(__builtin_ia32_stmxcsr());
    __builtin_ia32_ldmxcsr(host_mxcsr);
    return exit;
}

struct exit_record *run_region(struct translator *self, const void *code, uint64_t steps_left) {
    struct hart *hart = self->engine.hart;
    struct frame *frame = self->runtime.frame;
    uint64_t start = hart->steps;
    int64_t counter = frame->counter =
        (int64_t)MIN(steps_left, (uint64_t)LONGEST_RUN) - LONGEST_UNCHECKED_PATH;
    struct exit_record *exit = enter_with_fpu(self, code);
    for (unsigned slot = 0; slot < SLOT_COUNT; slot++)
        write_x(hart, exit->guests[slot], frame->slots[slot]);
    hart->pc = exit->kind == EXIT_INDIRECT ? frame->rax & ~1U : exit->pc;
    hart->steps = start + (uint64_t)(counter - frame->counter + exit->uncounted);
    return exit;
}
