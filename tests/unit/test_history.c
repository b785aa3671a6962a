/* Walks random programs forwards and backwards at random. Every stop must be where a list of the
 * straight run's steps says, and in exactly the state that the straight run had there. */
#include <inttypes.h>
#include <stdlib.h>

#include "core/debug/observe.h"
#include "tests/unit/support/rig.h"

enum { SEEDS = 20, STEPS = 12000, MOVES = 150, WRITE_PERIOD = 3001 };

/* The straight run at a step count, and the step that it made from there. */
struct moment {
    uint64_t registers, memory;
    uint32_t pc;
    bool interrupted;
    struct access access;
};

struct walk {
    uint64_t seed;
    struct random random;
    struct random_program program;
    struct rig straight, rig;
    uint64_t budget;
    uint64_t end;
    uint32_t breakpoint;
    struct access watched;
    struct moment moments[STEPS + 1];
};

static uint32_t below(struct walk *walk, uint64_t limit) {
    return random_below(&walk->random, (uint32_t)limit);
}

static void note_state(struct walk *walk, bool memory_changed) {
    struct moment *moment = &walk->moments[walk->straight.hart->steps];
    moment->registers = rig_hash_registers(&walk->straight);
    moment->memory =
        memory_changed ? rig_hash_memory(&walk->straight, &walk->program) : moment[-1].memory;
    moment->pc = walk->straight.hart->pc;
}

static void note_step(void *context, const struct step_record *record) {
    struct walk *walk = context;
    walk->moments[record->before->steps].access = record->access;
    walk->moments[record->before->steps].interrupted = record->kind == STEP_INTERRUPT;
    note_state(walk, record->access.kind & ACCESS_WRITE);
}

/* Runs both machines to the end, with a debugger's writes on the way. */
static void record(struct walk *walk) {
    machine_observe(walk->straight.machine, (struct observer){walk, note_step});
    note_state(walk, true);
    for (uint64_t step = WRITE_PERIOD;; step += WRITE_PERIOD) {
        struct stop stop = rig_run_to(&walk->straight, MIN(step, STEPS));
        assert_int_equal(rig_run_to(&walk->rig, MIN(step, STEPS)).reason, stop.reason);
        if (stop.reason != STOP_NONE || step >= STEPS)
            break;
        uint64_t value = random_bits(&walk->random);
        uint32_t address = walk->program.base + RANDOM_IMAGE_SIZE - 8;
        for (struct rig *rig = &walk->straight; rig; rig = rig == &walk->rig ? NULL : &walk->rig) {
            assert_true(
                machine_write_memory(rig->machine, address, (const uint8_t *)&value, sizeof value));
            assert_true(machine_write_register(rig->machine, REG_A3, (uint32_t)value));
        }
        note_state(walk, true);
    }
    walk->end = walk->straight.hart->steps;
}

static bool hits_breakpoint(const struct walk *walk, uint64_t step) {
    return walk->moments[step].pc == walk->breakpoint && !walk->moments[step].interrupted;
}

static bool hits_watchpoint(const struct walk *walk, uint64_t step) {
    struct access access = walk->moments[step].access, watched = walk->watched;
    return (access.kind & watched.kind) &&
           access.address < (uint64_t)watched.address + watched.size &&
           watched.address < (uint64_t)access.address + access.size;
}

static void expect(const struct walk *walk, struct stop stop, enum stop_reason reason,
                   uint64_t step) {
    const struct rig *rig = &walk->rig;
    if (stop.reason != reason || rig->hart->steps != step ||
        rig_hash_registers(rig) != walk->moments[step].registers ||
        rig_hash_memory(rig, &walk->program) != walk->moments[step].memory)
        fail_msg("seed %" PRIu64 ": stop %d at step %" PRIu64 "; expected stop %d at step %" PRIu64
                 " and its state",
                 walk->seed, stop.reason, rig->hart->steps, reason, step);
    assert_true(machine_history(rig->machine).bytes <= walk->budget);
}

static void go_back(struct walk *walk, enum resume_kind kind) {
    uint64_t step = walk->rig.hart->steps, begin = machine_history(walk->rig.machine).begin;
    enum stop_reason reason = STOP_NONE;
    while (reason == STOP_NONE) {
        if (step == begin)
            reason = STOP_HISTORY_BEGIN;
        else if (hits_watchpoint(walk, step - 1))
            reason = STOP_WATCHPOINT;
        else if (hits_breakpoint(walk, --step) || kind == RESUME_REVERSE_STEP)
            reason = kind == RESUME_REVERSE_STEP ? STOP_STEPPED : STOP_BREAKPOINT;
    }
    expect(walk, rig_go(&walk->rig, kind), reason, step);
}

