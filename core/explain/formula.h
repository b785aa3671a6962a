/* An operation written out with the values of its operands, such as "5 + 7". Only the notation is
 * stated here: every result comes from the semantic functions. */
#ifndef CORE_EXPLAIN_FORMULA_H
#define CORE_EXPLAIN_FORMULA_H

#include "core/explain/wording.h"

/* What the instruction computes or tests; for a load, store or jump, the address. An atomic works
 * on `loaded`. An operation without a notation of its own is written as a function: "clz(8)". */
struct phrase formula_of(const struct hart *hart, struct insn insn, uint32_t loaded);

/* A result in the style of the instruction's operands. */
struct phrase formula_result(const struct machine *machine, struct insn insn, uint32_t value);

/* The precision in which the instruction reads its floating-point operands. */
enum precision formula_precision(struct insn insn);

#endif
