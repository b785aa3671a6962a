/* The vocabulary of the semantic functions: their operands and the few ways they can end. */
#ifndef CORE_HART_EFFECTS_H
#define CORE_HART_EFFECTS_H

#include "core/hart/hart.h"
#include "core/isa/fields.h"

enum outcome {
    FELL_THROUGH, /* the caller moves pc past the instruction */
    JUMPED,       /* pc is written */
    FAULTED,      /* ms is written, and nothing else */
};

/* The head of a semantic function, which sees the hart as `h` and its instruction as `i`. */
#define SEMANTICS(name)                                                                            \
    ALWAYS_INLINE enum outcome exec_##name(__attribute__((unused)) struct hart *h,                 \
                                           __attribute__((unused)) struct insn i)

ALWAYS_INLINE uint32_t rs1(const struct hart *hart, struct insn insn) {
    return read_x(hart, insn.rs1);
}

ALWAYS_INLINE uint32_t rs2(const struct hart *hart, struct insn insn) {
    return read_x(hart, insn.rs2);
}

ALWAYS_INLINE bool less_signed(uint32_t a, uint32_t b) {
    return (int32_t)a < (int32_t)b;
}

ALWAYS_INLINE enum outcome set_rd(struct hart *hart, struct insn insn, uint32_t value) {
    write_x(hart, insn.rd, value);
    return FELL_THROUGH;
}

ALWAYS_INLINE enum outcome raise_exception(struct hart *hart, enum trap_cause cause,
                                           uint32_t value) {
    write_ms(hart, (struct model_status){
                       .stopped = 1, .cause = cause, .pc = read_pc(hart), .value = value});
    return FAULTED;
}

ALWAYS_INLINE enum outcome raise_illegal(struct hart *hart, struct insn insn) {
    return raise_exception(hart, CAUSE_ILLEGAL_INSTRUCTION, insn.bits);
}

ALWAYS_INLINE bool is_instruction_aligned(const struct hart *hart, uint32_t address) {
    return address % 4 == 0 || (address % 2 == 0 && (hart->extensions & EXT_C));
}

ALWAYS_INLINE bool traps_as_misaligned(const struct hart *hart, uint32_t address, unsigned size) {
    return UNLIKELY(address % size != 0) && hart->trap_misaligned;
}

/* Goes to `target` and leaves the return address in rd, which a branch decodes as x0. */
ALWAYS_INLINE enum outcome jump(struct hart *hart, struct insn insn, uint32_t target) {
    if (!is_instruction_aligned(hart, target))
        return raise_exception(hart, CAUSE_MISALIGNED_FETCH, target);
    write_x(hart, insn.rd, read_pc(hart) + insn.length);
    write_pc(hart, target);
    return JUMPED;
}

ALWAYS_INLINE enum outcome branch_if(struct hart *hart, struct insn insn, bool taken) {
    return taken ? jump(hart, insn, read_pc(hart) + insn.imm) : FELL_THROUGH;
}

enum extension_fill { ZERO_FILL, SIGN_FILL };

ALWAYS_INLINE enum outcome load(struct hart *hart, struct insn insn, unsigned size,
                                enum extension_fill fill) {
    uint32_t address = rs1(hart, insn) + insn.imm;
    if (traps_as_misaligned(hart, address, size))
        return raise_exception(hart, CAUSE_MISALIGNED_LOAD, address);
    uint32_t value = (uint32_t)read_sized(hart, address, size);
    return set_rd(hart, insn, fill == SIGN_FILL ? sign_extend(value, 8 * size) : value);
}

ALWAYS_INLINE enum outcome store(struct hart *hart, struct insn insn, unsigned size,
                                 uint64_t value) {
    uint32_t address = rs1(hart, insn) + insn.imm;
    if (traps_as_misaligned(hart, address, size))
        return raise_exception(hart, CAUSE_MISALIGNED_STORE, address);
    write_sized(hart, address, size, value);
    return FELL_THROUGH;
}

#endif
