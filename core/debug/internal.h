/* The machine's parts, and what they call in one another. Only core/debug includes this. */
#ifndef CORE_DEBUG_INTERNAL_H
#define CORE_DEBUG_INTERNAL_H

#include "core/debug/history.h"
#include "core/debug/input_queue.h"
#include "core/debug/observe.h"
#include "core/engine/engine.h"
#include "core/support/address_map.h"

/* The machine's own share of the state that a checkpoint holds. */
struct run_state {
    uint64_t handler_entered; /* the step count just after the last trap was taken */
    bool guarded;             /* the first page faults */
    bool inspecting;
};

struct memory_range {
    uint32_t address;
    uint64_t length;
};

/* What a reset starts from. */
struct boot {
    struct program *program;
    int argc;
    char **argv;
    uint32_t entry;
    bool has_exit;
    uint32_t exit; /* reaching it ends an assembly program */
    bool inspecting;
    ARRAY(struct memory_range) downloaded;
    uint8_t *downloaded_bytes;
    ARRAY(struct memory_range) recent_writes; /* by the debugger, since the machine last moved */
    bool pc_was_written;                      /* in that time */
};

struct points {
    struct address_map breakpoints;
    bool barriers_lifted; /* the engine lacks some of them */
    ARRAY(struct access) watched;
    ARRAY(struct access) marked;         /* the watchpoints that the access map knows of */
    struct load_windows special_windows; /* what they are without watchpoints */
    bool marks_are_stale;
    bool too_large_to_mark;
    struct breakpoint_filter filter;
    bool catch_traps;
};

/* How the steps that are being made treat what would stop them. */
enum pace {
    PACE_RUN,    /* stops */
    PACE_STEP,   /* stops, but not for what the user is stepping over anyway */
    PACE_SEARCH, /* notes the last stop that going backwards would meet */
    PACE_QUIET,  /* ignores everything */
};

/* The latest stop that a search has met. */
struct finding {
    bool found;
    uint64_t step; /* where to stand */
    struct stop stop;
};

enum phase { PHASE_FORWARD, PHASE_TRAVEL, PHASE_SEARCH };

/* The resume in force. */
struct motion {
    struct resume resume;
    enum phase phase;
    enum pace pace;
    bool may_use_engine;
    bool interrupted;
    uint64_t origin;           /* the step count at the resume */
    unsigned passed_at_origin; /* the stops that a search for a write must not bring back */
    uint64_t target;           /* where the present travel or search ends */
    uint64_t breadcrumb;       /* where the travel next leaves a checkpoint */
    uint64_t searched_from;
    bool search_after_travel;
    struct stop arrival; /* what to report when the travel ends */
    struct finding finding;
    struct error
        caught_trap; /* the finding's message, which the rest of the search must not touch */
    struct last_write last_write;
    unsigned handler_depth; /* interrupts entered while stepping a range */
    uint64_t range_steps;
    bool range_is_fenced;
    uint64_t effort; /* spent in this slice beyond plain steps, in units of one fast instruction */
};

struct open_file {
    int64_t handle;
    uint64_t step;
};

struct machine {
    struct machine_options options;
    struct host host;
    struct hart *hart;
    struct access_map map;
    struct engine *engine;
    struct platform platform;
    struct run_state state;
    struct boot boot;
    struct points points;
    struct motion motion;

    struct device_range devices[PLATFORM_MAX_DEVICES];
    unsigned device_count;
    uint64_t counted_pages;
    uint8_t *side_memory;
    uint32_t *side_saved; /* for each side page, the `epoch` in which it was last saved */
    uint32_t epoch;

    struct history history;
    uint64_t frontier; /* steps below it are replays; the present may be beyond it */
    uint64_t checkpoint_due;
    uint64_t timeline, unchanged_until;
    struct input_queue input;
    ARRAY(struct open_file) open_files;

    struct observer observer;
    struct inspector inspector;

