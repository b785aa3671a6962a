/* Framing, and that a malformed packet changes nothing. */
#include <stdlib.h>

#include "gdbstub/encoding.h"
#include "tests/unit/support/stub_fixture.h"

RIG_TEST(acknowledges_and_resends) {
    assert_string_equal(rig_send(rig, "+$qC#b4"), "+$QC1#c5");
    assert_string_equal(rig_send(rig, "--"), "$QC1#c5$QC1#c5");
    assert_string_equal(rig_send(rig, "+$qC#B4"), "+$QC1#c5");
    assert_string_equal(rig_send(rig, "$qC#b5$qC#zz"), "--");
    assert_string_equal(rig_send(rig, "junk $qAbandoned$qC#b4"), "+$QC1#c5");
    assert_string_equal(rig_send(rig, "$#00$qCx#2c"), "+$#00+$#00");

    assert_string_equal(rig_send(rig, "$QStartNoAckMode#b0"), "+$OK#9a");
    assert_string_equal(rig_send(rig, "+-$qC#b4"), "$QC1#c5");
    assert_string_equal(rig_send(rig, "$M2000,1:55#00"), "$E16#ac");
    EXPECT("00", "m2000,1");
    gdb_stub_disconnect(rig->stub);
    assert_string_equal(rig_send(rig, "$qC#b4"), "+$QC1#c5");
}

RIG_TEST(any_split_gives_the_same_replies) {
    static const char stream[] = "+$X2000,3:}\x03}]\x03#10+$m2000,3#8e$s#73$s#73$p5#a5$bs#d5$?#3f";
    char *whole = strdup(rig_send(rig, stream));
    assert_holds(whole, "$237d03#");
    assert_holds(whole, "+$T0520:04100000");
    struct random random = {1};
    for (unsigned round = 0; round < 50; round++) {
        stub_rig_restart(rig, (struct gdb_options){0});
        for (size_t sent = 0, count; sent < strlen(stream); sent += count) {
            count = 1 + random_below(&random, round + 1);
            rig_feed(rig, stream + sent, MIN(count, strlen(stream) - sent));
        }
        assert_string_equal(buffer_text(&rig->wire), whole);
    }
    free(whole);
}

RIG_TEST(an_oversized_packet_gets_an_error) {
    int digits = GDB_PACKET_SIZE - (int)strlen("M20000,fffa:");
    EXPECT("OK", "M20000,%x:%0*x", digits / 2, digits, 0x11);
    EXPECT("E16", "M20000,%x:%0*x", digits / 2 + 1, digits + 2, 0x2222);
    EXPECT("1100", "m%x,2", 0x20000 + digits / 2 - 1);
}

RIG_TEST(web_requests_are_not_served) {
    static const char *const openings[] = {"POST / HTTP/1.1\r\n\r\n",
                                           "GET /",
                                           "PRI * HTTP/2.0",
                                           "M-SEARCH *",
                                           "\r\nPUT /",
                                           "\x16\x03\x01"};
    for (size_t i = 0; i < COUNT(openings); i++) {
        for (const char *next = openings[i]; *next; next++)
            rig_feed(rig, next, 1);
        assert_string_equal(rig_send(rig, "$M2000,1:55#10"), "");
        assert_int_equal(gdb_stub_link(rig->stub), GDB_LINK_FOREIGN);
        gdb_stub_disconnect(rig->stub);
    }
    EXPECT("00", "m2000,1");
    assert_string_equal(rig_send(rig, "$M2000,1:55#10"), "+$OK#9a");
}

