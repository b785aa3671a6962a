/* The installed library, through its header alone. */
#include <string.h>

#include "core/library/rv32dbg.h"
#include "tests/unit/support/unit.h"

enum { T0 = 5, A0 = 10 };

static struct rv32dbg_machine *machine_with(const char *isa, const char *source) {
    struct rv32dbg_machine *machine = rv32dbg_create(isa, NULL);
    assert_non_null(machine);
    assert_true(!source || rv32dbg_load_assembly(machine, source, NULL));
    return machine;
}

TEST(a_new_machine_is_all_zero_and_x0_stays_so) {
    struct rv32dbg_machine *machine = machine_with(NULL, NULL);
    assert_int_equal(rv32dbg_read_pc(machine), 0);
    assert_int_equal(rv32dbg_get_status(machine).stop, RV32DBG_RUNNING);
    for (unsigned number = 0; number < 32; number++) {
        assert_int_equal(rv32dbg_read_register(machine, number), 0);
        assert_true(rv32dbg_write_register(machine, number, 100 + number));
        assert_int_equal(rv32dbg_read_register(machine, number), number ? 100 + number : 0);
    }
    assert_false(rv32dbg_write_register(machine, 32, 4));
    assert_int_equal(rv32dbg_read_register(machine, 33), 0);
    rv32dbg_destroy(machine);
}

TEST(a_word_is_its_four_bytes_across_pages_and_the_end_of_memory) {
    static const uint32_t addresses[] = {0, 0xffe, 0xfffffffd, 0xfffffffe, 0xffffffff};
    struct rv32dbg_machine *machine = machine_with(NULL, NULL);
    struct rv32dbg_machine *other = machine_with(NULL, NULL);
    for (size_t i = 0; i < COUNT(addresses); i++) {
        uint32_t address = addresses[i];
        assert_true(rv32dbg_write_word(machine, address, 0x44332211));
        for (uint32_t byte = 0; byte < 4; byte++)
            assert_int_equal(rv32dbg_read_byte(machine, address + byte), 0x11 * (byte + 1));
        assert_true(rv32dbg_write_half(machine, address + 1, 0xbbaa));
        assert_true(rv32dbg_write_byte(machine, address + 3, 0xcc));
        assert_int_equal(rv32dbg_read_half(machine, address), 0xaa11);
        assert_int_equal(rv32dbg_read_word(machine, address), 0xccbbaa11);
        assert_int_equal(rv32dbg_read_word(other, address), 0);
    }
    rv32dbg_destroy(other);
    rv32dbg_destroy(machine);
}

TEST(run_makes_exactly_its_steps) {
    struct rv32dbg_machine *machine = machine_with(NULL, "loop: addi t0, t0, 1\nj loop");
    assert_int_equal(rv32dbg_run(machine, 0), RV32DBG_RUNNING);
    assert_int_equal(rv32dbg_step(machine), RV32DBG_RUNNING);
    assert_int_equal(rv32dbg_run(machine, 100000), RV32DBG_RUNNING);
    assert_int_equal(rv32dbg_get_status(machine).steps, 100001);
    assert_int_equal(rv32dbg_read_register(machine, T0), 50001);
    rv32dbg_destroy(machine);
}

TEST(the_status_says_why_and_where) {
    static const struct {
        const char *source;
        enum rv32dbg_stop stop;
    } cases[] = {
        {"nop\nhere: ebreak", RV32DBG_EBREAK},
        {"nop\nhere: .word 0x02a50533", RV32DBG_ILLEGAL_INSTRUCTION},
        {"nop\nhere: jalr 2(zero)", RV32DBG_MISALIGNED},
        {"li a7, 999\nhere: ecall", RV32DBG_BAD_CALL},
        {"li a7, 93\nhere: ecall", RV32DBG_EXITED},
        {"nop\nhere: j here", RV32DBG_PARKED},
    };
    struct rv32dbg_machine *machine = machine_with("rv32i", NULL);
    for (size_t i = 0; i < COUNT(cases); i++) {
        uint32_t here = 0;
        assert_true(rv32dbg_load_assembly(machine, cases[i].source, NULL));
        assert_true(rv32dbg_find_symbol(machine, "here", &here));
        for (int attempt = 0; attempt < 2; attempt++) {
            assert_int_equal(rv32dbg_run(machine, 1000), cases[i].stop);
            assert_int_equal(rv32dbg_get_status(machine).pc, here);
        }
        assert_true(rv32dbg_write_word(machine, here, 0x00000013)); /* nop */
        assert_int_equal(rv32dbg_step(machine), RV32DBG_RUNNING);
        assert_int_equal(rv32dbg_read_pc(machine), here + 4);
    }
    rv32dbg_destroy(machine);
}

