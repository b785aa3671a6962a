/* Endless random programs for the virt board, with every extension, loops, calls, indirect jumps,
 * timer interrupts, faults, console input and output, data beside the code, and code that changes
 * itself. */
#ifndef TESTS_UNIT_SUPPORT_RANDOM_PROGRAM_H
#define TESTS_UNIT_SUPPORT_RANDOM_PROGRAM_H

#include "core/debug/machine.h"
#include "tests/unit/support/unit.h"

/* Offsets from the base. The data starts in the code's last page. */
enum {
    RANDOM_CODE_SIZE = 0x2800,
    RANDOM_DATA_SIZE = 0x3000,
    RANDOM_IMAGE_SIZE = RANDOM_CODE_SIZE + RANDOM_DATA_SIZE
};

struct random_program {
    uint32_t base;
    bool compressed;
    uint32_t code_end; /* offset */
    uint8_t image[RANDOM_IMAGE_SIZE];
};

void random_program_generate(struct random_program *program, uint64_t seed);

#endif
