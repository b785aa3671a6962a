/* The jumps that led to the present, with repeats folded. */
#ifndef CORE_EXPLAIN_JUMPS_H
#define CORE_EXPLAIN_JUMPS_H

#include "core/debug/observe.h"
#include "core/support/buffer.h"

struct jump {
    const char *kind;
    uint32_t from, to;
};

/* A zeroed one is empty. */
struct jumps {
    ARRAY(struct jump) list;
    bool is_partial; /* there were steps before the first that was noted */
};

/* Adds the step, if it changed the flow of control. */
void jumps_note(struct jumps *jumps, const struct hart *after, const struct step_record *record);

/* The last few, oldest first; nothing if there are none. */
void jumps_append(const struct jumps *jumps, const struct machine *machine, struct buffer *out);

void jumps_release(struct jumps *jumps);

#endif
