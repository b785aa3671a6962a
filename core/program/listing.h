/* A program as text. */
#ifndef CORE_PROGRAM_LISTING_H
#define CORE_PROGRAM_LISTING_H

#include "core/program/program.h"
#include "core/support/buffer.h"

/* Both append to `out`, and set its `failed` if memory runs out. */

/* The code, with addresses, encodings and symbols. */
void listing_write(const struct program *program, struct buffer *out);

/* Source from which the built-in assembler makes the same bytes at the same addresses. */
void listing_write_source(const struct program *program, struct buffer *out);

#endif