static void go_forward(struct walk *walk) {
    uint64_t step = walk->rig.hart->steps, end = step + below(walk, walk->end - step + 1);
    while (step < end && !hits_breakpoint(walk, step) && !hits_watchpoint(walk, step))
        step++;
    enum stop_reason reason = step == end                   ? STOP_NONE
                              : hits_breakpoint(walk, step) ? STOP_BREAKPOINT
                                                            : STOP_WATCHPOINT;
    expect(walk, rig_run_to(&walk->rig, end), reason, step);
}

static void seek(struct walk *walk) {
    uint64_t begin = machine_history(walk->rig.machine).begin;
    uint64_t target = begin + below(walk, walk->end - begin + 1);
    expect(walk, rig_resume(&walk->rig, (struct resume){.kind = RESUME_SEEK, .target = target}),
           STOP_STEPPED, target);
}

static void find_last_write(struct walk *walk) {
    uint64_t now = walk->rig.hart->steps, step = now,
             begin = machine_history(walk->rig.machine).begin;
    struct access watched = walk->watched;
    walk->watched.kind = ACCESS_WRITE;
    while (step > begin && !hits_watchpoint(walk, step - 1))
        step--;
    walk->watched = watched;
    struct resume resume = {
        .kind = RESUME_LAST_WRITE, .address = watched.address, .length = watched.size};
    expect(walk, rig_resume(&walk->rig, resume), STOP_STEPPED, now);
    struct last_write last = machine_last_write(walk->rig.machine);
    assert_int_equal(last.found, step > begin);
    assert_true(!last.found || (last.step == step - 1 && last.pc == walk->moments[step - 1].pc));
}

/* Chooses places that the run does reach. */
static void move_points(struct walk *walk) {
    struct machine *machine = walk->rig.machine;
    machine_remove_breakpoint(machine, walk->breakpoint);
    machine_remove_watchpoint(machine, walk->watched);
    walk->breakpoint = below(walk, 2) ? walk->moments[below(walk, walk->end)].pc : 1;
    uint32_t offset = walk->moments[below(walk, walk->end)].access.address - walk->program.base;
    offset = offset < RANDOM_IMAGE_SIZE - 32 ? offset : RANDOM_CODE_SIZE;
    walk->watched = (struct access){walk->program.base + offset + below(walk, 4),
                                    1 + below(walk, 8), 1 + below(walk, 3)};
    assert_true(machine_add_breakpoint(machine, walk->breakpoint));
    assert_true(machine_add_watchpoint(machine, walk->watched));
}

static void wander(struct walk *walk) {
    for (int move = 0; move < MOVES; move++) {
        if (move == 0 || below(walk, 3) == 0)
            move_points(walk);
        switch (below(walk, 6)) {
        case 0:
            go_back(walk, RESUME_REVERSE_CONTINUE);
            break;
        case 1:
            go_forward(walk);
            break;
        case 2:
            seek(walk);
            break;
        case 3:
            find_last_write(walk);
            break;
        default:
            go_back(walk, RESUME_REVERSE_STEP);
        }
    }
}

TEST(every_step_count_has_the_state_of_a_straight_run) {
    uint64_t first = rig_first_seed(), count = rig_seed_count(SEEDS), trimmed = 0;
    for (uint64_t seed = first; seed < first + count; seed++) {
        struct walk *walk = calloc(1, sizeof *walk);
        walk->seed = seed;
        walk->random.seed = ~seed;
        random_program_generate(&walk->program, seed);
        struct machine_options options = machine_default_options();
        options.null_guard = true;
        rig_open_random(&walk->straight, options, &walk->program);
        options.history_limit = walk->budget = 30000 + below(walk, 1 << (15 + below(walk, 6)));
        options.checkpoint_interval = 200 + below(walk, 3000);
        options.engine = (struct engine_options){
            .kind = seed % 2 ? ENGINE_INTERPRETER : ENGINE_AUTO, .hot_threshold = 3};
        rig_open_random(&walk->rig, options, &walk->program);
        record(walk);
        trimmed += machine_history(walk->rig.machine).begin > 0;
        wander(walk);
        /* Replays neither print nor read. */
        assert_int_equal(walk->rig.output.length, walk->straight.output.length);
        assert_int_equal(walk->rig.random_input.seed, walk->straight.random_input.seed);
        rig_close(&walk->rig);
        rig_close(&walk->straight);
        free(walk);
    }
    assert_true(count < SEEDS || (trimmed > 0 && trimmed < count));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_step_count_has_the_state_of_a_straight_run)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
