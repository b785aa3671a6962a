/* ISA strings, names, and what the proofs leave out of the codec. */
#include "tests/unit/support/unit.h"

#include <string.h>

#include "core/isa/codec.h"
#include "core/isa/compressed.h"
#include "core/isa/disassemble.h"
#include "core/isa/names.h"

static uint32_t parsed(const char *text) {
    struct error error;
    uint32_t extensions = 0;
    if (!isa_parse(text, &extensions, &error))
        fail_msg("%s", error.message);
    return extensions;
}

TEST(isa_strings_have_one_canonical_form) {
    static const char *const spellings[][2] = {
        {"rv32i", "rv32i"},
        {"RV32IMAC", "rv32imac"},
        {"rv32icam", "rv32imac"},
        {"rv32ec", "rv32ec"},
        {"rv32gc", "rv32imafdc_zicsr_zifencei"},
        {"rv32id", "rv32ifd_zicsr"},
        {"rv32ib", "rv32i_zba_zbb_zbs"},
        {"rv32izbs_zicntr", "rv32i_zicntr_zicsr_zbs"},
        {"rv32i2p1_m2p0_a2_c2p0_zicsr2p0_zmmul1p0_zaamo_zca", "rv32imac_zicsr"},
    };
    for (size_t i = 0; i < COUNT(spellings); i++)
        assert_string_equal(isa_to_string(parsed(spellings[i][0])).text, spellings[i][1]);
    assert_int_equal(parsed(isa_to_string(EXT_DEFAULT).text), EXT_DEFAULT);
    assert_int_equal(parsed("rv32e"), EXT_E | EXT_I);
}

TEST(a_bad_isa_string_is_refused_with_its_fault) {
    static const char *const refusals[][2] = {
        {"", "must start with"},
        {"rv32", "must start with"},
        {"rv64gc", "must start with"},
        {"rv32mi", "must start with"},
        {"rv32iv", "'v'"},
        {"rv32i m", "' '"},
        {"rv32i_zfh1p0", "'zfh'"},
        {"rv32i_zve32x1p0_zba", "'zve32x'"},
        {"rv32i_zba2x", "'zba2x'"},
        {"rv32i_zmmul", "'zmmul'"},
        {"rv32ie", "second base"},
        {"rv32eg", "second base"},
    };
    for (size_t i = 0; i < COUNT(refusals); i++) {
        struct error error;
        uint32_t extensions = 7;
        assert_false(isa_parse(refusals[i][0], &extensions, &error));
        if (!strstr(error.message, refusals[i][1]))
            fail_msg("%s", error.message);
        assert_int_equal(extensions, 7);
    }
}

TEST(the_string_that_enables_an_instruction_does) {
    for (unsigned op = OP_ILLEGAL + 1; op < OP_COUNT; op++) {
        uint32_t extension = isa_rows[op].extension;
        struct insn insn = isa_decode(isa_rows[op].pattern);
        assert_int_equal(isa_provides(EXT_I, insn), extension == EXT_I);
        assert_true(isa_provides(parsed(isa_to_string(EXT_I | extension).text), insn));
        assert_string_not_equal(isa_extension_name(extension), "none");
    }
}

TEST(rv32e_lacks_only_the_upper_integer_registers) {
    uint32_t embedded = EXT_DEFAULT | EXT_E;
    assert_true(isa_provides(embedded, (struct insn){OP_ADD, .rd = 15, .length = 4}));
    assert_false(isa_provides(embedded, (struct insn){OP_ADD, .rs2 = 16, .length = 4}));
    assert_true(isa_provides(embedded, (struct insn){OP_FADD_S, .rd = 31, .length = 4}));
    assert_false(isa_provides(embedded, (struct insn){OP_FEQ_S, .rd = 16, .length = 4}));
    assert_true(isa_provides(embedded, (struct insn){OP_CSRRWI, .rs1 = 31, .length = 4}));
}

TEST(every_legal_halfword_is_the_compression_of_its_expansion) {
    for (uint32_t half = 0; half <= UINT16_MAX; half++) {
        enum compressed_op op = compressed_identify((uint16_t)half);
        if (op != COMPRESSED_COUNT)
            assert_int_equal(isa_compress(op, isa_expand((uint16_t)half)), half);
    }
}

TEST(operands_that_do_not_fit_are_not_compressed) {
    assert_int_equal(isa_compress(C_LI, isa_encode((struct insn){OP_ADDI, 1, .imm = 32})), 0);
    assert_int_equal(isa_compress(C_LW, isa_encode((struct insn){OP_LW, 8, 8, .imm = 2})), 0);
    assert_int_equal(isa_compress(C_LW, isa_encode((struct insn){OP_LW, 16, 8, .imm = 4})), 0);
    assert_int_equal(isa_compress(C_ADD, isa_encode((struct insn){OP_SUB, 8, 8, .rs2 = 9})), 0);
    assert_int_equal(isa_compress(C_LUI, isa_encode((struct insn){OP_LUI, .rd = 1})), 0);
}

TEST(csrs_are_named_by_row_family_or_number) {
    assert_string_equal(isa_csr_name(0x341).text, "mepc");
    assert_string_equal(isa_csr_name(0x3ef).text, "pmpaddr63");
    assert_string_equal(isa_csr_name(0xb9f).text, "mhpmcounter31h");
    assert_string_equal(isa_csr_name(0x180).text, "satp");
    assert_string_equal(isa_csr_name(0xb01).text, "0xb01");
}

TEST(what_is_no_instruction_disassembles_as_data) {
    assert_string_equal(isa_disassemble(isa_decode(0xffffffff), 0).text, ".word 0xffffffff");
    assert_string_equal(isa_disassemble(isa_decode(0x12340000), 0).text, ".half 0x0000");
}

TEST(a_target_wraps_around_or_is_replaced_by_a_label) {
    struct insn jump = isa_decode(0xff9ff0ef);
    assert_string_equal(isa_disassemble(jump, 4).text, "jal ra, 0xfffffffc");
    assert_string_equal(isa_disassemble_to(jump, "%s").text, "jal ra, %s");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(isa_strings_have_one_canonical_form),
        cmocka_unit_test(a_bad_isa_string_is_refused_with_its_fault),
        cmocka_unit_test(the_string_that_enables_an_instruction_does),
        cmocka_unit_test(rv32e_lacks_only_the_upper_integer_registers),
        cmocka_unit_test(every_legal_halfword_is_the_compression_of_its_expansion),
        cmocka_unit_test(operands_that_do_not_fit_are_not_compressed),
        cmocka_unit_test(csrs_are_named_by_row_family_or_number),
        cmocka_unit_test(what_is_no_instruction_disassembles_as_data),
        cmocka_unit_test(a_target_wraps_around_or_is_replaced_by_a_label),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
