/* Every instruction of the tables is explained, and each explanation is held against the decoder
 * and against the step that the machine then makes. */
#include "tests/unit/support/unit.h"

#include <stdlib.h>

#include "core/explain/diagram.h"
#include "core/explain/explain.h"
#include "core/explain/registers.h"
#include "core/explain/wording.h"
#include "core/hart/exec_float.h"
#include "core/isa/codec.h"
#include "core/isa/compressed.h"

enum { CODE = 0x400000, ROUNDS = 12 };

static int64_t refuse(__attribute__((unused)) void *context,
                      __attribute__((unused)) const struct host_request *request) {
    return HOST_REFUSED;
}

static struct machine *new_machine(uint32_t extensions) {
    struct machine_options options = machine_default_options();
    struct error error;
    options.extensions = extensions;
    options.null_guard = true;
    options.engine.kind = ENGINE_INTERPRETER;
    struct machine *machine = machine_create(&options, (struct host){NULL, refuse}, &error);
    assert_non_null(machine);
    assert_true(machine_load(machine, NULL, 0, NULL, &error));
    assert_true(machine_write_register(machine, MACHINE_REG_PC, CODE));
    return machine;
}

static void assert_contains(const char *text, const char *part) {
    if (!strstr(text, part))
        fail_msg("\"%s\" is missing from:\n%s", part, text);
}

static struct insn random_instruction(struct random *random, enum isa_op op) {
    uint32_t operands = ~pattern_mask((enum isa_format)isa_rows[op].format);
    for (;;) {
        struct insn insn =
            isa_decode(isa_rows[op].pattern | (operands & (uint32_t)random_bits(random)));
        if (insn.op == op)
            return insn;
    }
}

static const char *next_line(const char *text) {
    return strchr(text, '\n') + 1;
}

/* The bits of the immediate that a label such as "imm[12|10:5]" and its digits stand for. */
static uint32_t immediate_part(const char *label, const char *digits) {
    uint32_t value = 0;
    char *at = strchr(label, '[');
    while (*at != ']') {
        long high = strtol(at + 1, &at, 10), low = *at == ':' ? strtol(at + 1, &at, 10) : high;
        for (long bit = high; bit >= low; bit--)
            value |= (uint32_t)(*digits++ - '0') << bit;
    }
    assert_int_equal(*digits, ' ');
    return value;
}

/* Reads the drawing as a student would, and must arrive at the word and its immediate. */
static void check_diagram(struct insn insn) {
    struct buffer out = {0};
    diagram_draw(insn, &out);
    const char *numbers = buffer_text(&out), *rule = next_line(numbers), *names = next_line(rule),
               *digits = next_line(names);
    uint32_t word = 0, immediate = 0, covered = 0;
    long next_bit = 8L * insn.length - 1;
    assert_in_range(names - rule, 10, 81);
    for (size_t at = 0; rule[at + 1] != '\n'; at += 1 + strcspn(rule + at + 1, "+")) {
        const char *name = names + at + 1 + strspn(names + at + 1, " ");
        const char *digit = digits + at + 1 + strspn(digits + at + 1, " ");
        assert_int_equal(strtol(numbers + at + 1, NULL, 10), next_bit);
        if (strncmp(name, "imm[", 4) == 0) {
            immediate |= immediate_part(name, digit);
            covered |= immediate_part(
                name, phrase("%.*s ", (int)strspn(digit, "01"), "11111111111111111111").text);
        }
        for (; *digit != ' '; digit++, next_bit--)
            word |= (uint32_t)(*digit - '0') << next_bit;
    }
    assert_int_equal(next_bit, -1);
    assert_int_equal(word, insn.bits);
    assert_int_equal(immediate, insn.imm & covered);
    if (covered && immediate != insn.imm)
        assert_int_equal(sign_extend(immediate, 32 - (unsigned)__builtin_clz(covered)), insn.imm);
    buffer_free(&out);
}

TEST(drawings_spell_the_word_and_its_immediate) {
    struct random random = {1};
    for (unsigned op = OP_ILLEGAL + 1; op < OP_COUNT; op++) {
        for (int round = 0; round < ROUNDS; round++)
            check_diagram(random_instruction(&random, op));
    }
    for (int round = 0; round < 3000; round++)
        check_diagram(isa_decode((uint32_t)random_bits(&random)));
    for (unsigned op = 0; op < COMPRESSED_COUNT; op++)
        check_diagram(
            isa_decode((uint16_t)(compressed_rows[op].pattern | ~compressed_rows[op].mask)));
}

