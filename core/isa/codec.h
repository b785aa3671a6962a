/* Encoding and decoding. Pure, loop-free, and proved to be inverses. */
#ifndef CORE_ISA_CODEC_H
#define CORE_ISA_CODEC_H

#include "core/isa/isa.h"

/* The length in bytes of the instruction that starts with these bits. */
static inline unsigned isa_length(uint32_t fetched) {
    return (fetched & 3) == 3 ? 4 : 2;
}

/* Decodes the instruction in the low bits of `fetched`, whichever extension it is from. */
struct insn isa_decode(uint32_t fetched);

/* The 32-bit word for insn.op. Operands are cut to their fields; length and bits are ignored. */
uint32_t isa_encode(struct insn insn);

/* Whether a hart with these extensions has the instruction and the registers that it names. */
bool isa_provides(uint32_t extensions, struct insn insn);

#endif
