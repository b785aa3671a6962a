/* The machine as a debugger sees it: a hart, its platform, an engine and a history, behind one
 * interface. It does no I/O and never waits; its owner calls machine_advance in slices. */
#ifndef CORE_DEBUG_MACHINE_H
#define CORE_DEBUG_MACHINE_H

#include "core/debug/stop.h"
#include "core/engine/options.h"
#include "core/platform/platform.h"
#include "core/program/program.h"

enum board { BOARD_AUTO, BOARD_FLAT, BOARD_VIRT };

struct machine_options {
    uint32_t extensions;
    enum board board;
    enum ecall_convention ecalls;
    struct engine_options engine;
    bool trap_misaligned;
    bool null_guard;
    bool debugged; /* a written ebreak stops for a debugger instead of being a fault */
    uint64_t memory_limit;
    uint64_t history_limit;       /* 0 for no history */
    uint64_t checkpoint_interval; /* the least steps between checkpoints; 0 for the default */
};

/* Every extension, a 1 GiB memory limit, no guard and no history. */
struct machine_options machine_default_options(void);

struct machine;

struct machine *machine_create(const struct machine_options *options, struct host host,
                               struct error *error);
void machine_destroy(struct machine *machine);

/* Starts afresh with this program, or with empty memory if it is NULL. The machine owns the program
 * from here on, and copies the arguments. A refusal leaves the machine as it was. */
bool machine_load(struct machine *machine, struct program *program, int argc,
                  const char *const *argv, struct error *error);

/* Starts afresh with the same program and arguments, and whatever a debugger downloaded since.
 * Breakpoints and watchpoints stay; history and open files go. */
void machine_reset(struct machine *machine);

/* For looking only: changes go through the functions below, which keep history and engine right. */
const struct hart *machine_hart(const struct machine *machine);
const struct platform *machine_platform(const struct machine *machine);
const struct program *machine_program(const struct machine *machine); /* may be NULL */
const struct machine_options *machine_options(const struct machine *machine);
/* The engine that runs, which is the interpreter where the translator cannot. */
enum engine_kind machine_engine(const struct machine *machine);

/* --- Registers and memory. Reads have no side effects; writes are part of history. --- */

/* Numbered as GDB does. */
enum {
    MACHINE_REG_X0 = 0,
    MACHINE_REG_PC = 32,
    MACHINE_REG_F0 = 33,
    MACHINE_REG_CSR0 = 65,
    MACHINE_REG_PRIVILEGE = MACHINE_REG_CSR0 + 4096,
};

/* In bytes; 0 if the hart has no such register. */
unsigned machine_register_size(const struct machine *machine, uint32_t number);
uint64_t machine_read_register(const struct machine *machine, uint32_t number);
/* False if there is no such register, or it cannot be changed to that. */
bool machine_write_register(struct machine *machine, uint32_t number, uint64_t value);

/* Returns how many bytes came before the guard page or the end of memory. */
size_t machine_read_memory(const struct machine *machine, uint32_t address, uint8_t *bytes,
                           size_t length);
/* All or nothing: false past the end of memory, over the memory limit, or for a device that
 * refuses. */
bool machine_write_memory(struct machine *machine, uint32_t address, const uint8_t *bytes,
                          size_t length);

/* A sentence that the user should see, such as that a write dropped the recorded future; NULL if
 * there is none. Each is given once. */
const char *machine_take_notice(struct machine *machine);

/* --- Breakpoints and watchpoints. Adding one that exists, or removing one that does not, is fine.
 * Adding fails only if memory runs out, or for a range that is empty or passes the end of memory.
 */

bool machine_add_breakpoint(struct machine *machine, uint32_t address);
void machine_remove_breakpoint(struct machine *machine, uint32_t address);
bool machine_add_watchpoint(struct machine *machine, struct access watched);
void machine_remove_watchpoint(struct machine *machine, struct access watched);
void machine_remove_all_points(struct machine *machine);

/* Decides whether a breakpoint that was reached stops; without one, all do. It may look at the
 * machine but not change it. While `searching` history it must have no effect, such as printing. */
struct breakpoint_filter {
    void *context;
    bool (*should_stop)(void *context, uint32_t address, bool searching);
};

void machine_set_breakpoint_filter(struct machine *machine, struct breakpoint_filter filter);

/* Whether to stop before a trap or interrupt enters the guest's handler. */
void machine_catch_traps(struct machine *machine, bool enabled);

/* --- Running. --- */

enum resume_kind {
    RESUME_CONTINUE,
    RESUME_STEP,
    RESUME_RANGE, /* step while pc is in [address, address + length), and through interrupt handlers
                   */
    RESUME_REVERSE_STEP,
    RESUME_REVERSE_CONTINUE,
    RESUME_SEEK,       /* go to the step count `target`, within history, past all breakpoints */
    RESUME_LAST_WRITE, /* search history for the last write to the range, and come back */
};

struct resume {
    enum resume_kind kind;
    uint32_t address, length;
    uint64_t target;
};

void machine_resume(struct machine *machine, struct resume resume);

/* Works on the last resume for at most `budget` steps. It returns STOP_NONE early after costly
 * work or much output, so that a budget of a million stays near a millisecond or a few. */
struct stop machine_advance(struct machine *machine, uint64_t budget);

/* Makes machine_advance end the resume with STOP_INTERRUPTED, at once unless the machine is on its
 * way to a place that it must reach. */
void machine_interrupt(struct machine *machine);

/* For a breakpoint filter: ends the present machine_advance with STOP_NONE after this step. */
void machine_yield(struct machine *machine);

/* The answer to RESUME_LAST_WRITE, once that has stopped with STOP_STEPPED. */
struct last_write {
    bool found;
    bool by_debugger;
    uint64_t step; /* the step count just before the write */
    uint32_t pc;
    struct insn insn;
};

struct last_write machine_last_write(const struct machine *machine);

struct history_span {
    uint64_t begin, end; /* step counts that can be reached; hart->steps lies between them */
    uint64_t bytes;      /* in use, of options.history_limit */
    size_t checkpoints;
    /* Changes whenever step counts take on a new meaning: at a reset, or when a future is dropped.
     * Counts up to `unchanged_until` meant the same in the timeline before. */
    uint64_t timeline, unchanged_until;
};

struct history_span machine_history(const struct machine *machine);

#endif
