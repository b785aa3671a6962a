/* Both engines against the hart's own step, on random programs with random stops. */
#include <inttypes.h>

#include "tests/unit/support/rig.h"

enum { REFERENCE, INTERPRETER, TRANSLATOR, RIG_COUNT };
enum { SEEDS = 40, STEPS = 150000 };

struct trial {
    uint64_t seed;
    struct random random;
    struct random_program program;
    struct rig rigs[RIG_COUNT];
    uint32_t breakpoint;
    struct access watched;
};

static uint32_t below(struct trial *trial, uint32_t limit) {
    return random_below(&trial->random, limit);
}

static void open_rigs(struct trial *trial) {
    struct machine_options options = machine_default_options();
    options.null_guard = below(trial, 2);
    options.trap_misaligned = below(trial, 4) == 0;
    for (int i = 0; i < RIG_COUNT; i++) {
        options.history_limit = below(trial, 2) << 20;
        options.checkpoint_interval = 1000 + below(trial, 50000);
        options.engine = (struct engine_options){
            .kind = i == TRANSLATOR ? ENGINE_JIT : ENGINE_INTERPRETER,
            .code_cache_size = below(trial, 3) ? 0 : 1 + below(trial, 60000),
            .hot_threshold = 1 + below(trial, 12),
            .baseline_cpu = below(trial, 4) == 0,
        };
        rig_open_random(&trial->rigs[i], options, &trial->program);
    }
    rig_bypass_engine(&trial->rigs[REFERENCE]);
    assert_int_equal(machine_engine(trial->rigs[TRANSLATOR].machine),
                     RV32DBG_JIT ? ENGINE_JIT : ENGINE_INTERPRETER);
}

static void move_points(struct trial *trial) {
    uint32_t base = trial->program.base;
    uint32_t breakpoint = base + (below(trial, trial->program.code_end) & ~1U);
    struct access watched = {base + RANDOM_CODE_SIZE + below(trial, RANDOM_DATA_SIZE),
                             1 + below(trial, 40), 1 + below(trial, 3)};
    bool watch = below(trial, 2);
    for (int i = 0; i < RIG_COUNT; i++) {
        struct machine *machine = trial->rigs[i].machine;
        machine_remove_breakpoint(machine, trial->breakpoint);
        machine_remove_watchpoint(machine, trial->watched);
        assert_true(machine_add_breakpoint(machine, breakpoint));
        assert_true(!watch || machine_add_watchpoint(machine, watched));
    }
    trial->breakpoint = breakpoint;
    trial->watched = watched;
}

static void expect_same(const struct trial *trial, int which, struct stop stop,
                        struct stop expected) {
    const struct rig *rig = &trial->rigs[which], *reference = &trial->rigs[REFERENCE];
    if (stop.reason != expected.reason || stop.watch_address != expected.watch_address ||
        rig_hash_registers(rig) != rig_hash_registers(reference) ||
        rig_hash_memory(rig, &trial->program) != rig_hash_memory(reference, &trial->program))
        fail_msg("seed %" PRIu64 ", rig %d: stop %d at step %" PRIu64
                 ", pc %x; expected stop %d at step %" PRIu64 ", pc %x",
                 trial->seed, which, stop.reason, rig->hart->steps, rig->hart->pc, expected.reason,
                 reference->hart->steps, reference->hart->pc);
}

/* Returns how many steps were compared. */
static uint64_t run_trial(struct trial *trial) {
    const struct hart *hart = trial->rigs[REFERENCE].hart;
    struct stop expected = {.reason = STOP_NONE};
    while (hart->steps < STEPS && expected.reason != STOP_FAULT && expected.reason != STOP_PARKED &&
           expected.reason != STOP_EXITED) {
        if (expected.reason != STOP_NONE || below(trial, 8) == 0)
            move_points(trial);
        uint64_t end = hart->steps + 1 + below(trial, below(trial, 4) ? 8000 : 300);
        expected = rig_run_to(&trial->rigs[REFERENCE], end);
        for (int i = INTERPRETER; i < RIG_COUNT; i++)
            expect_same(trial, i, rig_run_to(&trial->rigs[i], end), expected);
    }
    for (int i = INTERPRETER; i < RIG_COUNT; i++)
        rig_assert_same(&trial->rigs[i], &trial->rigs[REFERENCE]);
    return hart->steps;
}

TEST(engines_agree_with_the_hart_at_every_stop) {
    uint64_t first = rig_first_seed(), count = rig_seed_count(SEEDS), compared = 0;
    for (uint64_t seed = first; seed < first + count; seed++) {
        struct trial trial = {.seed = seed, .random = {~seed}};
        random_program_generate(&trial.program, seed);
        open_rigs(&trial);
        compared += run_trial(&trial);
        for (int i = 0; i < RIG_COUNT; i++)
            rig_close(&trial.rigs[i]);
    }
    /* Programs that end early would test little. */
    assert_true(count < SEEDS || compared > count * STEPS / 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(engines_agree_with_the_hart_at_every_stop)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
