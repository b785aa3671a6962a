/* Environment calls, Zicsr and the privileged instructions. */
#ifndef CORE_HART_EXEC_SYSTEM_H
#define CORE_HART_EXEC_SYSTEM_H

#include "core/hart/csr.h"
#include "core/hart/effects.h"
#include "core/hart/trap.h"

/* Reads the CSR into rd and, if `writes`, clears and then sets the given bits in it. */
ALWAYS_INLINE enum outcome update_csr(struct hart *hart, struct insn insn, bool writes,
                                      uint32_t clear, uint32_t set) {
    if (!csr_is_accessible(hart, insn.imm, writes))
        return raise_illegal(hart, insn);
    uint32_t old = csr_read(hart, insn.imm);
    if (writes)
        csr_write(hart, insn.imm, (old & ~clear) | set, BY_INSTRUCTION);
    return set_rd(hart, insn, old);
}

// clang-format off
SEMANTICS(ecall)  { return raise_exception(h, (enum trap_cause)(CAUSE_USER_ECALL + h->csr.privilege), 0); }
SEMANTICS(ebreak) { return raise_exception(h, CAUSE_BREAKPOINT, read_pc(h)); }

SEMANTICS(csrrw)  { return update_csr(h, i, true, UINT32_MAX, rs1(h, i)); }
SEMANTICS(csrrs)  { return update_csr(h, i, i.rs1 != 0, 0, rs1(h, i)); }
SEMANTICS(csrrc)  { return update_csr(h, i, i.rs1 != 0, rs1(h, i), 0); }
SEMANTICS(csrrwi) { return update_csr(h, i, true, UINT32_MAX, i.rs1); }
SEMANTICS(csrrsi) { return update_csr(h, i, i.rs1 != 0, 0, i.rs1); }
SEMANTICS(csrrci) { return update_csr(h, i, i.rs1 != 0, i.rs1, 0); }
// clang-format on

SEMANTICS(mret) {
    if (h->csr.privilege != PRIVILEGE_MACHINE)
        return raise_illegal(h, i);
    hart_leave_trap(h);
    return JUMPED;
}

SEMANTICS(wfi) {
    if (h->csr.privilege != PRIVILEGE_MACHINE && (h->csr.mstatus & MSTATUS_TW))
        return raise_illegal(h, i);
    hart_idle(h);
    return FELL_THROUGH;
}

#endif
