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

/* A function that is warmed up on harmless arguments, so that it is translated whole with as few
 * tests as can be, and is then called with a pointer (a1) and a stride (a3) that matter. */
#define AFTER_WARM_UP(pointer, stride, body)                                                       \
    "main: li s0, 100; 1: li a1, 0x20008000; li a3, 0; jal f; addi s0, s0, -1; bnez s0, 1b\n"      \
    "li a1, " pointer "; li a3, " stride "; sw zero, 0(a1); jal f; ebreak\n"                       \
    "f: li a2, 9;" body "; addi a2, a2, -1; bnez a2, 1b; ret"

TEST(tests_that_are_left_out_are_never_missed) {
    static const struct access watched = {0x20001100, 4, ACCESS_WRITE};
    static const struct {
        const char *source;
        enum stop_reason end;
    } cases[] = {
        {AFTER_WARM_UP("0x20004100", "-4096", "sw a2, 0(a1); 1: sw a2, 0(a1); add a1, a1, a3"),
         STOP_WATCHPOINT},
        {AFTER_WARM_UP("0x20000f00", "0", "sw a2, 0(a1); 1: sw a2, 0(a1); sw a2, 0x200(a1)"),
         STOP_WATCHPOINT},
        {AFTER_WARM_UP("0x4000", "-4096", "lw a0, 0(a1); 1: lw a0, 0(a1); add a1, a1, a3"),
         STOP_FAULT},
        {AFTER_WARM_UP("0x1900", "0", "lw a0, 0(a1); 1: lw a0, 0(a1); addi a1, a1, -512"),
         STOP_FAULT},
        {AFTER_WARM_UP("0x20008000", "1",
                       "fcvt.s.w fa0, a2; 1: fadd.s fa1, fa0, fa0;  fcvt.d.w fa0, a2"),
         STOP_EBREAK},
        {AFTER_WARM_UP("0x20008000", "1",
                       "1:; .rept 70; nop; slli a4, a0, 2; xori a5, a5, 3; add a4, a4, a5; sub a0, "
                       "a4, a2; .endr"),
         STOP_EBREAK},
        {AFTER_WARM_UP("0x20008000", "1", "beqz a3, 2f; jal 3f; 2: ret; 3: ret; 1:"), STOP_PARKED},
        {AFTER_WARM_UP("0x20008000", "1",
                       "la t1, 1f; addi t2, a3, -1; and t1, t1, t2; or t1, t1, a3; jr t1; 1:"),
         STOP_FAULT},
    };
    struct machine_options options = machine_default_options();
    options.null_guard = options.debugged = true;
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct rig reference, rig;
        rig_open_source(&reference, &options, cases[i].source);
        rig_open_source(&rig, &options, cases[i].source);
        rig_bypass_engine(&reference);
        assert_true(machine_add_watchpoint(reference.machine, watched) &&
                    machine_add_watchpoint(rig.machine, watched));
        struct stop stop = {.reason = STOP_NONE};
        for (uint64_t end = 997; stop.reason == STOP_NONE; end += 997) {
            stop = rig_run_to(&reference, end);
            assert_int_equal(rig_run_to(&rig, end).reason, stop.reason);
            rig_assert_same(&rig, &reference);
        }
        assert_int_equal(stop.reason, cases[i].end);
        rig_close(&reference);
        rig_close(&rig);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(engines_agree_with_the_hart_at_every_stop),
        cmocka_unit_test(tests_that_are_left_out_are_never_missed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
