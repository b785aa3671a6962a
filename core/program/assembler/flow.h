/* Finding the functions of hand-written code and their frames, by following its branches. */
#ifndef CORE_PROGRAM_ASSEMBLER_FLOW_H
#define CORE_PROGRAM_ASSEMBLER_FLOW_H

#include "core/program/assembler/assembly.h"
#include "core/program/assembler/frame.h"

/* What is known of the row with the same index. */
struct node {
    struct as_symbol *label; /* its best name */
    uint32_t address;
    uint32_t frame;   /* on arrival: an index into `frames`, or 0 if it was not reached */
    uint32_t owner;   /* the row that starts the function which reached it first */
    uint32_t holders; /* the frame's, less those that the row overwrites */
    uint8_t link;     /* of calls to it */
    bool is_called;   /* it starts a function, with a frame of its own */
    bool starts_range;
    bool jumps_anywhere;
    bool handles_traps; /* it starts a function that nothing calls, and that reaches an mret */
};

struct flow {
    struct node *nodes; /* and one more, with the address of the end */
    ARRAY(struct frame) frames;
};

/* Gives every piece that has rows its flow, and marks the labels that start a range as functions.
 */
void flow_analyse(struct assembly *as);

/* The row after the range that starts at `first`. */
size_t flow_range_end(const struct piece *piece, size_t first);

#endif
