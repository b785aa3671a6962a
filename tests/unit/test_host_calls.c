/* Semihosting and ecalls, on a fake port and host. */

#include "core/platform/call.h"
#include "core/platform/numbers.h"
#include "tests/unit/support/fake_fixture.h"

enum { BLOCK = FAKE_DATA, NAME = FAKE_DATA + 0x40, BUFFER = FAKE_DATA + 0x100 };

struct words {
    uint32_t at[5];
};

#define WORDS(...) ((struct words){{__VA_ARGS__}})

static enum service try_ecall(struct fake_platform *fake, uint32_t a7, struct words from_a0) {
    write_x(fake->hart, REG_A7, a7);
    for (unsigned i = 0; i < COUNT(from_a0.at); i++)
        write_x(fake->hart, REG_A0 + i, from_a0.at[i]);
    return fake_platform_serve(fake, FAKE_ECALL, 0, 0, NULL);
}

static int32_t ecall(struct fake_platform *fake, uint32_t a7, struct words from_a0) {
    assert_int_equal(try_ecall(fake, a7, from_a0), SERVICE_DONE);
    return (int32_t)read_x(fake->hart, REG_A0);
}

static enum service try_semihost(struct fake_platform *fake, uint32_t operation, uint32_t a1) {
    write_x(fake->hart, REG_A0, operation);
    write_x(fake->hart, REG_A1, a1);
    return fake_platform_serve(fake, FAKE_SEMIHOST, 0, 0, NULL);
}

static int32_t semihost(struct fake_platform *fake, uint32_t operation, struct words block) {
    memcpy(guest_text(fake, BLOCK), &block, sizeof block);
    assert_int_equal(try_semihost(fake, operation, BLOCK), SERVICE_DONE);
    return (int32_t)read_x(fake->hart, REG_A0);
}

FAKE_TEST(arguments_lie_on_an_aligned_stack) {
    const struct hart *hart = fake->hart;
    assert_int_equal(platform_push_arguments(&fake->platform), SERVICE_DONE);
    assert_int_equal(read_x(hart, REG_A0), 0);
    fake->platform.setup.virt_devices = false;
    fake->has_had_effect = false;
    assert_int_equal(platform_push_arguments(&fake->platform), SERVICE_DONE);
    uint32_t sp = read_x(hart, REG_SP);
    assert_int_equal(sp % 16, 0);
    assert_int_equal(read_word(hart, sp), 3);
    assert_int_equal(read_x(hart, REG_A0), 3);
    assert_int_equal(read_x(hart, REG_A1), sp + 4);
    assert_string_equal(guest_text(fake, read_word(hart, sp + 4)), "program");
    assert_string_equal(guest_text(fake, read_word(hart, sp + 12)), "two");
    assert_int_equal(read_sized(hart, sp + 16, 8), 0);
}

FAKE_TEST(semihosting_needs_all_three_instructions) {
    const uint32_t trap[] = {0x01f01013, 0x00100073, 0x40705013};
    for (uint32_t spoiled = 0; spoiled <= 3; spoiled++) {
        for (uint32_t i = 0; i < 3; i++)
            write_word(fake->hart, FAKE_CODE - 4 + 4 * i, i == spoiled ? 0x13 : trap[i]);
        assert_int_equal(platform_is_semihosting_call(fake->hart), spoiled == 3);
    }
}

FAKE_TEST(semihosting_reports_its_features) {
    put_text(fake, NAME, ":semihosting-features");
    assert_int_equal(semihost(fake, 0x01, WORDS(NAME, 4)), -1);
    uint32_t handle = (uint32_t)semihost(fake, 0x01, WORDS(NAME, 1));
    assert_int_equal(semihost(fake, 0x0c, WORDS(handle)), 5);
    assert_int_equal(semihost(fake, 0x09, WORDS(handle)), 0);
    assert_int_equal(semihost(fake, 0x06, WORDS(handle, BUFFER, 8)), 3);
    assert_string_equal(guest_text(fake, BUFFER), "SHFB\3");
    assert_int_equal(semihost(fake, 0x0a, WORDS(handle, 4)), 0);
    assert_int_equal(semihost(fake, 0x06, WORDS(handle, BUFFER, 1)), 0);
    assert_int_equal(read_byte(fake->hart, BUFFER), 3);
    assert_int_equal(semihost(fake, 0x02, WORDS(handle)), 0);
    assert_int_equal(semihost(fake, 0x02, WORDS(handle)), -1);
    assert_int_equal(semihost(fake, 0x13, WORDS(0)), 9);
}