RIG_TEST(malformed_packets_change_nothing) {
    // clang-format off
    static const char *const packets[] = {
        "m", "m2000", "m2000,", "m,4", "m2000,4,", "m10000000000002000,4", "m-1,4", "x2000",
        "M2000,2:123", "M2000,2:12", "M2000,1:1234", "M2000,1:zz", "M2000,2:12zz", "M2000,1",
        "M2000,1:12;", "M100002000,1:12", "Mffffffff,2:1234", "M2000,100000001:12",
        "X2000,2:a", "X2000,1:ab", "X2000,1:}", "X2000,ffffffffffffffff:a", "X2000,1",
        "G", "G00", "g0", "p", "pz", "p100000005", "p1040", "P5", "P5=", "P5=12", "P5=123456789",
        "P5=1234567812", "P5=1234567z", "P100000005=12345678", "P0=01000000", "P1041=02000000",
        "Z0", "Z0,1004", "Z0,1004,", "Z0,100001004,4", "Z0,1004,4;", "Z0,1004,4;X2,27",
        "Z0,1004,4;X1,2", "Z0,1004,4;cmds:1", "Z2,2000,0", "Z2,ffffffff,2", "Z2,2000,100000004",
        "Z2,2000,4;X1,27", "z0,1004", "cz", "c100001000", "C", "C100", "C05;", "s1000;", "S05,1",
        "vCont", "vCont;", "vCont;x", "vCont;s:", "vCont;s:2", "vCont;s;q", "vCont;r1000",
        "vCont;r1004,1000", "vCont;C", "bs;", "?0", "Hx1", "Hg", "Hg2", "T2", "F", "Fz",
        "qCRC:2000", "qCRC:ffffffff,2", "qSearch:memory:2000;4;", "qSearch:memory:2000",
        "qRcmd", "qRcmd,7", "qRcmd,zz", "qRcmd,726573657400", "qXfer:features:read:x.xml:0,9",
        "qXfer:features:read:target.xml:ffffff,9", "vRun", "vRun;;6", "vRun;;00", "R", "D;z",
        "k1", "vKill;", "vAttach;z", "QStartNoAckMode:1", "!!", "qThreadExtraInfo",
        "qThreadExtraInfo,z", "qThreadExtraInfo,2",
    };
    // clang-format on
    rig_ask(rig, "s");
    struct hart_snapshot before, after;
    hart_save(machine_hart(rig->machine), &before);
    for (size_t i = 0; i < COUNT(packets); i++) {
        if (*rig_ask(rig, "%s", packets[i]) != 'E')
            fail_msg("%s got %s", packets[i], buffer_text(&rig->wire));
        hart_save(machine_hart(rig->machine), &after);
        assert_memory_equal(&before, &after, sizeof before);
    }
    EXPECT("E16", "G%0262x", 1);
    EXPECT("E16", "G%0266x", 1);
    EXPECT("E16", "G%0263xz", 1);
    EXPECT("00000000", "m2000,4");
    EXPECT("00", "mffffffff,2");
    EXPECT("(none)", "c1000"); /* no breakpoint or watchpoint was left */
}

TEST(compressed_runs_expand_to_the_same_text) {
    struct random random = {2};
    for (unsigned round = 0; round < 300; round++) {
        struct buffer text = {0}, packed = {0}, expanded = {0};
        for (unsigned run = 0; run <= round % 9; run++)
            buffer_printf(&text, "%0*x", (int)random_below(&random, 250), random_word(&random));
        buffer_append(&packed, text.data, text.length);
        compress_runs(&packed);
        assert_null(strpbrk(buffer_text(&packed), "#$"));
        assert_null(strstr(buffer_text(&packed), "0000"));
        for (const uint8_t *next = packed.data; *next; next++) {
            if (*next != '*') {
                buffer_append_byte(&expanded, *next);
                continue;
            }
            assert_in_range(next[1], ' ', '~');
            for (int count = *++next - 29; count > 0; count--)
                buffer_append_byte(&expanded, next[-2]);
        }
        assert_string_equal(buffer_text(&expanded), buffer_text(&text));
        buffer_free(&text);
        buffer_free(&packed);
        buffer_free(&expanded);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(acknowledges_and_resends),
        cmocka_unit_test(any_split_gives_the_same_replies),
        cmocka_unit_test(an_oversized_packet_gets_an_error),
        cmocka_unit_test(web_requests_are_not_served),
        cmocka_unit_test(malformed_packets_change_nothing),
        cmocka_unit_test(compressed_runs_expand_to_the_same_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
