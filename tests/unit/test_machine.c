/* The corners of running that random programs do not reach, on both engines. */
#include "tests/unit/support/machine_fixture.h"

MACHINE_TEST(a_hot_access_still_meets_the_guard) {
    static const struct {
        const char *source;
        uint32_t pointer;
    } cases[] = {
        {WALK("0x4000", "-4", "lw a0, 0(a1)"), 0xffc},
        {WALK("0x4000", "-4", "lw a0, -2048(a1)"), 0x17fc},
        {WALK("0x4000", "-4", "sw a2, 0(a1)"), 0xffc},
        {WALK("0x4000", "-4", "sc.w a0, a2, (a1)"), 0xffc},
        {WALK("-0x4000", "1", "lw a0, 0(a1)"), 0xfffffffd},
        {WALK("-0x4000", "1", "sh a2, 2047(a1)"), 0xfffff800},
        {WALK("-0x4000", "1", "fld fa0, 0(a1)"), 0xfffffff9},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct rig rig;
        open_source(&rig, engine, cases[i].source);
        expect_stop(&rig, RESUME_CONTINUE, STOP_FAULT, "here");
        assert_int_equal(rig.hart->x[REG_A1], cases[i].pointer);
        rig_close(&rig);
    }
}

MACHINE_TEST(a_host_call_ends_a_reservation) {
    struct rig rig;
    open_source(&rig, engine,
                "main: li a1, 0x2000; lr.w t0, (a1); li a0, 0; li a2, 4; li a7, 63; ecall\n"
                "sc.w a0, t0, (a1); ret");
    rig.input = "word";
    assert_int_equal(rig_go(&rig, RESUME_CONTINUE).exit_status, 1);
    assert_memory_equal(rig.hart->memory + 0x2000, "word", 4);
    rig_close(&rig);
}

MACHINE_TEST(a_pointer_tested_on_entering_a_loop_cannot_slip_past_a_watchpoint) {
    static const uint32_t places[] = {0x7ffe0000, 0x80010000};
    for (size_t i = 0; i < COUNT(places); i++) {
        struct rig rig;
        open_source(&rig, engine, WALK("0x7ff80000", "512", "lw a0, 0(a1)"));
        rig_run_to(&rig, 1000);
        assert_true(
            machine_add_watchpoint(rig.machine, (struct access){places[i], 1, ACCESS_READ}));
        assert_int_equal(rig_run_to(&rig, 100000).reason, STOP_WATCHPOINT);
        assert_int_equal(rig.hart->x[REG_A1], places[i]);
        rig_close(&rig);
    }
}

MACHINE_TEST(hot_accesses_wrap_around_the_end_of_memory) {
    struct machine_options options = options_for(engine);
    options.null_guard = false;
    struct rig rigs[2];
    for (int i = 0; i < 2; i++) {
        rig_open_source(
            &rigs[i], &options,
            WALK("-0x3000", "1",
                 "sw a1, 100(a1); lw t0, -90(a1); lw t1, 101(a1); add a0, a0, t0; add a0, a0, t1"));
        if (i == 0)
            rig_bypass_engine(&rigs[i]);
        rig_run_to(&rigs[i], 7 * 0x6000L);
    }
    rig_assert_same(&rigs[0], &rigs[1]);
    assert_memory_equal(rigs[0].hart->memory, rigs[1].hart->memory, 0x4000);
    seek(&rigs[1], 0);
    assert_int_equal(read_word(rigs[1].hart, UINT32_MAX - 1), 0);
    rig_close(&rigs[0]);
    rig_close(&rigs[1]);
}

MACHINE_TEST(the_memory_limit_stops_before_the_store) {
    struct machine_options options = options_for(engine);
    options.memory_limit = 1 << 20;
    struct rig rig;
    rig_open_source(&rig, &options, WALK("0x20000000", "1024", "sw a2, 0(a1)"));
    struct stop stop = rig_go(&rig, RESUME_CONTINUE);
    assert_int_equal(stop.signal, SIGNAL_SEGV);
    assert_non_null(strstr(stop.message, "--memory-limit"));
    assert_in_range(rig.hart->x[REG_A1] - 0x20000000, 980 << 10, 1 << 20);
    assert_int_equal(read_word(rig.hart, rig.hart->x[REG_A1]), 0);
    assert_false(machine_write_memory(rig.machine, 0x30000000, (const uint8_t *)"x", 1));
    rig_close(&rig);
}

MACHINE_TEST(changed_code_takes_effect_whoever_changes_it) {
    struct rig rig;
    open_source(&rig, engine, "main: li a0, 0; here: addi a0, a0, 1; j here");
    rig_run_to(&rig, 1 + 2000);
    uint32_t add_two = 0x00250513;
    assert_true(
        machine_write_memory(rig.machine, rig_symbol(&rig, "here"), (const uint8_t *)&add_two, 4));
    rig_run_to(&rig, 1 + 4000);
    assert_int_equal(rig.hart->x[REG_A0], 3000);
    seek(&rig, 1 + 1800);
    assert_int_equal(rig.hart->x[REG_A0], 900);
    seek(&rig, 1 + 4000);
    assert_int_equal(rig.hart->x[REG_A0], 3000);
    rig_close(&rig);
}

MACHINE_TEST(code_strewn_over_more_pages_than_are_cached_keeps_its_watchpoints) {
    struct rig rig;
    open_source(&rig, engine,
                "main: li a1, 0x20000000; lw t0, hop; li t1, 9000; li t2, 4096\n"
                "1: sw t0, 0(a1); add a1, a1, t2; addi t1, t1, -1; bnez t1, 1b\n"
                "li t0, 0x8067; sw t0, 0(a1); li a1, 0x20000000; jalr a1; here: sw a0, 8(a1)\n"
                "hop: j . + 4096");
    assert_true(machine_add_watchpoint(rig.machine, (struct access){0x20000008, 4, ACCESS_WRITE}));
    expect_stop(&rig, RESUME_CONTINUE, STOP_WATCHPOINT, "here");
    rig_close(&rig);
}

