/* Agent expressions, against the definitions in GDB's manual. */
#include "gdbstub/agent/agent.h"
#include "tests/unit/support/stub_fixture.h"

static struct agent_result run(struct stub_rig *rig, const char *hex) {
    struct buffer text = {0};
    for (; *hex; hex++)
        if (*hex != ' ')
            buffer_append_byte(&text, (uint8_t)*hex);
    struct scan scan = {text.data, text.data + text.length, false};
    struct agent_result result = agent_run(rig->machine, scan_hex_field(&scan), NULL);
    assert_true(scan_finished(&scan));
    buffer_free(&text);
    return result;
}

RIG_TEST(operations) {
    static const struct {
        const char *code;
        int64_t value;
    } cases[] = {
        {"2207 2203 02 27", 10},
        {"2203 2207 03 27", -4},
        {"2207 2203 04 27", 21},
        {"22f9 1608 2202 05 27", -3},
        {"22f8 1608 2202 06 27", INT64_MAX - 3},
        {"22f9 1608 2202 07 27", -1},
        {"22f9 1608 2202 08 27", 1},
        {"258000000000000000 22ff 1608 05 27", INT64_MIN},
        {"258000000000000000 22ff 1608 07 27", 0},
        {"2201 2221 09 27", INT64_C(1) << 33},
        {"2201 2240 09 27", 0},
        {"2280 1608 22ff 0a 27", -1},
        {"2280 1608 223c 0b 27", 15},
        {"2205 0e 27", 0},
        {"220c 220a 0f 27", 8},
        {"220c 220a 10 27", 14},
        {"220c 220a 11 27", 6},
        {"2200 12 27", -1},
        {"2205 2205 13 27", 1},
        {"22ff 1608 2201 14 27", 1},
        {"22ff 1608 2201 15 27", 0},
        {"2200 12 2a0c 27", 0xfff},
        {"2200 12 2a40 1640 27", -1},
        {"231000 17 27", 0x37},
        {"231000 18 27", 0x2437},
        {"25ffffffff00001000 1a 27", 0x0000029300002437},
        {"2400001004 19 27", 0x293},
        {"260020 27", RIG_COUNT},
        {"2201 200008 2207 27 2209 27", 9},
        {"2200 200008 2207 27 2209 27", 7},
        {"210004 27 2209 27", 9},
        {"2203 28 04 27", 9},
        {"2203 2204 29 27", 3},
        {"2203 2207 2b 03 27", 4},
        {"2201 2202 2203 3202 27", 1},
        {"2201 2202 2203 33 27", 2}, /* a b c => c a b */
        {"2201 2202 2203 33 29 29 27", 3},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct agent_result result = run(rig, cases[i].code);
        if (result.problem || !result.has_value || (int64_t)result.value != cases[i].value)
            fail_msg("%s gave %lld", cases[i].code, (long long)result.value);
    }
}

RIG_TEST(bad_code_ends_with_a_problem) {
    static const char *const cases[][2] = {
        {"2201", "malformed"},
        {"02 27", "malformed"},
        {"2300", "malformed"},
        {"21ffff", "malformed"},
        {"2201 3201 27", "malformed"},
        {"2200 2200 34000001 00 27", "malformed"},
        {"210000", "steps"},
        {"2201 210000", "stack"},
        {"2201 2200 05 27", "zero"},
        {"2200 19 27", "memory"},
        {"24fffffffe 19 27", "memory"},
        {"261040 27", "register"},
        {"2c0000 27", "not supported"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const char *problem = run(rig, cases[i][0]).problem;
        assert_holds(problem ? problem : cases[i][0], cases[i][1]);
    }
}

RIG_TEST(formats) {
    static const struct {
        const char *format;
        uint64_t value;
        const char *text, *problem;
    } cases[] = {
        {"%+5d", 0xffffffff, "   -1", NULL},
        {"%lu", UINT64_MAX, "4294967295", NULL},
        {"%llx", UINT64_MAX, "ffffffffffffffff", NULL},
        {"%hhd", 0x180, "-128", NULL},
        {"%#.4o", 8, "0010", NULL},
        {"%-4.2s|", RIG_COUNTER, "ab  |", NULL},
        {"%s", 0, "(null)", NULL},
        {"%3c", 'x', "  x", NULL},
        {"%p", 0xffffffff80000000, "0x80000000", NULL},
        {"%%\\n\\\\\\\"\\101\\e", 0, "%\n\\\"A\033", NULL},
        {"%d %d", 1, "1 ", "more arguments"},
        {"%n", 1, "", "conversion"},
        {"%*d", 1, "", "conversion"},
        {"%", 1, "", "conversion"},
        {"%99999999999d", 1, NULL, "too much"},
    };
    EXPECT("OK", "X2000,3:abc");
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct buffer output = {0};
        const char *problem = agent_printf(rig->machine, cases[i].format,
                                           (struct agent_arguments){&cases[i].value, 1}, &output);
        assert_holds(problem ? problem : "fine", cases[i].problem ? cases[i].problem : "fine");
        if (cases[i].text)
            assert_string_equal(buffer_text(&output), cases[i].text);
        buffer_free(&output);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operations),
        cmocka_unit_test(bad_code_ends_with_a_problem),
        cmocka_unit_test(formats),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
