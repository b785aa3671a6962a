/* The machine explains itself. Each function appends whole lines of plain text to `out`, and leaves
 * the machine in the state in which it found it. */
#ifndef CORE_EXPLAIN_EXPLAIN_H
#define CORE_EXPLAIN_EXPLAIN_H

#include "core/debug/machine.h"
#include "core/support/buffer.h"

/* The instruction at an address: its bit fields, and what it would do with the present values. */
void explain_address(const struct machine *machine, uint32_t address, struct buffer *out);

/* The same for an encoding, as if it stood at pc. */
void explain_word(const struct machine *machine, uint32_t word, struct buffer *out);

/* mcause, mepc, mtval and mstatus in words. */
void explain_trap(const struct machine *machine, struct buffer *out);

enum { TRAIL_DEFAULT_STEPS = 10, TRAIL_MAX_STEPS = 10000 };

/* The last `count` steps with what each changed, or as many as history and the limit allow. It
 * replays history, so the machine must be at rest. */
void explain_trail(struct machine *machine, uint64_t count, struct buffer *out);

/* What follows the sentence of a run that ended badly: the instruction, its place in the source,
 * the registers involved and the last jumps. It replays history too. */
void explain_fault(struct machine *machine, struct buffer *out);

#endif
