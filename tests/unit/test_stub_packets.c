/* What each family of packets does. */
#include <stdio.h>

#include "core/debug/observe.h"
#include "tests/unit/support/stub_fixture.h"

static void assert_p_matches_g(struct stub_rig *rig) {
    char all[265];
    assert_int_equal(snprintf(all, sizeof all, "%s", rig_ask(rig, "g")), 264);
    for (size_t number = 0; number <= MACHINE_REG_PC; number++) {
        assert_int_equal(strlen(rig_ask(rig, "p%zx", number)), 8);
        assert_memory_equal(rig->reply.data, all + 8 * number, 8);
    }
}

RIG_TEST(registers) {
    assert_p_matches_g(rig);
    EXPECT("OK", "P1f=78563412");
    assert_int_equal(rig_x(rig, REG_T6), 0x12345678);
    assert_p_matches_g(rig);
    struct buffer all = {0};
    for (unsigned number = 0; number <= MACHINE_REG_PC; number++)
        buffer_printf(&all, "%02x00ab%02x", 4 * number, number);
    EXPECT("OK", "G%s", buffer_text(&all));
    assert_string_equal(rig_ask(rig, "g") + 8, buffer_text(&all) + 8);
    EXPECT("00000000", "p0");
    assert_p_matches_g(rig);
    buffer_free(&all);

    EXPECT("E00", "qXfer:features:read:target.xml:0,0");
    EXPECT("OK", "P21=0000803f"); /* from a GDB that has not read the description */
    EXPECT("0000803fffffffff", "p21");
    EXPECT("m<?xml", "qXfer:features:read:target.xml:0,5");
    EXPECT("E16", "P21=00000040");
}

RIG_TEST(memory) {
    EXPECT("OK", "X2000,0:");
    EXPECT("OK", "M2000,7:6223247d2a4f4b");
    EXPECT("bb}\x03}\x04}]}\nOK", "x2000,7");
    EXPECT("E0e", "m0,4");
    EXPECT("E0e", "mfffffffffffffe00,200");
    EXPECT("0000", "mfffffffe,4");
    assert_in_range(strlen(rig_ask(rig, "m10000,ffffffff")), 1, 5000); /* short, and compressed */

    EXPECT("OK", "x0,0");
    EXPECT("b}\x03", "x2000,2");
    EXPECT("O", "x2005,2");

    EXPECT("OK", "X2fffb,9:123456789");
    EXPECT("C376e6e7", "qCRC:2fffb,9"); /* the check value of CRC-32/MPEG-2 */
    EXPECT("E0e", "qCRC:0,4");
    EXPECT("1,2fffe", "qSearch:memory:10000;30000;4567");
    EXPECT("1,2fffe", "qSearch:memory:2fffe;4;4567");
    EXPECT("0", "qSearch:memory:10000;20001;4567");
}

RIG_TEST(stops) {
    EXPECT("OK", "Z0,100c,4");
    EXPECT("OK", "Z0,100c,2");
    EXPECT("OK", "Z1,100c,4");
    EXPECT("OK", "z0,100c,4");
    assert_holds(rig_ask(rig, "vCont;c"), "T0520:0c100000;02:");
    assert_holds(rig_ask(rig, "vCont;C0b"), ";08:00200000;01:00000000;thread:1;");
    assert_int_equal(rig_x(rig, REG_T0), 1);
    EXPECT("OK", "z1,100c,4");
    EXPECT("", "Z5,100c,4");

    EXPECT("OK", "Z2,2002,1");
    assert_holds(rig_ask(rig, "vCont;c:2;s:1;c"), "T05watch:2002;20:0c100000;");
    EXPECT("OK", "z2,2002,1");
    assert_holds(rig_ask(rig, "vCont;r1000,1010:-1"), "T0520:10100000;");
    assert_holds(rig_ask(rig, "vCont;r1010,1010"), "T0520:08100000;");
    EXPECT("OK", "QListThreadsInStopReply");
    assert_holds(rig_ask(rig, "bc"), "T05replaylog:begin;20:00100000;");
    assert_holds(rig_ask(rig, "?"), "thread:1;threads:1;thread-pcs:1000;");
    assert_holds(rig_ask(rig, "S05;0"), "T0b");
    assert_holds(buffer_text(&rig->console), "null pointer");
}