/* As the format figures of the unprivileged manual have them. */
TEST(fields_have_the_names_of_the_manual) {
    static const struct {
        uint32_t word;
        const char *names;
    } cases[] = {
        {0x00650533, "|funct7|rs2|rs1|funct3|rd|opcode|"},
        {0xffc12503, "|imm[11:0]|rs1|funct3|rd|opcode|"},
        {0x00112623, "|imm[11:5]|rs2|rs1|funct3|imm[4:0]|opcode|"},
        {0xfe051ee3, "|imm[12|10:5]|rs2|rs1|funct3|imm[4:1|11]|opcode|"},
        {0x10010537, "|imm[31:12]|rd|opcode|"},
        {0x008000ef, "|imm[20|10:1|11|19:12]|rd|opcode|"},
        {0x40355513, "|funct7|shamt|rs1|funct3|rd|opcode|"},
        {0x00000073, "|funct12|rs1|funct3|rd|opcode|"},
        {0x0ff0000f, "|fm|pred|succ|rs1|funct3|rd|opcode|"},
        {0x30046073, "|csr|uimm|funct3|rd|opcode|"},
        {0x06b6252f, "|funct5|aq|rl|rs2|rs1|funct3|rd|opcode|"},
        {0x00b57553, "|funct5|fmt|rs2|rs1|rm|rd|opcode|"},
        {0x62b57543, "|rs3|fmt|rs2|rs1|rm|rd|opcode|"},
        {0x0505, "|funct3|imm[5]|rd/rs1|imm[4:0]|op|"},
        {0x4148, "|funct3|imm[5:3]|rs1'|imm[2|6]|rd'|op|"},
        {0x8d0d, "|funct6|rd'/rs1'|funct2|rs2'|op|"},
        {0xa001, "|funct3|imm[11|4|9:8|10|6|7|3:1|5]|op|"},
        {0x8082, "|funct4|rs1|rs2|op|"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct buffer out = {0};
        struct phrase names = {""};
        diagram_draw(isa_decode(cases[i].word), &out);
        for (const char *at = next_line(next_line(buffer_text(&out))); *at != '\n'; at++)
            phrase_append(&names, "%.*s", *at != ' ', at);
        assert_string_equal(names.text, cases[i].names);
        buffer_free(&out);
    }
}

static void arrange(struct machine *machine, struct random *random, struct insn insn) {
    for (uint32_t number = 1; number < REG_COUNT; number++) {
        uint64_t bits = random_bits(random);
        machine_write_register(machine, number, random_word(random));
        machine_write_register(machine, MACHINE_REG_F0 + number,
                               isa_rows[insn.op].extension == EXT_F ? bits | NAN_BOX : bits);
    }
    if (isa_rows[insn.op].access_size) {
        uint64_t contents = random_bits(random);
        machine_write_register(machine, insn.rs1, 0x10010000 + 4 * random_below(random, 64));
        uint32_t address = hart_access_of(machine_hart(machine), insn).address;
        if (insn.rs1 != REG_ZERO)
            assert_true(machine_write_memory(machine, address, (uint8_t *)&contents, 8));
    }
    assert_true(machine_write_memory(machine, CODE, (uint8_t *)&insn.bits, 4));
    assert_true(machine_write_register(machine, MACHINE_REG_PC, CODE));
}

/* What follows the last "= " of the line that assigns to `what`, or else its arrow. */
static const char *assigned(const char *text, const char *what) {
    struct phrase start = phrase("  %s <- ", what);
    assert_contains(text, start.text);
    const char *value = strstr(text, start.text) + strlen(start.text);
    for (const char *at = value; *at != '\n' && *at != '\''; at++) {
        if (strncmp(at, " = ", 3) == 0)
            value = at + 3;
    }
    return value;
}

static void check_register(const char *text, const struct hart *hart, uint32_t number) {
    const char *value = assigned(text, word_register_name(number).text);
    uint64_t bits = register_bits(hart, number);
    if (is_x_register(number) || is_csr(number)) {
        assert_int_equal((uint32_t)strtoll(value, NULL, 0), bits);
    } else if (strncmp(value, "nan", 3) != 0) {
        float single = strtof(value, NULL);
        double wide = strtod(value, NULL);
        bool is_single = (bits & NAN_BOX) == NAN_BOX;
        assert_memory_equal(is_single ? (void *)&single : &wide, &bits, is_single ? 4 : 8);
    }
}

static void check_prediction(struct machine *machine, struct insn insn) {
    const struct hart *hart = machine_hart(machine);
    _Alignas(struct hart) struct hart_snapshot snapshot;
    const struct hart *before = (const struct hart *)&snapshot;
    struct access access = hart_access_of(hart, insn);
    uint64_t contents = read_sized(hart, access.address, 8);
    struct buffer out = {0};
    hart_save(hart, &snapshot);
    explain_address(machine, CODE, &out);
    assert_memory_equal(hart, before, sizeof *hart);
    assert_int_equal(read_sized(hart, access.address, 8), contents);

    const char *text = buffer_text(&out);
    machine_resume(machine, (struct resume){.kind = RESUME_STEP});
    struct stop stop = machine_advance(machine, 100);
    assert_contains(text, isa_rows[insn.op].help);
    if (stop.reason != STOP_STEPPED) {
        assert_contains(text, insn.op == OP_ECALL ? "host" : "the machine stops");
        access.kind = 0;
    } else {
        assert_null(strstr(text, "the machine stops"));
    }
    for (uint32_t number = 0; number < MACHINE_REG_CSR0; number++) {
        if (number != MACHINE_REG_PC &&
            register_bits(hart, number) != register_bits(before, number))
            check_register(text, hart, number);
    }
    if (hart->pc != before->pc + insn.length && stop.reason == STOP_STEPPED)
        assert_int_equal(strtoul(assigned(text, "pc"), NULL, 0), hart->pc);
    if (access.kind & ACCESS_WRITE) {
        const char *value = assigned(text, word_location(machine, access).text);
        uint64_t mask = UINT64_MAX >> (64 - 8 * access.size);
        assert_int_equal(strtoull(value, NULL, 0) & mask,
                         read_sized(hart, access.address, access.size));
    }
    buffer_free(&out);
}

TEST(predictions_come_true) {
    struct random random = {2};
    struct machine *machine = new_machine(EXT_DEFAULT);
    for (unsigned op = OP_ILLEGAL + 1; op < OP_COUNT; op++) {
        for (int round = 0; round < ROUNDS; round++) {
            struct insn insn = random_instruction(&random, op);
            if (is_csr_instruction(insn) && round % 2) {
                insn.imm = CSR_MSCRATCH;
                insn = isa_decode(isa_encode(insn));
            }
            machine_write_register(machine, MACHINE_REG_PRIVILEGE, PRIVILEGE_MACHINE);
            arrange(machine, &random, insn);
            check_prediction(machine, insn);
        }
    }
    for (int round = 0; round < 500; round++) {
        struct insn insn =
            isa_decode(random_below(&random, 1 << 14) << 2 | random_below(&random, 3));
        arrange(machine, &random, insn);
        if (insn.op != OP_ILLEGAL)
            check_prediction(machine, insn);
    }
    machine_destroy(machine);
}

static void assert_word_says(struct machine *machine, uint32_t word, const char *part) {
    struct buffer out = {0};
    explain_word(machine, word, &out);
    assert_contains(buffer_text(&out), part);
    buffer_free(&out);
}

TEST(corners_are_put_into_words) {
    struct machine *machine = new_machine(EXT_DEFAULT);
    machine_write_register(machine, REG_A0, 5);
    machine_write_register(machine, REG_T1, 7);
    assert_word_says(machine, 0x00650533, "With a0 = 5, t1 = 7:\n  a0 <- 5 + 7 = 12\n");
    assert_word_says(machine, 0x00650033, "5 + 7 is discarded");
    assert_word_says(machine, 0x00651263,
                     "5 != 7 is true, so the branch is taken\n  pc <- 0x00400004");
    assert_word_says(machine, 0x00650263, "5 == 7 is false, so the branch is not taken");
    assert_word_says(machine, 0x00052503, "the address is 0x00000005\n  load access fault");
    assert_word_says(machine, 0x00b57553, "fa0 holds no single");
    assert_word_says(machine, 0x1ab57553, "fflags gains 0x10: invalid operation");
    assert_word_says(machine, 0xffffffff, "0xffffffff is not an instruction");
    assert_word_says(machine, 0x12340505, "only the low half");
    machine_write_register(machine, MACHINE_REG_CSR0 + CSR_MTVEC, 0x500000);
    assert_word_says(machine, 0x00000073,
                     "mcause <- 11, a trap: environment call from machine mode");
    machine_destroy(machine);

    machine = new_machine(EXT_I);
    assert_word_says(machine, 0x02650533, "this machine (rv32i) has no such instruction");
    machine_destroy(machine);
}

TEST(floats_have_the_fewest_digits_that_identify_them) {
    assert_string_equal(word_float(0x3dcccccd, SINGLE).text, "0.1");
    assert_string_equal(word_float(0x3fd3333333333334, DOUBLE).text, "0.30000000000000004");
    assert_string_equal(word_float(0x80000000, SINGLE).text, "-0.0");
    assert_string_equal(word_float(0x42c80000, SINGLE).text, "100.0");
    assert_string_equal(word_float(0xff800000, SINGLE).text, "-inf");
    assert_string_equal(word_float(1, DOUBLE).text, "5e-324");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(drawings_spell_the_word_and_its_immediate),
        cmocka_unit_test(fields_have_the_names_of_the_manual),
        cmocka_unit_test(predictions_come_true),
        cmocka_unit_test(corners_are_put_into_words),
        cmocka_unit_test(floats_have_the_fewest_digits_that_identify_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
