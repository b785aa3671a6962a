/* The UART, the CLINT, the finisher and HTIF, on a fake port and host. */
#include "core/hart/csr.h"
#include "core/hart/trap.h"
#include "tests/unit/support/fake_fixture.h"

enum { UART = 0x10000000, LINE_STATUS = UART + 5, CLINT = 0x2000000, FINISHER = 0x100000 };

/* lbu a5,5(a4); andi a5,a5,MASK; beqz a5,.-8 */
static void put_status_loop(struct fake_platform *fake, uint32_t mask) {
    const uint32_t code[] = {0x00574783, 0x0007f793 | mask << 20, 0xfe078ce3};
    memcpy(guest_text(fake, FAKE_CODE), code, sizeof code);
}

static enum service try_load(struct fake_platform *fake, uint32_t address) {
    uint64_t value;
    return fake_platform_serve(fake, FAKE_LOAD, address, 1, &value);
}

static uint64_t load_from(struct fake_platform *fake, uint32_t address, unsigned size) {
    uint64_t value;
    assert_int_equal(fake_platform_serve(fake, FAKE_LOAD, address, size, &value), SERVICE_DONE);
    return value;
}

static enum service store_to(struct fake_platform *fake, uint32_t address, unsigned size,
                             uint64_t value) {
    return fake_platform_serve(fake, FAKE_STORE, address, size, &value);
}

/* How many status reads it takes to see a byte, with this many steps between them. */
static unsigned polls_until_received(struct fake_platform *fake, unsigned gap) {
    unsigned polls = 1;
    for (; !(load_from(fake, LINE_STATUS, 1) & 1); polls++) {
        assert_true(polls < 100);
        fake->hart->steps += gap;
    }
    return polls;
}

FAKE_TEST(sending_never_reads_the_console) {
    fake->input = "kept";
    put_status_loop(fake, 0x20);
    for (const char *text = "hello, world"; *text; text++) {
        for (int i = 0; i < 3; i++)
            assert_int_equal(load_from(fake, LINE_STATUS, 1), 0x60);
        store_to(fake, UART, 1, (uint8_t)*text);
    }
    assert_output(fake, "hello, world");
    assert_int_equal(fake->waits + fake->polls, 0);
}

FAKE_TEST(a_tight_spin_waits_and_never_polls) {
    put_status_loop(fake, 1);
    assert_int_equal(try_load(fake, LINE_STATUS), SERVICE_DONE);
    assert_int_equal(try_load(fake, LINE_STATUS), SERVICE_STOPPED);
    fake->input = "ab";
    assert_int_equal(polls_until_received(fake, 2), 1);
    assert_int_equal(load_from(fake, UART, 1), 'a');
    assert_int_equal(polls_until_received(fake, 2), 2);
    assert_int_equal(fake->polls, 0);
}

FAKE_TEST(a_spin_in_code_that_hides_its_purpose_waits_too) {
    fake->input = "a";
    assert_in_range(polls_until_received(fake, 2), 2, 10);
    assert_int_equal(fake->polls, 0);
}

FAKE_TEST(a_guest_with_other_work_never_waits) {
    put_status_loop(fake, 1);
    for (int kind = 0; kind < 5; kind++) {
        fake->hart->csr.mie = kind == 0 ? 1 << INTERRUPT_TIMER : 0;
        fake->input = "";
        for (uint32_t i = 0; i < 40; i++) {
            if (kind == 1)
                fake->hart->steps += 1000;
            else if (kind == 2)
                write_x(fake->hart, REG_T0, i);
            else if (kind == 3)
                load_from(fake, CLINT + 0xbff8, 4);
            else if (kind == 4)
                store_to(fake, UART, 1, '.');
            if (i == 39)
                fake->input = "x";
            assert_int_equal(load_from(fake, LINE_STATUS, 1) & 1, i == 39);
        }
        assert_int_equal(load_from(fake, UART, 1), 'x');
    }
    assert_int_equal(fake->waits, 0);
}

FAKE_TEST(a_received_byte_is_shared_with_calls_and_safe_from_the_debugger) {
    put_status_loop(fake, 1);
    fake->input = "12\n";
    polls_until_received(fake, 2);
    assert_int_equal(platform_device_peek(&fake->platform, UART), '1');
    assert_int_equal(platform_device_peek(&fake->platform, LINE_STATUS), 0x61);
    write_x(fake->hart, REG_A7, 5);
    assert_int_equal(fake_platform_serve(fake, FAKE_ECALL, 0, 0, NULL), SERVICE_DONE);
    assert_int_equal(read_x(fake->hart, REG_A0), 12);
}

FAKE_TEST(uart_registers_hold_their_settings) {
    store_to(fake, UART + 3, 1, 0x80);
    store_to(fake, UART, 1, 3);
    assert_int_equal(load_from(fake, UART, 1), 3);
    store_to(fake, UART + 3, 1, 3);
    assert_output(fake, "");
    store_to(fake, UART + 2, 1, 7);
    store_to(fake, UART + 1, 1, 2);
    assert_int_equal(load_from(fake, UART + 2, 1), 0xc2);
    assert_int_equal(load_from(fake, UART + 2, 1), 0xc1);
    store_to(fake, UART + 4, 1, 0x1a);
    assert_int_equal(load_from(fake, UART + 6, 1), 0x90);
    store_to(fake, UART, 1, 'L');
    assert_int_equal(load_from(fake, UART, 1), 'L');
    assert_output(fake, "");
}

