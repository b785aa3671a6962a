/* An encoding drawn as its bit fields. */
#ifndef CORE_EXPLAIN_DIAGRAM_H
#define CORE_EXPLAIN_DIAGRAM_H

#include "core/isa/isa.h"
#include "core/support/buffer.h"

/* The manual's name for the format of a legal instruction, such as "R-type". */
const char *diagram_format_name(struct insn insn);

/* Each field with its bit numbers, name, bits and meaning. An illegal word is cut like an R-type.
 */
void diagram_draw(struct insn insn, struct buffer *out);

#endif
