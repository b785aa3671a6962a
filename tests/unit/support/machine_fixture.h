/* Tests of a debugged machine with a short assembly program, which run on both engines. */
#ifndef TESTS_UNIT_SUPPORT_MACHINE_FIXTURE_H
#define TESTS_UNIT_SUPPORT_MACHINE_FIXTURE_H

#include "tests/unit/support/rig.h"

#define MACHINE_TEST(name) static void name(void **engine)

static inline struct machine_options options_for(void **engine) {
    struct machine_options options = machine_default_options();
    options.engine.kind = *(enum engine_kind *)*engine;
    options.null_guard = options.debugged = true;
    options.history_limit = 16 << 20;
    options.checkpoint_interval = 10000;
    return options;
}

static inline void open_source(struct rig *rig, void **engine, const char *source) {
    struct machine_options options = options_for(engine);
    rig_open_source(rig, &options, source);
}

static inline void expect_stop(struct rig *rig, enum resume_kind kind, enum stop_reason reason,
                               const char *label) {
    assert_int_equal(rig_go(rig, kind).reason, reason);
    assert_int_equal(rig->hart->pc, rig_symbol(rig, label));
}

static inline void seek(struct rig *rig, uint64_t target) {
    assert_int_equal(rig_resume(rig, (struct resume){.kind = RESUME_SEEK, .target = target}).reason,
                     STOP_STEPPED);
    assert_int_equal(rig->hart->steps, target);
}

/* A loop that is hot by the time its pointer, a1, reaches the place under test. */
#define WALK(start, stride, access)                                                                \
    "main: li a1, " start "; li a2, -1; 1: addi a1, a1, " stride "; here: " access "; j 1b"

static inline int run_on_both_engines(struct CMUnitTest *tests, size_t count) {
    static enum engine_kind engines[] = {ENGINE_AUTO, ENGINE_INTERPRETER};
    int failed = 0;
    for (size_t engine = 0; engine < COUNT(engines); engine++) {
        for (size_t i = 0; i < count; i++)
            tests[i].initial_state = &engines[engine];
        failed +=
            _cmocka_run_group_tests(engine ? "interpreter" : "auto", tests, count, NULL, NULL);
    }
    return failed;
}

#endif