    /* The step being made. */
    uint64_t step;
    struct step_record record;
    unsigned passed; /* a bit for each stop reason that this step has already got past */
    struct stop stop;
    struct error message;
    struct error notice;
    bool has_notice;
};

static inline bool is_replaying(const struct machine *machine) {
    return machine->step < machine->frontier;
}

static inline bool is_observed(const struct machine *machine) {
    return machine->observer.stepped || machine->state.inspecting;
}

/* boot.c: the layout of a run, and starting one. */
bool boot_lay_out(struct machine *machine);
void boot_start(struct machine *machine);
void boot_release(struct boot *boot);

/* download.c: programs that arrive through the debugger. */
void download_note_write(struct machine *machine, uint32_t address, uint64_t length);
void download_note_register(struct machine *machine, uint32_t number);
bool download_adopt(struct machine *machine);
void download_settle(struct machine *machine);

/* memory.c: every write that an engine does not make. */
const struct device_range *memory_device_in(const struct machine *machine, struct access access);
bool memory_is_guarded(const struct machine *machine, struct access access);
bool memory_count_pages(struct machine *machine, uint32_t address, uint64_t length);
void memory_uncount_blank_pages(struct machine *machine);
void memory_before_write(struct machine *machine, uint32_t address, uint64_t length);
void memory_restore_page(struct machine *machine, struct saved_page page);
void memory_apply_write(struct machine *machine, uint32_t address, const uint8_t *bytes,
                        size_t length);
bool memory_reserve_side(struct machine *machine);
void memory_release_side(struct machine *machine);

/* registers.c */
void registers_apply_write(struct hart *hart, uint32_t number, uint64_t value);

/* points.c */
void points_arm(struct machine *machine);
void points_mark(struct machine *machine, bool with_watchpoints);
bool points_stop_at_pc(struct machine *machine);
bool points_find_watch(const struct machine *machine, struct access access, struct stop *stop);
void points_release(struct points *points);

/* step.c: one step of any kind. False, with machine->stop set, if it was not made. */
bool step_once(struct machine *machine);
bool step_admit(struct machine *machine, struct access access);
void step_note_write(struct machine *machine, struct access access);
bool step_stop(struct machine *machine, enum stop_reason reason, enum stop_signal signal);
bool step_stop_once(struct machine *machine, enum stop_reason reason, enum stop_signal signal);
bool step_reaches_exit(struct machine *machine);
bool step_spins(const struct hart *hart, struct insn insn);

/* services.c: the platform's side of a step. */
struct platform_port services_port(struct machine *machine);
bool services_host_call(struct machine *machine, bool semihosting);
bool services_device_access(struct machine *machine, struct insn insn, struct access access);
void services_close_files(struct machine *machine, uint64_t opened_from);

/* faults.c: the sentences. */
enum stop_signal fault_describe(struct machine *machine, uint32_t cause, uint32_t value);
void fault_describe_limit(struct machine *machine, uint32_t address);
void fault_describe_parked(struct machine *machine);
void fault_describe_ebreak(struct machine *machine);
void fault_describe_end_of_code(struct machine *machine);

/* timeline.c: recording, and putting the machine back. */
size_t timeline_state_size(void);
uint64_t timeline_begin(const struct machine *machine);
void timeline_restart(struct machine *machine);
void timeline_checkpoint(struct machine *machine);
uint64_t timeline_catch_up(struct machine *machine);
void timeline_rewind(struct machine *machine, uint64_t step);
void timeline_debugger_write(struct machine *machine, struct event event);
size_t timeline_undo_answers(struct machine *machine);

/* forward.c: many steps. False, with machine->stop set, if it stopped before step count `until`. */
bool forward_run(struct machine *machine, uint64_t until, uint64_t *budget);

/* range.c */
bool range_is_left(const struct machine *machine);
void range_note_step(struct machine *machine);

#endif