RIG_TEST(many_breakpoints_come_and_go_in_any_order) {
    enum { MANY = 5003 };
    for (unsigned i = 0; i < MANY; i++)
        EXPECT("OK", "Z0,%x,4;X3,220%u27", RIG_COUNT + 4 * i, i != 2);
    for (unsigned i = 0; i < MANY; i++)
        if (i * 7 % MANY != 2 && i * 7 % MANY != 4)
            EXPECT("OK", "z0,%x,4", RIG_COUNT + 4 * (i * 7 % MANY));
    assert_holds(rig_ask(rig, "c"), "T0520:10100000;");
}

RIG_TEST(conditions_and_commands) {
    static const char t0_is[] = "X7,26000522%02x1327";
    char nine[20], five[20];
    snprintf(nine, sizeof nine, t0_is, 9);
    snprintf(five, sizeof five, t0_is, 5);
    EXPECT("OK", "Z0,100c,4;%s%s", nine, five);
    assert_holds(rig_ask(rig, "c"), "T05");
    assert_int_equal(rig_x(rig, REG_T0), 5);
    EXPECT("OK", "Z0,100c,4;%s", nine);
    assert_holds(rig_ask(rig, "c"), "T05");
    assert_int_equal(rig_x(rig, REG_T0), 9);

    EXPECT("OK", "Z0,1010,4;cmds:1,X10,260005220022003401000425642c0027"); /* "%d,", t0 */
    assert_holds(rig_ask(rig, "c1000"), "T05");
    assert_string_equal(buffer_text(&rig->console), "1,2,3,4,5,6,7,8,");
    EXPECT("OK", "z0,100c,4");
    assert_holds(rig_ask(rig, "bc"), "replaylog:begin");
    assert_string_equal(buffer_text(&rig->console), "");
}

static const char *interrupt(struct stub_rig *rig) {
    rig_send(rig, "\x03");
    return rig_reply(rig);
}

RIG_TEST(interrupts) {
    assert_string_equal(interrupt(rig), "(none)");
    EXPECT("(none)", "c");
    assert_int_equal(rig->activity, GDB_WORKING);
    assert_holds(interrupt(rig), "T02");
    assert_string_equal(interrupt(rig), "(none)");
    assert_holds(rig_ask(rig, "s"), "T05");
    assert_string_equal(interrupt(rig), "(none)"); /* it crossed that stop, and is not lost */
    assert_holds(rig_ask(rig, "s"), "T02");

    EXPECT("(none)", "c%x", RIG_PARK);
    assert_int_equal(rig->activity, GDB_PARKED);
    assert_holds(buffer_text(&rig->console), "parked");
    assert_string_equal(rig_send(rig, "+"), "");
    EXPECT("40100000", "p20"); /* any packet halts a running program */
    assert_holds(buffer_text(&rig->wire), "$T02");
}

RIG_TEST(input_by_file_io_leaves_guest_memory_alone) {
    EXPECT("Fread,0,0,4000", "c%x", RIG_ECHO);
    assert_int_equal(rig->activity, GDB_NEEDS_INPUT);
    assert_holds(rig_ask(rig, "F-1,4,C"), "T02");
    EXPECT("Fread,0,0,4000", "c");
    assert_string_equal(interrupt(rig), "(none)");
    assert_holds(rig_ask(rig, "F-1,4,C"), "T02");
    EXPECT("OK", "QStartNoAckMode");
    EXPECT("Fread,0,0,4000", "c");
    assert_holds(interrupt(rig), "T02");
    EXPECT("(none)", "F-1,4,C");

    EXPECT("Fread,0,0,4000", "c");
    EXPECT("Fread,0,0,4000", "F-1,4");
    EXPECT("OK", "Hg0");
    EXPECT("OK", "X0,2:hi");
    EXPECT("OK", "M2,1:0a");
    EXPECT("E0e", "M2000,1:0a");
    EXPECT("E01", "s");
    EXPECT("E16", "F4");
    EXPECT("W03", "F3");
    assert_string_equal(buffer_text(&rig->console), "hi\n");
    EXPECT("E0e", "m0,1");
}

