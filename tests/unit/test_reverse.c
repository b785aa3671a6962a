/* The corners of history that random programs do not reach, on both engines. */
#include "tests/unit/support/machine_fixture.h"

MACHINE_TEST(a_store_that_spills_into_the_next_page_is_undone) {
    struct rig rig;
    open_source(&rig, engine, "main: li a1, 0x20000ffe; 1: addi a0, a0, -1; sw a0, 0(a1); j 1b");
    rig_run_to(&rig, 100000);
    for (uint64_t step = 95000; step > 2; step /= 2) {
        seek(&rig, step - step % 3 + 2);
        assert_int_equal(read_word(rig.hart, 0x20000ffe), rig.hart->x[REG_A0]);
    }
    rig_close(&rig);
}

MACHINE_TEST(a_dropped_future_does_not_count_against_the_memory_limit) {
    struct machine_options options = options_for(engine);
    options.memory_limit = 1 << 20;
    struct rig rig;
    rig_open_source(&rig, &options, WALK("0x20000000", "1024", "sw a2, 0(a1)"));
    expect_stop(&rig, RESUME_CONTINUE, STOP_FAULT, "here");
    seek(&rig, 2 + 3 * 100);
    assert_true(machine_write_register(rig.machine, REG_A1, 0x30000000));
    expect_stop(&rig, RESUME_CONTINUE, STOP_FAULT, "here");
    assert_in_range(rig.hart->x[REG_A1] - 0x30000000, 860 << 10, 924 << 10);
    assert_int_equal(read_word(rig.hart, 0x20000000 + 100 * 1024), UINT32_MAX);
    uint64_t end = rig.hart->steps;
    seek(&rig, 0);
    seek(&rig, end);
    rig_close(&rig);
}

MACHINE_TEST(a_write_in_the_past_drops_the_future_and_keeps_its_input) {
    struct rig rig;
    open_source(&rig, engine,
                "main: li a7, 5; ecall; mv s0, a0; here: ecall; add a0, a0, s0; li a7, 1; ecall; "
                "end: ebreak");
    rig.input = "40\n2\n";
    expect_stop(&rig, RESUME_CONTINUE, STOP_EBREAK, "end");
    assert_true(machine_add_breakpoint(rig.machine, rig_symbol(&rig, "here")));
    expect_stop(&rig, RESUME_REVERSE_CONTINUE, STOP_BREAKPOINT, "here");
    machine_remove_all_points(rig.machine);
    assert_true(machine_write_register(rig.machine, REG_S0, 40));
    assert_null(machine_take_notice(rig.machine));
    assert_true(machine_write_register(rig.machine, REG_S0, 5));
    assert_non_null(strstr(machine_take_notice(rig.machine), "dropped"));
    assert_int_equal(machine_history(rig.machine).end, rig.hart->steps);
    expect_stop(&rig, RESUME_CONTINUE, STOP_EBREAK, "end");
    assert_string_equal(buffer_text(&rig.output), "427");
    rig_close(&rig);
}

MACHINE_TEST(a_refused_line_is_replayed_until_the_call_is_tried_again) {
    struct rig rig;
    open_source(&rig, engine, "main: li a7, 5; here: ecall; ret");
    rig.input = "abc\n17\n";
    expect_stop(&rig, RESUME_CONTINUE, STOP_FAULT, "here");
    expect_stop(&rig, RESUME_REVERSE_STEP, STOP_STEPPED, "main");
    expect_stop(&rig, RESUME_CONTINUE, STOP_FAULT, "here");
    assert_int_equal(rig_go(&rig, RESUME_CONTINUE).exit_status, 17);
    rig_close(&rig);
}

static void recurse_past_the_history_budget(struct rig *rig, void **engine) {
    struct machine_options options = options_for(engine);
    options.memory_limit = 4 << 20;
    options.history_limit = 1 << 20;
    options.checkpoint_interval = 0;
    rig_open_source(rig, &options, "main: addi sp, sp, -30; here: sw ra, 0(sp); jal main");
    expect_stop(rig, RESUME_CONTINUE, STOP_FAULT, "here");
}

