/* The A extension. Its accesses must be aligned, whatever the hart allows for other ones. */
#ifndef CORE_HART_EXEC_ATOMIC_H
#define CORE_HART_EXEC_ATOMIC_H

#include "core/hart/exec_bits.h"

ALWAYS_INLINE bool holds_reservation(const struct hart *hart, uint32_t address) {
    return hart->reserved && hart->reserved_address == address;
}

/* The word that an atomic instruction works on. */
ALWAYS_INLINE uint32_t old_word(const struct hart *hart, struct insn insn) {
    return read_word(hart, rs1(hart, insn));
}

ALWAYS_INLINE enum outcome exchange(struct hart *hart, struct insn insn, uint32_t value) {
    uint32_t address = rs1(hart, insn);
    if (address % 4 != 0)
        return raise_exception(hart, CAUSE_MISALIGNED_STORE, address);
    uint32_t old = old_word(hart, insn);
    write_word(hart, address, value);
    return set_rd(hart, insn, old);
}

SEMANTICS(lr_w) {
    if (rs1(h, i) % 4 != 0)
        return raise_exception(h, CAUSE_MISALIGNED_LOAD, rs1(h, i));
    h->reserved = 1;
    h->reserved_address = rs1(h, i);
    return set_rd(h, i, old_word(h, i));
}

SEMANTICS(sc_w) {
    if (rs1(h, i) % 4 != 0)
        return raise_exception(h, CAUSE_MISALIGNED_STORE, rs1(h, i));
    bool succeeds = holds_reservation(h, rs1(h, i));
    if (succeeds)
        write_word(h, rs1(h, i), rs2(h, i));
    h->reserved = 0;
    return set_rd(h, i, !succeeds);
}

// clang-format off
SEMANTICS(amoswap_w) { return exchange(h, i, rs2(h, i)); }
SEMANTICS(amoadd_w)  { return exchange(h, i, old_word(h, i) + rs2(h, i)); }
SEMANTICS(amoxor_w)  { return exchange(h, i, old_word(h, i) ^ rs2(h, i)); }
SEMANTICS(amoand_w)  { return exchange(h, i, old_word(h, i) & rs2(h, i)); }
SEMANTICS(amoor_w)   { return exchange(h, i, old_word(h, i) | rs2(h, i)); }
SEMANTICS(amomin_w)  { return exchange(h, i, min_signed(old_word(h, i), rs2(h, i))); }
SEMANTICS(amomax_w)  { return exchange(h, i, max_signed(old_word(h, i), rs2(h, i))); }
SEMANTICS(amominu_w) { return exchange(h, i, min_unsigned(old_word(h, i), rs2(h, i))); }
SEMANTICS(amomaxu_w) { return exchange(h, i, max_unsigned(old_word(h, i), rs2(h, i))); }
// clang-format on

#endif