RIG_TEST(keys_from_a_raw_terminal_are_echoed_and_edited) {
    static const char *const keys[][2] = {
        {"x\x15", "x\b \b"}, {"\x7f", ""}, {"a\xc3\xa9\x7f", "a\xc3\xa9\b \b"}, {"\x1bOA", ""}};
    rig->terminal_is_raw = true;
    rig_ask(rig, "c%x", RIG_ECHO);
    for (size_t i = 0; i < COUNT(keys); i++) {
        EXPECT("OK", "X0,%zx:%s", strlen(keys[i][0]), keys[i][0]);
        EXPECT("Fread,0,0,4000", "F%zx", strlen(keys[i][0]));
        assert_string_equal(buffer_text(&rig->console), keys[i][1]);
    }
    EXPECT("OK", "X0,2:b\r");
    EXPECT("W03", "F2");
    assert_string_equal(buffer_text(&rig->console), "b\nab\n");
}

RIG_TEST(a_prompt_that_a_stop_cut_off_is_shown_again) {
    stub_rig_restart(rig,
                     (struct gdb_options){.input_from_client = true, .ends_lines_at_stops = true});
    EXPECT("OK", "Z0,%x,4", RIG_EXIT);
    rig_ask(rig, "c%x", RIG_ECHO);
    EXPECT("OK", "X0,5:a\nb? ");
    assert_holds(rig_ask(rig, "F5"), "T05");
    assert_string_equal(buffer_text(&rig->console), "a\nb? \n");
    EXPECT("Fread,0,0,4000", "c%x", RIG_ECHO);
    assert_string_equal(buffer_text(&rig->console), "b? ");
}

RIG_TEST(lldb_never_sees_file_io) {
    EXPECT("", "QThreadSuffixSupported");
    EXPECT("(none)", "c%x", RIG_ECHO);
    assert_holds(buffer_text(&rig->console), "monitor input");
    assert_holds(interrupt(rig), "T02");
    assert_string_equal(rig_monitor(rig, "input  a b"), "OK");
    EXPECT("W05", "c");
    assert_string_equal(buffer_text(&rig->console), " a b\n");
}

RIG_TEST(a_restart_keeps_only_the_input_queued_since_the_last_run) {
    rig_monitor(rig, "input stale");
    rig_ask(rig, "s");
    rig_monitor(rig, "input new");
    rig_ask(rig, "vRun;");
    EXPECT("W04", "c%x", RIG_ECHO);
    assert_string_equal(buffer_text(&rig->console), "new\n");
    rig_monitor(rig, "end-input");
    rig_ask(rig, "vRun;");
    EXPECT("W00", "c%x", RIG_ECHO);
    rig_ask(rig, "vRun;");
    EXPECT("Fread,0,0,4000", "c%x", RIG_ECHO);
}