MACHINE_TEST(a_stack_that_outgrows_the_history_budget_can_be_unwound) {
    struct rig rig;
    recurse_past_the_history_budget(&rig, engine);
    uint32_t deepest = rig.hart->x[REG_SP];
    seek(&rig, 0);
    for (uint32_t address = deepest; address < rig.hart->x[REG_SP]; address++)
        assert_int_equal(read_byte(rig.hart, address), 0);
    assert_int_equal(read_word(rig.hart, rig.hart->x[REG_SP]), 1); /* argc */
    rig_close(&rig);
}

MACHINE_TEST(a_short_run_that_rewrites_its_memory_keeps_few_copies_and_all_its_past) {
    enum { PAGES = 512, ROUND = 3 + 3 * PAGES, ROUNDS = 1000 };
    struct machine_options options = options_for(engine);
    options.history_limit = 256 << 20;
    struct rig rig;
    rig_open_source(&rig, &options,
                    "main: li a2, 0x20200000; li a3, 4096; 1: addi s0, s0, 1; li a1, 0x20000000; "
                    "2: sw s0, 0(a1); add a1, a1, a3; bne a1, a2, 2b; j 1b");
    rig_run_to(&rig, 2 + ROUND * ROUNDS);
    assert_in_range(machine_history(rig.machine).bytes, 2 << 20, 7 << 20);
    for (uint64_t round = ROUNDS - 1; round > 0; round = round * 2 / 3) {
        seek(&rig, 2 + ROUND * round);
        for (uint32_t page = 0; page < PAGES; page++)
            assert_int_equal(read_word(rig.hart, 0x20000000 + 4096 * page), round);
    }
    rig_close(&rig);
}

MACHINE_TEST(copies_that_no_merge_can_free_do_not_cost_the_later_checkpoints) {
    struct machine_options options = options_for(engine);
    options.checkpoint_interval = 100000;
    struct rig rig;
    rig_open_source(&rig, &options,
                    ".data; table: .fill 1500000, 4, 1; end: .text; "
                    "main: la a1, table; la a2, end; li a3, 4096; "
                    "1: sw zero, 0(a1); add a1, a1, a3; bltu a1, a2, 1b; 2: sw a1, -4(sp); j 2b");
    rig_run_to(&rig, 5000000);
    assert_in_range(machine_history(rig.machine).checkpoints, 8, 50);
    rig_close(&rig);
}

MACHINE_TEST(the_input_log_counts_against_the_budget) {
    struct machine_options options = options_for(engine);
    options.history_limit = 100000;
    options.checkpoint_interval = 500;
    struct rig rig;
    rig_open_source(&rig, &options, "main: li a7, 12; 1: ecall; add s0, s0, a0; j 1b");
    for (uint64_t end = 1000; end <= 30000; end += 1000) {
        rig_run_to(&rig, end);
        assert_true(machine_history(rig.machine).bytes <= options.history_limit);
    }
    uint64_t state = rig_hash_registers(&rig);
    assert_int_equal(rig_go(&rig, RESUME_REVERSE_CONTINUE).reason, STOP_HISTORY_BEGIN);
    assert_in_range(rig.hart->steps, 20000, 29000);
    seek(&rig, 30000);
    assert_int_equal(rig_hash_registers(&rig), state);
    rig_close(&rig);
}