static void keep_output(void *text, int stream, const void *bytes, size_t size) {
    assert_int_equal(stream, 1);
    strncat(text, bytes, size);
}

static size_t give_input(void *context, void *bytes, size_t size) {
    static const char line[] = {'4', '1', '\n'};
    assert_true(context && size >= sizeof line);
    memcpy(bytes, line, sizeof line);
    return sizeof line;
}

TEST(the_console_reaches_the_callbacks) {
    char output[16] = "";
    struct rv32dbg_machine *machine =
        machine_with(NULL, "main: li a7, 5\necall\naddi a0, a0, 1\nli a7, 1\necall\nli a0, 3\nret");
    rv32dbg_set_console(machine, (struct rv32dbg_console){output, keep_output, give_input});
    assert_int_equal(rv32dbg_run(machine, UINT64_MAX), RV32DBG_EXITED);
    assert_int_equal(rv32dbg_get_status(machine).exit_status, 3);
    assert_string_equal(output, "42");
    rv32dbg_destroy(machine);
}

TEST(a_failure_is_explained_and_changes_nothing) {
    struct rv32dbg_error error;
    assert_null(rv32dbg_create("rv64i", &error));
    assert_non_null(strstr(error.message, "rv32"));
    struct rv32dbg_machine *machine = machine_with("rv32i", "li a0, 9");
    assert_false(rv32dbg_load_assembly(machine, "mul a0, a0, a0", &error));
    assert_non_null(strstr(error.message, "source:1:"));
    assert_false(rv32dbg_load_elf(machine, "\177ELF", 4, NULL));
    rv32dbg_step(machine);
    assert_int_equal(rv32dbg_read_register(machine, A0), 9);
    rv32dbg_destroy(machine);
}

TEST(every_legal_word_encodes_to_itself) {
    struct random random = {1};
    unsigned legal = 0;
    for (int i = 0; i < 20000; i++) {
        uint32_t word = (uint32_t)random_bits(&random) | 3;
        struct rv32dbg_instruction instruction;
        if (rv32dbg_decode(word, &instruction)) {
            assert_int_equal(rv32dbg_encode(&instruction), word);
            legal++;
        }
    }
    assert_in_range(legal, 2000, 18000);
}

TEST(an_operand_that_does_not_fit_is_refused) {
    static const struct rv32dbg_instruction bad[] = {
        {"addi", .immediate = 2048}, {"addi", .rd = 32},      {"addi", .rd = 257},
        {"addi", .rs2 = 1},          {"beq", .immediate = 3}, {"addd", .rd = 1},
    };
    for (size_t i = 0; i < COUNT(bad); i++)
        assert_int_equal(rv32dbg_encode(&bad[i]), 0);
    struct rv32dbg_instruction instruction;
    assert_int_equal(rv32dbg_decode(0x157d, &instruction), 2); /* c.addi a0, -1 */
    char text[64];
    assert_int_equal(rv32dbg_disassemble(rv32dbg_encode(&instruction), 0, text, sizeof text), 4);
    assert_string_equal(text, "addi a0, a0, -1");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_new_machine_is_all_zero_and_x0_stays_so),
        cmocka_unit_test(a_word_is_its_four_bytes_across_pages_and_the_end_of_memory),
        cmocka_unit_test(run_makes_exactly_its_steps),
        cmocka_unit_test(the_status_says_why_and_where),
        cmocka_unit_test(the_console_reaches_the_callbacks),
        cmocka_unit_test(a_failure_is_explained_and_changes_nothing),
        cmocka_unit_test(every_legal_word_encodes_to_itself),
        cmocka_unit_test(an_operand_that_does_not_fit_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
