/* Call-frame instructions, as both the .cfi directives and the analysis of code write them. */
#ifndef CORE_PROGRAM_ASSEMBLER_CFI_H
#define CORE_PROGRAM_ASSEMBLER_CFI_H

#include "core/program/assembler/assembly.h"

/* Offsets count bytes downwards, so any offset can be written. */
enum { CFI_DATA_ALIGNMENT = -1 };

/* An opcode and an unsigned operand, which is usually a register. */
void cfi_put(struct assembly *as, struct bytes *out, uint8_t opcode, uint64_t operand);
/* The frame's address is `offset` above where the register points. */
void cfi_put_frame(struct assembly *as, struct bytes *out, uint64_t number, int64_t offset);
/* The register is saved at `offset` from the frame's address. */
void cfi_put_saved(struct assembly *as, struct bytes *out, uint64_t number, int64_t offset);

#endif
