/* What translated code runs in: the code cache, the frame that it shares with C, and the routines
 * that lead in and out. */
#ifndef CORE_ENGINE_X86_RUNTIME_H
#define CORE_ENGINE_X86_RUNTIME_H

#include "core/engine/access_map.h"
#include "core/engine/x86/placement.h"

enum {
    JUMP_CACHE_SIZE = 1 << 15,
    /* A guest call is a host call, on a stack that this many instructions cannot overflow. */
    LONGEST_RUN = 1 << 20,
    /* The counter is tested at least this often, so it starts this far short of the limit. */
    LONGEST_UNCHECKED_PATH = 128,
};

struct jump_entry {
    uint64_t key; /* the guest address; while empty, one that belongs in another entry */
    const void *code;
};

enum exit_kind {
    EXIT_BUDGET,
    EXIT_STEP,     /* the hart must run the instruction at pc */
    EXIT_HOISTED,  /* the same, after a test on the way into a loop */
    EXIT_OUTSIDE,  /* to an instruction that had not run, or could not be translated */
    EXIT_LINK,     /* to another region, not linked yet */
    EXIT_INDIRECT, /* to the address in rax */
};

/* Follows the call that leaves translated code, and says how to make the hart exact. */
struct __attribute__((packed)) exit_record {
    uint32_t pc;
    int16_t uncounted; /* instructions run but not yet taken from the counter */
    uint8_t kind;      /* enum exit_kind */
    uint8_t guests[SLOT_COUNT];
    uint32_t origin; /* EXIT_LINK: the displacement to patch; EXIT_OUTSIDE: the region's entry */
    /* EXIT_LINK: the next exit linked to the same region; EXIT_OUTSIDE: how often it was taken;
     * EXIT_HOISTED: the step count when it last was. */
    uint32_t note;
};

enum { EXIT_CALL_SIZE = 5 };

/* In the hart's annex, after the page attributes. */
struct frame {
    struct jump_entry jumps[JUMP_CACHE_SIZE];
    int64_t counter;
    uint32_t slots[SLOT_COUNT], rax; /* the host registers at the exit */
    uint32_t fpu_is_ready;           /* it is on and dirty, in a rounding mode that the host has */
    void *host_stack, *guest_stack;
    const uint8_t *marks;
    void *context;
    /* Runs the instruction whose struct insn is at this position of the cache; false if it cannot.
     */
    bool (*execute)(void *context, uint32_t position);
};

_Static_assert(PAGE_COUNT + sizeof(struct frame) <= HART_ANNEX_SIZE, "the frame fits the annex");

struct runtime {
    struct emitter out;
    const uint8_t *executable; /* the same pages as out.code */
    uint32_t first_region;     /* the routines come before it */
    uint8_t *stack;
    struct frame *frame;
    int32_t annex; /* relative to BASE */
    struct label enter, leave;
    struct label jump_indirect, leave_indirect; /* to the address in eax, in the home placement */
    struct label call_hart;                     /* eax is pc, and ecx the argument of `execute` */
};

#define IN_FRAME(runtime, member)                                                                  \
    at(BASE, (runtime)->annex + PAGE_COUNT + (int32_t)offsetof(struct frame, member))

/* False if executable memory is refused. */
bool runtime_init(struct runtime *runtime, struct hart *hart, size_t cache_size);
void runtime_release(struct runtime *runtime);

/* Forgets every region. */
void runtime_flush(struct runtime *runtime);

static inline struct jump_entry *runtime_jump_entry(const struct runtime *runtime, uint32_t pc) {
    return &runtime->frame->jumps[(pc >> 1) % JUMP_CACHE_SIZE];
}

void runtime_forget_jump(const struct runtime *runtime, uint32_t pc);

/* Runs from `code` with frame->counter until an exit, whose record it returns, writable. */
struct exit_record *runtime_enter(const struct runtime *runtime, const void *code);

/* Jumps to the region for the address in eax, or calls it. Goes to `miss` if it is not cached. */
void runtime_emit_lookup(struct runtime *runtime, struct label *miss, unsigned transfer);

void runtime_emit_exit(struct runtime *runtime, struct exit_record record,
                       const struct placement *placement);

#endif
