/* The checker on random programs, which are full of mistakes: it changes nothing, and history
 * brings back each of its stops. */
#include "core/check/check.h"
#include "tests/unit/support/rig.h"

enum { SEEDS = 8, STEPS = 20000, MAX_STOPS = 64 };

struct stops {
    size_t count;
    uint64_t steps[MAX_STOPS];
    struct error messages[MAX_STOPS];
};

static void run_to_end(struct rig *rig, struct stops *stops) {
    struct stop stop;
    while ((stop = rig_run_to(rig, STEPS)).reason == STOP_CHECK_FAILED) {
        if (stops->count < MAX_STOPS) {
            stops->steps[stops->count] = rig->hart->steps;
            error_set(&stops->messages[stops->count++], "%s", stop.message);
        }
    }
    assert_int_equal(stop.reason, STOP_NONE);
}

static void assert_stop_returns(struct rig *rig, const struct stops *stops, size_t index) {
    uint64_t from = index ? stops->steps[index - 1] + 1 : 0;
    rig_resume(rig, (struct resume){.kind = RESUME_SEEK, .target = from});
    struct stop stop = rig_run_to(rig, STEPS);
    assert_int_equal(stop.reason, STOP_CHECK_FAILED);
    assert_int_equal(rig->hart->steps, stops->steps[index]);
    assert_string_equal(stop.message, stops->messages[index].message);
}

TEST(stops_change_nothing_and_come_back_in_a_replay) {
    static struct random_program program;
    static struct stops stops;
    uint64_t first = rig_first_seed(), count = rig_seed_count(SEEDS), total = 0;
    for (uint64_t seed = first; seed < first + count; seed++) {
        struct rig plain, checked;
        struct error error;
        struct machine_options options = machine_default_options();
        options.null_guard = true;
        random_program_generate(&program, seed);
        rig_open_random(&plain, options, &program);
        options.history_limit = 64 << 20;
        options.checkpoint_interval = 500;
        rig_open_random(&checked, options, &program);
        assert_true(machine_set_check(checked.machine, true, &error));

        stops.count = 0;
        run_to_end(&plain, &stops);
        run_to_end(&checked, &stops);
        assert_int_equal(rig_hash_registers(&checked), rig_hash_registers(&plain));
        assert_int_equal(rig_hash_memory(&checked, &program), rig_hash_memory(&plain, &program));
        for (size_t index = stops.count; index-- > 0;)
            assert_stop_returns(&checked, &stops, index);
        total += stops.count;
        rig_close(&checked);
        rig_close(&plain);
    }
    assert_true(total >= count);
}

TEST(downloaded_data_is_not_taken_for_the_heap) {
    /* lui t0,0x20000; lw t1,0(t0); beqz t1,.+4; j . */
    const uint32_t code[] = {0x200002b7, 0x0002a303, 0x00030263, 0x0000006f};
    struct machine_options options = machine_default_options();
    struct rig rig;
    struct error error;
    rig_open(&rig, &options);
    assert_true(machine_set_check(rig.machine, true, &error));
    assert_true(machine_write_memory(rig.machine, 0x30000000, (const uint8_t *)code, sizeof code));
    assert_true(machine_write_register(rig.machine, MACHINE_REG_PC, 0x30000000));
    assert_int_equal(rig_go(&rig, RESUME_CONTINUE).reason, STOP_PARKED);
    assert_true(machine_platform(rig.machine)->state.heap_start > 0x30000000);
    rig_close(&rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stops_change_nothing_and_come_back_in_a_replay),
        cmocka_unit_test(downloaded_data_is_not_taken_for_the_heap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