FAKE_TEST(the_clint_is_the_harts_timer) {
    fake->hart->steps = 1000;
    assert_int_equal(load_from(fake, CLINT + 0xbff8, 8), 100);
    store_to(fake, CLINT + 0x4004, 4, 0);
    store_to(fake, CLINT + 0x4000, 4, 500);
    assert_int_equal(hart_pending_interrupts(fake->hart), 0);
    store_to(fake, CLINT + 0xbff8, 4, 500);
    store_to(fake, CLINT, 4, UINT32_MAX);
    assert_int_equal(load_from(fake, CLINT, 4), 1);
    assert_int_equal(hart_pending_interrupts(fake->hart), 0x88);
}

FAKE_TEST(a_debugger_writes_plain_registers_or_nothing) {
    const uint8_t bytes[] = {1, 2, 3, 4, 5, 6, 7, 8, 9};
    assert_false(platform_device_poke(&fake->platform, CLINT + 0x4000, bytes, 9));
    assert_int_equal(fake->hart->csr.mtimecmp >> 56, 0xff);
    assert_true(platform_device_poke(&fake->platform, CLINT + 0x4000, bytes, 8));
    assert_int_equal(fake->hart->csr.mtimecmp, 0x0807060504030201);
    assert_false(platform_device_poke(&fake->platform, UART, bytes, 1));
    assert_false(platform_device_poke(&fake->platform, FINISHER, bytes, 4));
    assert_output(fake, "");
}

FAKE_TEST(the_finisher_ends_the_run) {
    assert_int_equal(store_to(fake, FINISHER, 4, 0x1234), SERVICE_DONE);
    assert_int_equal(store_to(fake, FINISHER, 4, 0x93333), SERVICE_EXITED);
    assert_int_equal(fake->platform.exit_status, 9);
    assert_int_equal(store_to(fake, FINISHER, 2, 0x5555), SERVICE_EXITED);
    assert_int_equal(fake->platform.exit_status, 0);
    assert_int_equal(store_to(fake, FINISHER, 4, 0x7777), SERVICE_FAILED);
}

FAKE_TEST(htif_takes_the_halves_in_either_order) {
    /* The low half alone would read as an exit. */
    assert_int_equal(store_to(fake, FAKE_TOHOST, 4, 'a'), SERVICE_DONE);
    store_to(fake, FAKE_TOHOST + 4, 4, 0x01010000);
    store_to(fake, FAKE_TOHOST + 4, 4, 0x01010000);
    store_to(fake, FAKE_TOHOST, 4, 'c');
    assert_output(fake, "ac");
    assert_int_equal(load_from(fake, FAKE_TOHOST, 8), 0);
    store_to(fake, FAKE_TOHOST, 4, 256 << 1 | 1);
    assert_int_equal(store_to(fake, FAKE_TOHOST + 4, 4, 0), SERVICE_EXITED);
    assert_int_equal(fake->platform.exit_status, 255);
}

FAKE_TEST(htif_takes_a_low_half_alone_once_that_is_clear) {
    write_word(fake->hart, FAKE_CODE, 0x0032a023);     /* sw gp,0(t0) */
    write_word(fake->hart, FAKE_CODE + 4, 0x0000006f); /* j . */
    assert_int_equal(store_to(fake, FAKE_TOHOST, 4, 5), SERVICE_EXITED);
    assert_int_equal(fake->platform.exit_status, 2);
    write_word(fake->hart, FAKE_CODE + 4, 0);
    assert_int_equal(store_to(fake, FAKE_TOHOST, 4, 1), SERVICE_DONE);
    assert_int_equal(store_to(fake, FAKE_TOHOST, 4, 1), SERVICE_EXITED);
    assert_int_equal(try_load(fake, FAKE_TOHOST), SERVICE_EXITED);
}

FAKE_TEST(htif_serves_system_calls_and_input) {
    const uint64_t block[] = {64, 1, put_text(fake, FAKE_DATA + 64, "text"), 4};
    memcpy(guest_text(fake, FAKE_DATA), block, sizeof block);
    store_to(fake, FAKE_TOHOST, 8, FAKE_DATA);
    assert_output(fake, "text");
    assert_int_equal(read_sized(fake->hart, FAKE_DATA, 8), 4);
    assert_int_equal(load_from(fake, FAKE_FROMHOST, 8), 1);
    store_to(fake, FAKE_FROMHOST, 8, 0);

    fake->input = "k";
    store_to(fake, FAKE_TOHOST, 8, UINT64_C(1) << 56);
    assert_int_equal(load_from(fake, FAKE_FROMHOST + 4, 4), 0);
    assert_int_equal(load_from(fake, FAKE_FROMHOST, 4), 0);
    assert_int_equal(load_from(fake, FAKE_FROMHOST + 4, 4), 0x01000000);
    assert_int_equal(load_from(fake, FAKE_FROMHOST, 4), 0x100 | 'k');
    assert_int_equal(store_to(fake, FAKE_TOHOST, 8, UINT64_C(2) << 56), SERVICE_FAILED);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sending_never_reads_the_console),
        cmocka_unit_test(a_tight_spin_waits_and_never_polls),
        cmocka_unit_test(a_spin_in_code_that_hides_its_purpose_waits_too),
        cmocka_unit_test(a_guest_with_other_work_never_waits),
        cmocka_unit_test(a_received_byte_is_shared_with_calls_and_safe_from_the_debugger),
        cmocka_unit_test(uart_registers_hold_their_settings),
        cmocka_unit_test(the_clint_is_the_harts_timer),
        cmocka_unit_test(a_debugger_writes_plain_registers_or_nothing),
        cmocka_unit_test(the_finisher_ends_the_run),
        cmocka_unit_test(htif_takes_the_halves_in_either_order),
        cmocka_unit_test(htif_takes_a_low_half_alone_once_that_is_clear),
        cmocka_unit_test(htif_serves_system_calls_and_input),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
