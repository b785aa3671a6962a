/* A run as the commit log that Spike writes under --log-commits. */
#ifndef CORE_EXPLAIN_COMMIT_LOG_H
#define CORE_EXPLAIN_COMMIT_LOG_H

#include "core/debug/observe.h"
#include "core/support/buffer.h"

/* For an observer: appends the line for a step that left `after` behind. A trap has no line. */
void commit_log_append(const struct hart *after, const struct step_record *record,
                       struct buffer *out);

#endif