FAKE_TEST(semihosting_opens_the_three_streams) {
    put_text(fake, NAME, ":tt");
    fake->input = "in";
    uint32_t handles[3];
    for (uint32_t i = 0; i < 3; i++) {
        handles[i] = (uint32_t)semihost(fake, 0x01, WORDS(NAME, 4 * i));
        assert_true((int32_t)handles[i] > 0);
        assert_int_equal(semihost(fake, 0x09, WORDS(handles[i])), 1);
    }
    assert_int_equal(semihost(fake, 0x06, WORDS(handles[0], BUFFER, 10)), 8);
    assert_int_equal(semihost(fake, 0x05, WORDS(handles[1], BUFFER, 2)), 0);
    assert_int_equal(semihost(fake, 0x05, WORDS(handles[2], BUFFER, 1)), 0);
    assert_int_equal(semihost(fake, 0x05, WORDS(handles[0], BUFFER, 2)), 2);
    assert_output(fake, "in");
    assert_string_equal(buffer_text(&fake->errors), "i");
    assert_int_equal(try_semihost(fake, 0x04, BUFFER), SERVICE_DONE);
    assert_output(fake, "in");
}

FAKE_TEST(reading_characters_past_the_end_does_not_go_on_for_ever) {
    fake->input = "\xff";
    fake->input_ends = true;
    assert_int_equal(semihost(fake, 0x07, WORDS(0)), 255);
    for (int i = 0; i < 1000; i++)
        assert_int_equal(semihost(fake, 0x07, WORDS(0)), -1);
    assert_int_equal(try_semihost(fake, 0x07, 0), SERVICE_FAILED);
    assert_complaint(fake, "the input has ended");
}

FAKE_TEST(semihosting_describes_the_run) {
    assert_int_equal(semihost(fake, 0x15, WORDS(BUFFER, 7)), -1);
    assert_int_equal(semihost(fake, 0x15, WORDS(BUFFER, 8)), 0);
    assert_string_equal(guest_text(fake, BUFFER), "one two");
    assert_int_equal(read_word(fake->hart, BLOCK + 4), 7);

    semihost(fake, 0x16, WORDS(BUFFER));
    semihost(fake, 0x16, WORDS(0));
    const uint32_t expected[] = {FAKE_DATA + 0x200, 0x7f800000, 0x80000000, 0x7f800000};
    assert_memory_equal(guest_text(fake, BUFFER), expected, sizeof expected);
    assert_memory_equal(guest_text(fake, BLOCK), expected, sizeof expected);

    fake->hart->steps = 250000000;
    assert_int_equal(semihost(fake, 0x10, WORDS(0)), 250);
    assert_int_equal(semihost(fake, 0x11, WORDS(0)), 2);
    assert_int_equal(semihost(fake, 0x31, WORDS(0)), 1000000);
    assert_int_equal(semihost(fake, 0x30, WORDS(9, 9)), 0);
    assert_int_equal(read_sized(fake->hart, BLOCK, 8), 2500000);
}

FAKE_TEST(semihosting_odds_and_ends) {
    assert_int_equal(semihost(fake, 0x08, WORDS(UINT32_MAX)), 1);
    assert_int_equal(semihost(fake, 0x08, WORDS(5)), 0);
    assert_int_equal(semihost(fake, 0x0d, WORDS(BUFFER, 7, 64)), 0);
    assert_string_equal(guest_text(fake, BUFFER), "rv32dbg-007.tmp");
    assert_int_equal(semihost(fake, 0x0d, WORDS(BUFFER, 256, 64)), -1);
    assert_int_equal(semihost(fake, 0x0d, WORDS(BUFFER, 7, 15)), -1);
    assert_int_equal(semihost(fake, 0x12, WORDS(put_text(fake, NAME, "ls"), 2)), -1);
    assert_int_equal(fake->requests, 0);
    assert_int_equal(semihost(fake, 0x13, WORDS(0)), 88);
    assert_int_equal(try_semihost(fake, 0x17, 0), SERVICE_FAILED);
    assert_complaint(fake, "0x17");
    assert_int_equal(try_semihost(fake, 0x18, 0x20023), SERVICE_EXITED);
    assert_int_equal(fake->platform.exit_status, 1);
    assert_int_equal(try_semihost(fake, 0x18, 0x20026), SERVICE_EXITED);
    assert_int_equal(fake->platform.exit_status, 0);
}

