/* How a run ended: its exit status, and what stderr and the report say. */
#ifndef NET_CLI_OUTCOME_H
#define NET_CLI_OUTCOME_H

#include "net/guest.h"

enum outcome_kind {
    OUTCOME_EXITED,
    OUTCOME_FAULT,
    OUTCOME_STEP_LIMIT,
    OUTCOME_PARKED,
    OUTCOME_CHECK_FAILED,
    OUTCOME_ERROR,
};

struct outcome {
    enum outcome_kind kind;
    int status;
    int signal;            /* of a fault or a failed check, else 0 */
    struct buffer message; /* without the last newline; empty for an exit */
};

/* These replace what the outcome held. */
void outcome_set_stop(struct outcome *outcome, const struct guest *guest, struct stop stop);
void outcome_set_step_limit(struct outcome *outcome, const struct guest *guest, uint64_t limit);
void outcome_set_trace_limit(struct outcome *outcome, uint64_t limit);
void outcome_set_interrupted(struct outcome *outcome, const struct guest *guest, int signal);
void outcome_set_error(struct outcome *outcome, const char *message);

/* As in "SIGSEGV". */
const char *signal_name(int signal);

#endif
