/* The corners that random programs do not reach, on both engines. */
#include "tests/unit/support/rig.h"

#define MACHINE_TEST(name) static void name(void **engine)

static struct machine_options options_for(void **engine) {
    struct machine_options options = machine_default_options();
    options.engine.kind = *(enum engine_kind *)*engine;
    options.null_guard = options.debugged = true;
    options.history_limit = 16 << 20;
    options.checkpoint_interval = 10000;
    return options;
}

static void open_source(struct rig *rig, void **engine, const char *source) {
    struct machine_options options = options_for(engine);
    rig_open_source(rig, &options, source);
}

static void expect_stop(struct rig *rig, enum resume_kind kind, enum stop_reason reason,
                        const char *label) {
    assert_int_equal(rig_go(rig, kind).reason, reason);
    assert_int_equal(rig->hart->pc, rig_symbol(rig, label));
}

static void seek(struct rig *rig, uint64_t target) {
    assert_int_equal(rig_resume(rig, (struct resume){.kind = RESUME_SEEK, .target = target}).reason,
                     STOP_STEPPED);
    assert_int_equal(rig->hart->steps, target);
}

/* A loop that is hot by the time its pointer, a1, reaches the place under test. */
#define WALK(start, stride, access)                                                                \
    "main: li a1, " start "; li a2, -1; 1: addi a1, a1, " stride "; here: " access "; j 1b"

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

