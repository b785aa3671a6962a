/* The registers that an instruction reads, and those that a step wrote. Numbers are machine.h's. */
#ifndef CORE_EXPLAIN_REGISTERS_H
#define CORE_EXPLAIN_REGISTERS_H

#include "core/debug/observe.h"

struct register_list {
    uint32_t numbers[REG_COUNT];
    size_t count;
};

static inline bool is_x_register(uint32_t number) {
    return number < MACHINE_REG_PC;
}

static inline bool is_csr(uint32_t number) {
    return number >= MACHINE_REG_CSR0;
}

static inline bool is_csr_instruction(struct insn insn) {
    return isa_rows[insn.op].format == FORMAT_CSR || isa_rows[insn.op].format == FORMAT_CSR_I;
}

/* All the bits of an x or f register or a CSR. */
uint64_t register_bits(const struct hart *hart, uint32_t number);

/* Leaves out x0, and a register that is in the list already. */
void register_list_add(struct register_list *list, uint32_t number);

/* Its source operands. */
struct register_list registers_read(struct insn insn);

/* The number and the arguments of the host call that the machine would make now. */
struct register_list registers_of_host_call(const struct platform *platform, bool semihosting);

/* Whether or not their values changed, but never pc. For a host call, those that did change. */
struct register_list registers_written(const struct hart *after, const struct step_record *record);

/* Even if it only goes to the next instruction. */
bool branch_is_taken(const struct hart *before, struct insn insn);

/* The floating-point exceptions that an instruction raises, whether or not fflags has them yet. */
uint32_t flags_raised(const struct hart *before, struct insn insn);

#endif