MACHINE_TEST(calls_that_never_return_do_not_exhaust_the_host) {
    struct rig rig;
    open_source(&rig, engine, "main: jal 1f; 1: jal main");
    assert_int_equal(rig_run_to(&rig, 5000000).reason, STOP_NONE);
    assert_int_equal(rig.hart->pc, rig_symbol(&rig, "main"));
    rig_close(&rig);
}

MACHINE_TEST(stepping_over_the_last_return_exits) {
    struct rig rig;
    open_source(&rig, engine, "main: li a0, 3; here: ret");
    expect_stop(&rig, RESUME_STEP, STOP_STEPPED, "here");
    assert_int_equal(rig_go(&rig, RESUME_STEP).exit_status, 3);
    expect_stop(&rig, RESUME_REVERSE_STEP, STOP_STEPPED, "here");
    rig_close(&rig);
}

MACHINE_TEST(waiting_for_input_changes_nothing) {
    struct rig rig;
    open_source(&rig, engine, "main: li a7, 5; here: ecall; ret");
    rig.input = "1";
    rig.input_is_open = true;
    expect_stop(&rig, RESUME_CONTINUE, STOP_NEEDS_INPUT, "here");
    rig.input = "7\n";
    assert_int_equal(machine_advance(rig.machine, 100000).exit_status, 17);
    rig_close(&rig);
}

MACHINE_TEST(a_watchpoint_of_any_length_stops) {
    struct rig rig;
    open_source(&rig, engine, WALK("0x20000000 - 0x4000", "4", "sw a2, 0(a1)"));
    assert_false(
        machine_add_watchpoint(rig.machine, (struct access){0xfffffff0, 0x11, ACCESS_WRITE}));
    assert_true(
        machine_add_watchpoint(rig.machine, (struct access){0x20000002, 0xdffffffe, ACCESS_WRITE}));
    assert_int_equal(rig_go(&rig, RESUME_CONTINUE).watch_address, 0x20000002);
    assert_int_equal(rig.hart->x[REG_A1], 0x20000000);
    rig_close(&rig);
}

MACHINE_TEST(a_range_runs_a_long_loop_and_stops_just_outside) {
    struct rig rig;
    open_source(
        &rig, engine,
        "main: li t0, 1000000; first: addi t0, t0, -1; beqz t0, out; j first; last: nop; out: ret");
    rig_run_to(&rig, 2);
    uint32_t first = rig_symbol(&rig, "first");
    struct resume range = {
        .kind = RESUME_RANGE, .address = first, .length = rig_symbol(&rig, "last") - first};
    assert_int_equal(rig_resume(&rig, range).reason, STOP_STEPPED);
    assert_int_equal(rig.hart->pc, rig_symbol(&rig, "out"));
    assert_int_equal(rig.hart->steps, 2 + 3000000 - 1);
    rig_close(&rig);
}

MACHINE_TEST(a_spin_under_a_timer_is_skipped_exactly) {
    struct machine_options options = options_for(engine);
    options.board = BOARD_VIRT;
    struct rig rigs[2];
    for (int i = 0; i < 2; i++) {
        rig_open_source(
            &rigs[i], &options,
            "main: la t0, handler; csrw mtvec, t0; li s0, 0x2004000; sw zero, 0(s0); sw zero, "
            "4(s0)\n"
            "li t0, 128; csrw mie, t0; csrsi mstatus, 8; spin: j spin\n"
            "handler: csrr t0, time; addi t0, t0, 777; sw t0, 0(s0); addi s1, s1, 1; li t0, 5\n"
            "bne s1, t0, 1f; csrw mie, zero; 1: mret");
        if (i == 0)
            rig_bypass_engine(&rigs[i]);
        expect_stop(&rigs[i], RESUME_CONTINUE, STOP_PARKED, "spin");
    }
    rig_assert_same(&rigs[0], &rigs[1]);
    seek(&rigs[0], 20000);
    seek(&rigs[1], 20000);
    rig_assert_same(&rigs[0], &rigs[1]);
    rig_close(&rigs[0]);
    rig_close(&rigs[1]);
}

int main(void) {
    struct CMUnitTest tests[] = {
        cmocka_unit_test(a_hot_access_still_meets_the_guard),
        cmocka_unit_test(a_host_call_ends_a_reservation),
        cmocka_unit_test(a_pointer_tested_on_entering_a_loop_cannot_slip_past_a_watchpoint),
        cmocka_unit_test(hot_accesses_wrap_around_the_end_of_memory),
        cmocka_unit_test(the_memory_limit_stops_before_the_store),
        cmocka_unit_test(changed_code_takes_effect_whoever_changes_it),
        cmocka_unit_test(code_strewn_over_more_pages_than_are_cached_keeps_its_watchpoints),
        cmocka_unit_test(calls_that_never_return_do_not_exhaust_the_host),
        cmocka_unit_test(stepping_over_the_last_return_exits),
        cmocka_unit_test(waiting_for_input_changes_nothing),
        cmocka_unit_test(a_watchpoint_of_any_length_stops),
        cmocka_unit_test(a_range_runs_a_long_loop_and_stops_just_outside),
        cmocka_unit_test(a_spin_under_a_timer_is_skipped_exactly),
    };
    return run_on_both_engines(tests, COUNT(tests));
}
