/* Watching a machine step by step. While anything watches, the engine stands aside. */
#ifndef CORE_DEBUG_OBSERVE_H
#define CORE_DEBUG_OBSERVE_H

#include "core/debug/machine.h"

enum step_kind {
    STEP_RETIRED,
    STEP_HOST_CALL, /* an ecall or semihosting ebreak that the host served */
    STEP_EXCEPTION, /* the instruction trapped into the guest's handler; mcause says why */
    STEP_INTERRUPT, /* no instruction ran */
};

/* One step, just after it was made: the machine's hart holds the new state. */
struct step_record {
    enum step_kind kind;
    const struct hart *before; /* its registers, pc and step count; it has no memory */
    struct insn insn;
    /* The instruction's own access; for a host call, the span of the memory that it wrote. */
    struct access access;
    uint64_t old_value,
        new_value; /* what an instruction's access found and left, devices included */
};

struct observer {
    void *context;
    void (*stepped)(void *context, const struct step_record *record);
};

/* Reports every step that the machine makes going forward. A zeroed observer ends that. */
void machine_observe(struct machine *machine, struct observer observer);

/* Replays the last `count` steps, or as many as history has, for `observer`, and ends in the same
 * state. Only for a machine at rest; the last stop's message stays valid. */
void machine_review(struct machine *machine, uint64_t count, struct observer observer);

/* An observer that can stop the machine, and whose state is part of history. It must keep all of
 * that state in side memory, and be a function of nothing but that and the machine. */
struct inspector {
    void *context;
    /* It was switched on. Side memory holds whatever it left there since the last reset. */
    void (*begin)(void *context);
    /* These two change nothing. False, with the reason, stops the machine before the step; resuming
     * goes on with it. The second is asked about each range that a host call may touch. */
    bool (*allows_step)(void *context, struct insn insn, struct access access, struct error *why);
    bool (*allows_host_access)(void *context, struct access access, struct error *why);
    void (*stepped)(void *context, const struct step_record *record);
    /* Memory written by a host call or a debugger, and a register written by a debugger. */
    void (*memory_written)(void *context, uint32_t address, uint32_t length);
    void (*register_written)(void *context, uint32_t number);
    void (*destroy)(void *context);
};

/* The machine's inspector: zeroed until its owner fills it in, which it does once. */
struct inspector *machine_inspector(struct machine *machine);

/* Switching is part of history, like a debugger's write, and the last choice outlives a reset.
 * False if the address space for side memory is refused. */
bool machine_switch_inspector(struct machine *machine, bool on);
bool machine_is_inspecting(const struct machine *machine);

#define SIDE_MEMORY_SIZE (UINT64_C(1) << 30)

/* Zero after a reset; only touched pages cost RAM. NULL until an inspector is first switched on. */
const uint8_t *machine_side_memory(const struct machine *machine);

/* The same memory at `offset`, of which `length` bytes may now be written until the hook returns.
 */
void *machine_side_write(struct machine *machine, uint32_t offset, uint32_t length);

#endif
