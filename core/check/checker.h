/* What the checker knows, and what its parts call in one another. Only core/check includes this.
 * Each part has a rule, which looks at a step before it is made, and bookkeeping, which follows it.
 * Where the facts run out the bookkeeping errs towards "written" and "unknown", which are silent.
 */
#ifndef CORE_CHECK_CHECKER_H
#define CORE_CHECK_CHECKER_H

#include "core/debug/observe.h"

/* Registers are numbered x0-x31, then f0-f31. A set of them has a bit each. */
enum { FIRST_FLOAT = REG_COUNT, ALL_REGISTERS = 2 * REG_COUNT };

#define REGISTER_BIT(number) (UINT64_C(1) << (number))

/* s0-s11 and fs0-fs11. */
#define CALLEE_SAVED UINT64_C(0x0ffc03000ffc0300)
/* t0-t6, a2-a7, ft0-ft11 and fa2-fa7: what a call may destroy, and does not return anything in. */
#define CALLER_SAVED UINT64_C(0xf003f0fff003f0e0)

enum origin_kind { FROM_REGISTER, FROM_STACK, FROM_HEAP, FROM_CALL };

/* Where an undefined value came from. */
struct origin {
    uint32_t kind;    /* enum origin_kind */
    uint32_t pc;      /* of the load or the call */
    uint32_t subject; /* the address, or the register's number */
};

/* The part of the present stack that the program has used: [low, base). */
struct stack {
    uint32_t low, base;
    uint64_t completed_at; /* the step count by which an addi would complete a new address in sp */
};

struct check_state {
    uint32_t undefined[ALL_REGISTERS]; /* the bits of each; all or none of a float */
    struct origin origins[ALL_REGISTERS];
    uint64_t tainted; /* the registers with an undefined bit */
    uint64_t stale;   /* caller-saved, and not written since a call from hand-written code */
    struct stack stack;
    uint32_t heap_floor;             /* the machine's heap is watched from here on */
    uint32_t own_heap, own_heap_end; /* the room that the linker script gave the C library */
    uint32_t own_break;              /* the address of the library's variable for its end, or 0 */
    uint32_t top_frame, frame_count;
    uint32_t in_handler;
};

/* A call or a trap that has not returned. */
struct frame {
    uint32_t call_pc, callee, return_address;
    uint32_t lowest_sp;
    uint32_t is_trap;
    uint32_t switched_stacks;
    uint32_t x[REG_COUNT];
    uint64_t f[REG_COUNT];
};

/* An undefined value that was stored, so that a report can name its first load. */
struct stored_origin {
    uint32_t word; /* 1 + its address / 4 */
    struct origin origin;
};

enum { MAX_FRAMES = 4096, STORED_ORIGINS = 4096 };

/* The layout of side memory. */
struct side {
    struct check_state state;
    struct frame frames[MAX_FRAMES]; /* a ring: deeper calls push the oldest out */
    struct stored_origin stored[STORED_ORIGINS];
    uint8_t written[HART_MEMORY_SIZE / 8]; /* a bit for each byte of the guest's */
};

_Static_assert(sizeof(struct side) <= SIDE_MEMORY_SIZE, "side memory holds it");

/* The machine as one hook sees it. */
struct checker {
    struct machine *machine;
    const struct hart *hart;
    const struct program *program; /* may be NULL */
    const struct side *side;
    const struct check_state *state;
};

/* A writable pointer to a part of side memory, until the hook returns. */
static inline void *checker_edit(const struct checker *checker, const void *part, size_t size) {
    uint32_t offset = (uint32_t)((const uint8_t *)part - (const uint8_t *)checker->side);
    return machine_side_write(checker->machine, offset, (uint32_t)size);
}

static inline struct check_state *edit_state(const struct checker *checker) {
    return checker_edit(checker, checker->state, sizeof *checker->state);
}

/* places.c: the program's own words for things. */
struct place {
    char text[160];
};

/* NULL if there is none, or no program. */
const struct symbol *place_symbol(const struct checker *checker, uint32_t address);
/* Such as "sum+16 (sum.s:12)". */
struct place place_of_code(const struct checker *checker, uint32_t address);
/* A symbol with an offset, or else the address. */
struct place place_name(const struct checker *checker, uint32_t address);
const char *register_name(unsigned number);
/* Compilers mark their functions as such, and know more about a callee than the convention says. */
bool is_hand_written(const struct checker *checker, uint32_t address);

/* shadow.c: which memory has been written. */
void shadow_begin(const struct checker *checker);
void shadow_mark(const struct checker *checker, uint32_t address, uint32_t length, bool written);
/* Whether the byte is on the stack or the heap, and holds nothing that the program put there. */
bool shadow_is_unwritten(const struct checker *checker, uint32_t address);
/* Whether a read by the code at `pc` gives an undefined value; `first` is then a byte to blame. */
bool shadow_reads_unwritten(const struct checker *checker, struct access access, uint32_t pc,
                            uint32_t *first);
/* Where the value in an unwritten byte comes from, when the instruction at `pc` reads it. */
struct origin shadow_origin(const struct checker *checker, uint32_t address, uint32_t pc);
void shadow_store_origin(const struct checker *checker, uint32_t address, struct origin origin);
/* Makes a stack frame as good as never written. */
void shadow_release(const struct checker *checker, uint32_t address, uint32_t length);

/* flow.c: how undefined bits travel. */
uint64_t flow_sources(struct insn insn);
void flow_set(struct check_state *state, unsigned number, uint32_t undefined, struct origin origin);
void flow_define(struct check_state *state, uint64_t registers);
void flow_follow(const struct checker *checker, const struct step_record *record);

/* bits.c: the undefined bits of results, for an instruction about to run on `hart`. */
uint32_t bits_of_result(const struct check_state *state, const struct hart *hart, struct insn insn);
bool bits_decide_branch(const struct check_state *state, const struct hart *hart, struct insn insn);

/* uses.c: what must not depend on undefined bits. */
bool uses_allow_step(const struct checker *checker, struct insn insn, struct access access,
                     struct error *why);
bool uses_allow_host_read(const struct checker *checker, struct access access, struct error *why);
/* The registers that the instruction must not use as it does, on a hart in this state. */
uint64_t uses_reported(const struct checker *checker, const struct hart *hart, struct insn insn,
                       struct access access);

/* calls.c: calls and returns. */
void calls_begin(const struct checker *checker);
void calls_forget(const struct checker *checker);
bool calls_allow_step(const struct checker *checker, struct insn insn, struct error *why);
void calls_follow(const struct checker *checker, const struct step_record *record);
void calls_note_stack(const struct checker *checker, bool switched);

/* stack.c: where the stack is, and what lies in its way. */
void stack_restart(const struct checker *checker);
bool stack_holds(const struct check_state *state, uint32_t address);
bool stack_allow_step(const struct checker *checker, struct insn insn, struct error *why);
void stack_follow(const struct checker *checker, const struct step_record *record);

#endif