RIG_TEST(processes) {
    EXPECT("OK", "!");
    EXPECT("OK", "P0a=0a000000");
    EXPECT("W0a", "c%x", RIG_EXIT);
    EXPECT("W0a", "?");
    EXPECT("l", "qfThreadInfo");
    EXPECT("E03", "c");
    EXPECT("E.cannot read a b", "vRun;612362");
    assert_holds(rig_ask(rig, "vRun;;612062;;63"), "T0520:00100000;");
    assert_string_equal(buffer_text(&rig->arguments), "[a b][][c]");
    EXPECT("m1", "qfThreadInfo");
    EXPECT("686172742030", "qThreadExtraInfo,1");

    EXPECT("OK", "Z0,100c,4");
    EXPECT("OK", "D");
    assert_int_equal(gdb_stub_link(rig->stub), GDB_LINK_OPEN);
    gdb_stub_disconnect(rig->stub);
    assert_int_equal(gdb_stub_work(rig->stub, 100, false), GDB_WORKING);
    assert_holds(rig_ask(rig, "?"), "T05");
    assert_true(rig_x(rig, REG_T0) > 100);

    EXPECT("(none)", "k");
    assert_int_equal(gdb_stub_link(rig->stub), GDB_LINK_FINISHED);
    gdb_stub_disconnect(rig->stub);
    EXPECT("00000000", "m2000,4");
}

RIG_TEST(monitor_commands_reach_their_parts) {
    static const char *const answers[][2] = {
        {"", "last-write ADDRESS"},
        {"icount", "4\n"},
        {"trail 2", "addi t0, t0, 1"},
        {"explain", "jal"},
        {"explain $pc-4", "sw t0"},
        {"explain word 0x00000073", "ecall"},
        {"explain-trap", "mtvec"},
        {"last-write $fp+3", "at instruction 3 "},
        {"goto -2", "instruction 2, 0x00001008"},
        {"goto end", "instruction 4, 0x00001010"},
        {"check on", "on"},
    };
    rig_ask(rig, "vCont;r1000,1010");
    for (size_t i = 0; i < COUNT(answers); i++) {
        assert_string_equal(rig_monitor(rig, answers[i][0]), "OK");
        assert_holds(buffer_text(&rig->console), answers[i][1]);
    }
    assert_true(machine_is_inspecting(rig->machine));
}

RIG_TEST(monitor_commands_refuse_bad_words) {
    static const char *const refusals[][2] = {
        {"hlep", "Did you mean help?"},
        {"icount now", "Usage"},
        {"reset twice", "Usage"},
        {"rebuild", "no source"},
        {"goto", "Usage"},
        {"goto -1", "outside"},
        {"goto +0xffffffffffffffff", "outside"},
        {"goto 99999999999999999999", "neither"},
        {"mark 5", "name"},
        {"mark end", "name"},
        {"last-write 0x100000000", "32-bit"},
        {"last-write $nothing", "$register"},
        {"last-write 0xffffffff 2", "end of memory"},
        {"last-write 8 0", "Usage"},
        {"catch-traps", "on|off"},
        {"stop-at-exit on off", "on|off"},
        {"trail 0", "1 to"},
        {"explain word 0x100000000", "Usage"},
    };
    for (size_t i = 0; i < COUNT(refusals); i++) {
        assert_int_equal(*rig_monitor(rig, refusals[i][0]), 'E');
        assert_holds(buffer_text(&rig->console), refusals[i][1]);
    }
    rig_ask(rig, "qSupported:error-message+");
    assert_holds(rig_monitor(rig, "hlep"), "E.");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(registers),
        cmocka_unit_test(memory),
        cmocka_unit_test(stops),
        cmocka_unit_test(many_breakpoints_come_and_go_in_any_order),
        cmocka_unit_test(conditions_and_commands),
        cmocka_unit_test(interrupts),
        cmocka_unit_test(input_by_file_io_leaves_guest_memory_alone),
        cmocka_unit_test(keys_from_a_raw_terminal_are_echoed_and_edited),
        cmocka_unit_test(a_prompt_that_a_stop_cut_off_is_shown_again),
        cmocka_unit_test(lldb_never_sees_file_io),
        cmocka_unit_test(a_restart_keeps_only_the_input_queued_since_the_last_run),
        cmocka_unit_test(processes),
        cmocka_unit_test(monitor_commands_reach_their_parts),
        cmocka_unit_test(monitor_commands_refuse_bad_words),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
