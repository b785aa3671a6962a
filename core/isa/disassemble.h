/* Instructions as text. */
#ifndef CORE_ISA_DISASSEMBLE_H
#define CORE_ISA_DISASSEMBLE_H

#include "core/isa/isa.h"

struct disassembly {
    char text[64];
};

/* The instruction at `pc` as objdump -M no-aliases writes it, with a space after the mnemonic and
 * after each comma, and targets in 0x form. An illegal one becomes a .half or .word directive. */
struct disassembly isa_disassemble(struct insn insn, uint32_t pc);

/* The same, with `target` written in place of a branch or jump target's address. */
struct disassembly isa_disassemble_to(struct insn insn, const char *target);

#endif