MACHINE_TEST(an_interrupted_search_stops_at_once_or_skips_nothing) {
    struct machine_options options = options_for(engine);
    struct rig rig;
    for (uint64_t length = 1000000; length < 50000000; length *= 20) {
        options.checkpoint_interval = 2 * length;
        rig_open_source(&rig, &options, "main: addi a0, a0, 1; j main");
        rig_run_to(&rig, length);
        machine_resume(rig.machine, (struct resume){.kind = RESUME_REVERSE_CONTINUE});
        assert_int_equal(machine_advance(rig.machine, 1000).reason, STOP_NONE);
        machine_interrupt(rig.machine);
        struct stop stop = machine_advance(rig.machine, UINT32_MAX);
        assert_int_equal(stop.reason, STOP_INTERRUPTED);
        assert_int_equal(rig.hart->steps == length, length == 1000000);
        assert_int_equal(strstr(stop.message, "unsearched") == NULL, length == 1000000);
        rig_close(&rig);
    }
}

MACHINE_TEST(replaying_a_deep_recursion_costs_no_more_history_than_recording_it) {
    struct rig rig;
    recurse_past_the_history_budget(&rig, engine);
    assert_true(machine_add_watchpoint(rig.machine, (struct access){4096, 1, ACCESS_WRITE}));
    expect_stop(&rig, RESUME_REVERSE_STEP, STOP_STEPPED, "main");
    assert_int_equal(machine_history(rig.machine).begin, 0);
    rig_close(&rig);
}

MACHINE_TEST(asking_for_the_last_write_does_not_bring_a_stop_back) {
    static const struct resume question = {.kind = RESUME_LAST_WRITE, .address = 4096, .length = 4};
    struct rig rig;
    open_source(&rig, engine, "main: li a7, 5; first: ebreak; second: ecall; ret");
    rig.input = "abc\n17\n";
    expect_stop(&rig, RESUME_CONTINUE, STOP_EBREAK, "first");
    rig_resume(&rig, question);
    expect_stop(&rig, RESUME_CONTINUE, STOP_FAULT, "second");
    rig_resume(&rig, question);
    assert_int_equal(rig_go(&rig, RESUME_CONTINUE).exit_status, 17);
    rig_close(&rig);
}

MACHINE_TEST(a_trap_caught_going_back_is_named_and_can_be_passed) {
    struct rig rig;
    open_source(&rig, engine,
                "main: la t0, handler; csrw mtvec, t0; here: unimp; handler: nop; end: ebreak");
    expect_stop(&rig, RESUME_CONTINUE, STOP_EBREAK, "end");
    machine_catch_traps(rig.machine, true);
    assert_non_null(strstr(rig_go(&rig, RESUME_REVERSE_CONTINUE).message, "illegal instruction"));
    assert_int_equal(rig.hart->pc, rig_symbol(&rig, "here"));
    expect_stop(&rig, RESUME_CONTINUE, STOP_EBREAK, "end");
    rig_close(&rig);
}

int main(void) {
    struct CMUnitTest tests[] = {
        cmocka_unit_test(a_store_that_spills_into_the_next_page_is_undone),
        cmocka_unit_test(a_dropped_future_does_not_count_against_the_memory_limit),
        cmocka_unit_test(a_write_in_the_past_drops_the_future_and_keeps_its_input),
        cmocka_unit_test(a_refused_line_is_replayed_until_the_call_is_tried_again),
        cmocka_unit_test(a_stack_that_outgrows_the_history_budget_can_be_unwound),
        cmocka_unit_test(a_short_run_that_rewrites_its_memory_keeps_few_copies_and_all_its_past),
        cmocka_unit_test(copies_that_no_merge_can_free_do_not_cost_the_later_checkpoints),
        cmocka_unit_test(the_input_log_counts_against_the_budget),
        cmocka_unit_test(an_interrupted_search_stops_at_once_or_skips_nothing),
        cmocka_unit_test(replaying_a_deep_recursion_costs_no_more_history_than_recording_it),
        cmocka_unit_test(asking_for_the_last_write_does_not_bring_a_stop_back),
        cmocka_unit_test(a_trap_caught_going_back_is_named_and_can_be_passed),
    };
    return run_on_both_engines(tests, COUNT(tests));
}