FAKE_TEST(colliding_numbers_follow_the_kind_of_program) {
    put_text(fake, NAME, "file");
    assert_int_equal(ecall(fake, 1024, WORDS(NAME, 1)), 3);
    assert_int_equal(fake->open_flags, HOST_OPEN_WRITE);
    assert_int_equal(ecall(fake, 57, WORDS(3)), 0);
    assert_int_equal(ecall(fake, 64, WORDS(3, NAME, 1)), -9);
    assert_int_equal(ecall(fake, 1024, WORDS(put_text(fake, BUFFER, "/"), 0)), -92);

    fake->platform.setup.from_assembly = true;
    assert_int_equal(ecall(fake, 1024, WORDS(NAME, 1)), 3);
    assert_int_equal(fake->open_flags, HOST_OPEN_WRITE | HOST_OPEN_CREATE | HOST_OPEN_TRUNCATE);
    assert_int_equal(ecall(fake, 57, WORDS(3)), 3);
    assert_int_equal(ecall(fake, 64, WORDS(3, NAME, 1)), -1);
    assert_int_equal(ecall(fake, 56, WORDS((uint32_t)-100, NAME, 0)), 3);
    assert_int_equal(try_ecall(fake, 56, WORDS(NAME, 5)), SERVICE_FAILED);
    assert_complaint(fake, "dialog");
}

FAKE_TEST(rv32e_takes_the_number_from_t0) {
    fake->platform.setup.embedded_abi = true;
    write_x(fake->hart, REG_T0, 93);
    assert_int_equal(platform_call_inputs(&fake->platform, false), 1 << REG_T0 | 1 << REG_A0);
    assert_string_equal(platform_call_name(&fake->platform, false), "exit");
    assert_int_equal(try_ecall(fake, 1, WORDS(0x107)), SERVICE_EXITED);
    assert_int_equal(fake->platform.exit_status, 7);
}

FAKE_TEST(descriptors_run_out) {
    put_text(fake, NAME, "file");
    for (int number = 3; number < PLATFORM_MAX_DESCRIPTORS; number++)
        assert_int_equal(ecall(fake, 1024, WORDS(NAME, 0)), number);
    assert_int_equal(ecall(fake, 1024, WORDS(NAME, 0)), -24);
    assert_int_equal(fake->requests, 0);
    ecall(fake, 57, WORDS(9));
    assert_int_equal(ecall(fake, 1024, WORDS(NAME, 0)), 9);
}

FAKE_TEST(huge_lengths_are_cut) {
    assert_int_equal(ecall(fake, 64, WORDS(1, BUFFER, UINT32_MAX)), CALL_MAX_CONSOLE_TRANSFER);
    assert_int_equal(ecall(fake, 64, WORDS(1, UINT32_MAX - 2, 100)), 3);
    memset(guest_text(fake, 0x100000), 'a', CALL_MAX_CONSOLE_TRANSFER);
    assert_int_equal(ecall(fake, 1024, WORDS(0x100000, 0)), -91);
    assert_int_equal(try_ecall(fake, 4, WORDS(0x100000)), SERVICE_FAILED);
    assert_complaint(fake, "no end");
}

FAKE_TEST(a_read_waits_and_can_be_tried_again) {
    fake->input = "4";
    assert_int_equal(try_ecall(fake, 5, WORDS(0)), SERVICE_STOPPED);
    fake->input = "42\r\nlong line\n\n";
    assert_int_equal(ecall(fake, 5, WORDS(0)), 42);
    ecall(fake, 8, WORDS(BUFFER, 5));
    assert_string_equal(guest_text(fake, BUFFER), "long");
    ecall(fake, 8, WORDS(BUFFER, 5));
    assert_string_equal(guest_text(fake, BUFFER), "\n");
    fake->input_ends = true;
    assert_int_equal(try_ecall(fake, 5, WORDS(0)), SERVICE_FAILED);
    assert_complaint(fake, "the input has ended");
    fake->input = "2147483648\n";
    assert_int_equal(try_ecall(fake, 5, WORDS(0)), SERVICE_FAILED);
    assert_complaint(fake, "\"2147483648\"");
}

FAKE_TEST(the_heap_stays_between_data_and_stack) {
    int32_t start = ecall(fake, 214, WORDS(0));
    assert_int_equal(ecall(fake, 214, WORDS(0x7f800001)), start);
    assert_int_equal(ecall(fake, 9, WORDS(5)), start);
    assert_int_equal(ecall(fake, 9, WORDS(0)), start + 8);
    assert_int_equal(ecall(fake, 214, WORDS(0x7f800000)), 0x7f800000);
    assert_int_equal(try_ecall(fake, 9, WORDS(1)), SERVICE_FAILED);
    assert_complaint(fake, "only 0 left");
    assert_int_equal(try_ecall(fake, 9, WORDS(UINT32_MAX)), SERVICE_FAILED);
    assert_complaint(fake, "-1 bytes");
}

