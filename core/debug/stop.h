/* Why the machine came to rest. */
#ifndef CORE_DEBUG_STOP_H
#define CORE_DEBUG_STOP_H

#include <stdint.h>

/* Going forward, every stop but STOP_STEPPED comes before the instruction at pc has any effect. */
enum stop_reason {
    /* These three leave the resume in force: call machine_advance again to carry on. */
    STOP_NONE,        /* the budget is used up */
    STOP_NEEDS_INPUT, /* the guest waits for the console */
    STOP_PARKED,      /* in a jump to itself, or a wfi, that nothing can end */

    STOP_STEPPED, /* the step, range, seek or search is done */
    STOP_INTERRUPTED,
    STOP_BREAKPOINT,
    STOP_WATCHPOINT,
    STOP_HISTORY_BEGIN,
    /* The next resume goes on past these three. */
    STOP_EBREAK,
    STOP_CAUGHT_TRAP,
    STOP_CHECK_FAILED,
    /* Resuming meets these three again, and going back from them works. */
    STOP_FAULT,
    STOP_EXITED,
    STOP_HOST_REFUSED,
};

/* As Linux numbers them, which is what exit statuses are made of. */
enum stop_signal {
    SIGNAL_NONE = 0,
    SIGNAL_INT = 2,
    SIGNAL_ILL = 4,
    SIGNAL_TRAP = 5,
    SIGNAL_ABRT = 6,
    SIGNAL_BUS = 7,
    SIGNAL_SEGV = 11,
    SIGNAL_SYS = 31,
};

struct stop {
    enum stop_reason reason;
    enum stop_signal signal;
    int exit_status;        /* STOP_EXITED: 0 to 255 */
    unsigned watch_kind;    /* STOP_WATCHPOINT: the watchpoint's set of enum access_kind */
    uint32_t watch_address; /* STOP_WATCHPOINT: accessed, and inside the watched range */
    /* A sentence for the user, without a newline, or "". Valid until the machine next moves. */
    const char *message;
};

/* The privileged manual's name for a value of mcause; NULL if this hart has no such trap. */
const char *trap_cause_name(uint32_t cause);

#endif
