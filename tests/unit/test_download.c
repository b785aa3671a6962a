/* Programs that arrive through a debugger's writes, on both engines. */
#include "tests/unit/support/machine_fixture.h"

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
    struct CMUnitTest tests[] = {
        cmocka_unit_test(a_download_decides_the_board_and_outlives_a_reset),
        cmocka_unit_test(patching_the_first_instruction_does_not_replace_a_download),
        cmocka_unit_test(a_download_in_mid_run_may_move_the_entry),
        cmocka_unit_test(calling_a_function_is_no_part_of_a_download),
    };
    return run_on_both_engines(tests, COUNT(tests));
}