/* The first numbers of java.util.Random for these seeds are widely published. */
FAKE_TEST(random_numbers_are_javas) {
    ecall(fake, 40, WORDS(7, 42));
    assert_int_equal(ecall(fake, 41, WORDS(0)), -1155484576);
    assert_int_equal(ecall(fake, 41, WORDS(7)), -1170105035);
    ecall(fake, 40, WORDS(7, 42));
    const int32_t digits[] = {0, 3, 8, 4, 0};
    for (size_t i = 0; i < COUNT(digits); i++)
        assert_int_equal(ecall(fake, 42, WORDS(7, 10)), digits[i]);
    ecall(fake, 40, WORDS(7, 42));
    ecall(fake, 44, WORDS(7));
    ecall(fake, 3, WORDS(0));
    assert_output(fake, "0.7275636800328681");
    ecall(fake, 40, WORDS(7, 42));
    ecall(fake, 43, WORDS(7));
    ecall(fake, 2, WORDS(0));
    assert_output(fake, "0.7275637");
    assert_int_equal(try_ecall(fake, 42, WORDS(7, 0)), SERVICE_FAILED);
}

TEST(floats_print_as_in_java) {
    static const char *const doubles[] = {
        "0.0",   "-0.0",   "1.0",       "100.0",     "0.001",    "9.0E-4",
        "1.0E7", "-12.25", "9999999.0", "-Infinity", "4.9E-324", "1.7976931348623157E308",
        "NaN"};
    static const char *const singles[] = {"0.1", "3.1415927", "1.4E-45", "3.4028235E38"};
    uint64_t bits;
    for (size_t i = 0; i < COUNT(doubles) + COUNT(singles); i++) {
        enum precision precision = i < COUNT(doubles) ? DOUBLE : SINGLE;
        const char *text = precision == DOUBLE ? doubles[i] : singles[i - COUNT(doubles)];
        assert_true(number_parse_float(text, precision, &bits));
        struct number_text printed = number_format_float(bits, precision);
        assert_string_equal(printed.text, text);
    }
    assert_false(number_parse_float("1.5 2", DOUBLE, &bits));
    struct random random = {1};
    for (int i = 0; i < 2000; i++) {
        uint64_t value = random_bits(&random) & ~(UINT64_C(1) << (52 + i % 11));
        struct number_text printed = number_format_float(value, DOUBLE);
        assert_true(number_parse_float(printed.text, DOUBLE, &bits));
        assert_int_equal(bits, value);
    }
}

static uint32_t venus_library(struct fake_platform *fake, uint32_t a6, uint32_t a1, uint32_t a2) {
    write_x(fake->hart, REG_A6, a6);
    return (uint32_t)ecall(fake, 0, WORDS(0x3cc, a1, a2));
}

FAKE_TEST(venus_has_a_malloc) {
    fake->platform.setup.ecalls = ECALLS_VENUS;
    uint32_t first = put_text(fake, venus_library(fake, 1, 6, 0), "hello");
    uint32_t moved = venus_library(fake, 3, first, 40);
    assert_string_equal(guest_text(fake, moved), "hello");
    assert_int_equal(venus_library(fake, 5, 0, 0), 1);
    venus_library(fake, 4, moved, 0);
    assert_int_equal(try_ecall(fake, 0, WORDS(0x3cc, first)), SERVICE_FAILED);
    assert_complaint(fake, "freed already");
    assert_int_equal(venus_library(fake, 2, 2, 4), moved);
    assert_int_equal(read_sized(fake->hart, moved, 8), 0);
    assert_int_equal(venus_library(fake, 2, 0x10000, 0x10001), 0);
}

TEST(random_services_keep_the_contract) {
    struct random random = {2};
    for (int run = 0; run < 100; run++) {
        uint64_t script[400];
        for (size_t i = 0; i < COUNT(script); i++)
            script[i] = random_bits(&random);
        const char *violation = fake_platform_play((const uint8_t *)script, sizeof script);
        if (violation)
            fail_msg("run %d broke the rule: %s", run, violation);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arguments_lie_on_an_aligned_stack),
        cmocka_unit_test(semihosting_needs_all_three_instructions),
        cmocka_unit_test(semihosting_reports_its_features),
        cmocka_unit_test(semihosting_opens_the_three_streams),
        cmocka_unit_test(reading_characters_past_the_end_does_not_go_on_for_ever),
        cmocka_unit_test(semihosting_describes_the_run),
        cmocka_unit_test(semihosting_odds_and_ends),
        cmocka_unit_test(colliding_numbers_follow_the_kind_of_program),
        cmocka_unit_test(rv32e_takes_the_number_from_t0),
        cmocka_unit_test(descriptors_run_out),
        cmocka_unit_test(huge_lengths_are_cut),
        cmocka_unit_test(a_read_waits_and_can_be_tried_again),
        cmocka_unit_test(the_heap_stays_between_data_and_stack),
        cmocka_unit_test(random_numbers_are_javas),
        cmocka_unit_test(floats_print_as_in_java),
        cmocka_unit_test(venus_has_a_malloc),
        cmocka_unit_test(random_services_keep_the_contract),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
