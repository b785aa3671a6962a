/* What is known of a function's stack frame at one instruction, and how instructions change it. */
#ifndef CORE_PROGRAM_ASSEMBLER_FRAME_H
#define CORE_PROGRAM_ASSEMBLER_FRAME_H

#include "core/isa/isa.h"

enum { FRAME_UNKNOWN = INT32_MIN, FRAME_SLOTS = 13 };

/* The registers whose values the caller expects back: ra first, then s0 to s11. */
extern const uint8_t frame_registers[FRAME_SLOTS];

/* Offsets count from where sp pointed when the function was called. */
struct frame {
    int32_t sp, fp;
    int32_t slots[FRAME_SLOTS]; /* where the caller's value of each is stored */
    uint32_t holders;           /* the registers that hold the return address, a bit for each */
    uint32_t intact;            /* those of s0 to s11 that still hold the caller's value */
};

/* What is remembered only along a straight run of instructions. */
struct recent {
    uint8_t constant_register; /* 0 for none */
    uint32_t constant;
    bool about_to_exit; /* a7 holds the number of an exit call */
};

/* On entry, with the return address in `link`; with 0, there is no caller. */
struct frame frame_on_entry(uint8_t link);

void frame_step(struct frame *frame, struct recent *recent, struct insn insn);

/* What holds whichever of two paths was taken. */
struct frame frame_join(const struct frame *a, const struct frame *b);

#endif
