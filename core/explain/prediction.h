/* What an instruction will do, found by running it on a copy of the hart. */
#ifndef CORE_EXPLAIN_PREDICTION_H
#define CORE_EXPLAIN_PREDICTION_H

#include "core/debug/machine.h"
#include "core/support/buffer.h"

/* Takes the instruction to stand at `address`, and everything else as it is now. */
void prediction_append(const struct machine *machine, struct insn insn, uint32_t address,
                       struct buffer *out);

#endif