MACHINE_TEST(a_stack_that_outgrows_the_history_budget_can_be_unwound) {
    struct machine_options options = options_for(engine);
    options.memory_limit = 4 << 20;
    options.history_limit = 1 << 20;
    options.checkpoint_interval = 0;
    struct rig rig;
    rig_open_source(&rig, &options, "main: addi sp, sp, -30; here: sw ra, 0(sp); jal main");
    expect_stop(&rig, RESUME_CONTINUE, STOP_FAULT, "here");
    uint32_t deepest = rig.hart->x[REG_SP];
    seek(&rig, 0);
    for (uint32_t address = deepest; address < rig.hart->x[REG_SP]; address++)
        assert_int_equal(read_byte(rig.hart, address), 0);
    assert_int_equal(read_word(rig.hart, rig.hart->x[REG_SP]), 1); /* argc */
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
    struct machine_options options = options_for(engine);
    options.memory_limit = 4 << 20;
    options.history_limit = 1 << 20;
    options.checkpoint_interval = 0;
    struct rig rig;
    rig_open_source(&rig, &options, "main: addi sp, sp, -30; here: sw ra, 0(sp); jal main");
    expect_stop(&rig, RESUME_CONTINUE, STOP_FAULT, "here");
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

static void download(struct rig *rig, void **engine) {
    /* lui t0, 0x10000; li t1, 'A'; sb t1, 0(t0); j . */
    static const uint32_t code[] = {0x100002b7, 0x04100313, 0x00628023, 0x0000006f};
    struct machine_options options = options_for(engine);
    rig_open(rig, &options);
    assert_true(machine_write_memory(rig->machine, 0x80000000, (const uint8_t *)code, sizeof code));
    assert_true(machine_write_register(rig->machine, MACHINE_REG_PC, 0x80000000));
}

static void expect_output_after_reset(struct rig *rig, const char *output) {
    machine_reset(rig->machine);
    assert_int_equal(rig_go(rig, RESUME_CONTINUE).reason, STOP_PARKED);
    assert_string_equal(buffer_text(&rig->output), output);
}

MACHINE_TEST(a_download_decides_the_board_and_outlives_a_reset) {
    struct rig rig;
    download(&rig, engine);
    assert_int_equal(rig_go(&rig, RESUME_CONTINUE).reason, STOP_PARKED);
    expect_output_after_reset(&rig, "AA");
    rig_close(&rig);
}

MACHINE_TEST(patching_the_first_instruction_does_not_replace_a_download) {
    static const uint32_t nop = 0x13;
    struct rig rig;
    download(&rig, engine);
    machine_reset(rig.machine);
    assert_true(machine_write_memory(rig.machine, 0x80000000, (const uint8_t *)&nop, sizeof nop));
    rig_go(&rig, RESUME_STEP);
    expect_output_after_reset(&rig, "A");
    rig_close(&rig);
}

MACHINE_TEST(a_download_in_mid_run_may_move_the_entry) {
    /* ebreak; then as before, but with 'B' */
    static const uint32_t code[] = {0x00100073, 0x100002b7, 0x04200313, 0x00628023, 0x0000006f};
    struct rig rig;
    download(&rig, engine);
    assert_int_equal(rig_go(&rig, RESUME_CONTINUE).reason, STOP_PARKED);
    assert_true(machine_write_memory(rig.machine, 0x80000000, (const uint8_t *)code, sizeof code));
    assert_true(machine_write_register(rig.machine, MACHINE_REG_PC, 0x80000004));
    expect_output_after_reset(&rig, "AB");
    rig_close(&rig);
}

/* As GDB calls one: a place to return to on the stack, then ra, then pc. */
MACHINE_TEST(calling_a_function_is_no_part_of_a_download) {
    static const uint32_t nop = 0x13;
    struct rig rig;
    download(&rig, engine);
    uint32_t back = rig.hart->x[REG_SP] - 16;
    assert_true(machine_write_memory(rig.machine, back, (const uint8_t *)&nop, sizeof nop));
    assert_true(machine_write_register(rig.machine, REG_RA, back));
    assert_true(machine_write_register(rig.machine, MACHINE_REG_PC, 0x8000000c));
    assert_int_equal(rig_go(&rig, RESUME_CONTINUE).reason, STOP_PARKED);
    expect_output_after_reset(&rig, "A");
    assert_int_equal(read_word(rig.hart, back), 0);
    rig_close(&rig);
}

int main(void) {
    int failed = 0;
    for (enum engine_kind engine = ENGINE_AUTO; engine <= ENGINE_INTERPRETER; engine++) {
#define ON_ENGINE(test) cmocka_unit_test_prestate(test, &engine)
        const struct CMUnitTest tests[] = {
            ON_ENGINE(a_hot_access_still_meets_the_guard),
            ON_ENGINE(a_host_call_ends_a_reservation),
            ON_ENGINE(a_pointer_tested_on_entering_a_loop_cannot_slip_past_a_watchpoint),
            ON_ENGINE(hot_accesses_wrap_around_the_end_of_memory),
            ON_ENGINE(a_store_that_spills_into_the_next_page_is_undone),
            ON_ENGINE(the_memory_limit_stops_before_the_store),
            ON_ENGINE(a_dropped_future_does_not_count_against_the_memory_limit),
            ON_ENGINE(changed_code_takes_effect_whoever_changes_it),
            ON_ENGINE(code_strewn_over_more_pages_than_are_cached_keeps_its_watchpoints),
            ON_ENGINE(calls_that_never_return_do_not_exhaust_the_host),
            ON_ENGINE(a_write_in_the_past_drops_the_future_and_keeps_its_input),
            ON_ENGINE(stepping_over_the_last_return_exits),
            ON_ENGINE(waiting_for_input_changes_nothing),
            ON_ENGINE(a_refused_line_is_replayed_until_the_call_is_tried_again),
            ON_ENGINE(a_stack_that_outgrows_the_history_budget_can_be_unwound),
            ON_ENGINE(the_input_log_counts_against_the_budget),
            ON_ENGINE(a_watchpoint_of_any_length_stops),
            ON_ENGINE(a_range_runs_a_long_loop_and_stops_just_outside),
            ON_ENGINE(a_spin_under_a_timer_is_skipped_exactly),
            ON_ENGINE(an_interrupted_search_stops_at_once_or_skips_nothing),
            ON_ENGINE(replaying_a_deep_recursion_costs_no_more_history_than_recording_it),
            ON_ENGINE(asking_for_the_last_write_does_not_bring_a_stop_back),
            ON_ENGINE(a_trap_caught_going_back_is_named_and_can_be_passed),
            ON_ENGINE(a_download_decides_the_board_and_outlives_a_reset),
            ON_ENGINE(patching_the_first_instruction_does_not_replace_a_download),
            ON_ENGINE(a_download_in_mid_run_may_move_the_entry),
            ON_ENGINE(calling_a_function_is_no_part_of_a_download),
        };
        failed += cmocka_run_group_tests(tests, NULL, NULL);
    }
    return failed;
}
