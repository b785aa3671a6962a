/* The x86-64 encoder against Zydis: every opcode, with random registers and addressing modes. */
#include <string.h>

#include <Zydis/Zydis.h>

#include "core/engine/x86/emit.h"
#include "core/support/phrase.h"
#include "tests/unit/support/unit.h"

static const struct {
    const char *mnemonic, *order, *flags;
} rows[X86_OP_COUNT] = {
#define X86(name, mnemonic, prefix, map, opcode, digit, order, flags) {mnemonic, #order, #flags},
#include "core/engine/x86/opcodes.def"
#undef X86
};

enum { START = 1 };

struct decoded {
    ZydisDecodedInstruction insn;
    ZydisDecodedOperand operands[ZYDIS_MAX_OPERAND_COUNT];
};

static struct decoded decode_at(const struct emitter *out, uint32_t position,
                                const char *mnemonic) {
    ZydisDecoder decoder;
    struct decoded decoded;
    ZydisDecoderInit(&decoder, ZYDIS_MACHINE_MODE_LONG_64, ZYDIS_STACK_WIDTH_64);
    assert_true(ZYAN_SUCCESS(ZydisDecoderDecodeFull(&decoder, out->code + position,
                                                    out->position - position, &decoded.insn,
                                                    decoded.operands)));
    assert_string_equal(ZydisMnemonicGetString(decoded.insn.mnemonic), mnemonic);
    return decoded;
}

/* The one instruction that was emitted, after which the emitter starts again. */
static struct decoded take(struct emitter *out, const char *mnemonic) {
    struct decoded decoded = decode_at(out, START, mnemonic);
    assert_int_equal(START + decoded.insn.length, out->position);
    out->position = START;
    return decoded;
}

/* By way of the whole register, so that ah is not taken for spl. */
static unsigned number_of(ZydisRegister reg) {
    return (uint8_t)ZydisRegisterGetId(
        ZydisRegisterGetLargestEnclosing(ZYDIS_MACHINE_MODE_LONG_64, reg));
}

static void assert_operand(const ZydisDecodedOperand *actual, struct operand expected) {
    if (expected.kind == IN_REGISTER) {
        assert_int_equal(actual->type, ZYDIS_OPERAND_TYPE_REGISTER);
        assert_int_equal(number_of(actual->reg.value), expected.reg);
    } else if (expected.kind == IMMEDIATE) {
        assert_int_equal(actual->type, ZYDIS_OPERAND_TYPE_IMMEDIATE);
        assert_int_equal((int32_t)actual->imm.value.s, expected.value);
    } else {
        assert_int_equal(actual->type, ZYDIS_OPERAND_TYPE_MEMORY);
        assert_int_equal(actual->mem.base, ZYDIS_REGISTER_RAX + expected.reg);
        assert_int_equal(actual->mem.index, expected.index == NO_INDEX
                                                ? ZYDIS_REGISTER_NONE
                                                : ZYDIS_REGISTER_RAX + expected.index);
        assert_true(expected.index == NO_INDEX || actual->mem.scale == 1 << expected.scale_log2);
        assert_int_equal(actual->mem.disp.value, expected.value);
    }
}

static int32_t any_number(struct random *random) {
    return (int32_t)(random_below(random, 2) ? random_word(random)
                                             : random_below(random, 300) - 150);
}

static struct operand any_operand(struct random *random, bool in_memory) {
    unsigned reg = random_below(random, 16), index = random_below(random, 16);
    if (!in_memory)
        return in_register(reg);
    return index == RSP ? at(reg, any_number(random))
                        : at_index(reg, index, random_below(random, 4), any_number(random));
}

static void check_opcode(struct emitter *out, struct random *random, unsigned op, unsigned wide) {
    const char *order = rows[op].order;
    unsigned reg = random_below(random, 16), vex_reg = random_below(random, 16);
    struct operand rm = any_operand(random, op == X86_LEA || random_below(random, 2));
    uint32_t value = 2 + random_below(random, 100);
    if (strchr(order, 'V'))
        emit_vex(out, op | wide, reg, vex_reg, rm);
    else if (strchr(order, 'R'))
        emit(out, op | wide, reg, rm);
    else
        emit_unary(out, op | wide, rm, value);
    struct decoded decoded = take(out, rows[op].mnemonic);
    for (size_t i = 0; order[i]; i++)
        assert_operand(&decoded.operands[i],
                       order[i] == 'M' ? rm : in_register(order[i] == 'R' ? reg : vex_reg));
    if (strstr(rows[op].flags, "IMM"))
        assert_operand(&decoded.operands[1], immediate(value));
    if (op <= X86_CMP_I32 || op == X86_LOAD || op == X86_STORE)
        assert_int_equal(decoded.insn.operand_width, wide ? 64 : 32);
}

TEST(every_opcode_decodes_to_its_operands) {
    uint8_t code[64];
    struct emitter out = {code, START, sizeof code, false};
    struct random random = {1};
    for (unsigned op = 0; op < X86_OP_COUNT; op++) {
        for (unsigned round = 0; round < 1000; round++)
            check_opcode(&out, &random, op, op <= X86_STORE && round % 2 ? X86_64 : 0);
    }
}

TEST(moves_and_arithmetic_pick_a_form_for_any_operands) {
    uint8_t code[64];
    struct emitter out = {code, START, sizeof code, false};
    struct random random = {2};
    for (unsigned round = 0; round < 20000; round++) {
        struct operand to = any_operand(&random, round % 3 == 0),
                       from = any_operand(&random, round % 3 == 1);
        if (random_below(&random, 2) || (from.kind == IN_REGISTER && is_register(to, from.reg)))
            from = immediate((uint32_t)any_number(&random));
        unsigned op = random_below(&random, 4)
                          ? X86_ADD + random_below(&random, 6) * (X86_OR - X86_ADD)
                          : X86_LOAD;
        if (op == X86_LOAD)
            emit_move(&out, to, from);
        else
            emit_arithmetic(&out, op, to, from);
        struct decoded decoded = take(&out, rows[op].mnemonic);
        assert_operand(&decoded.operands[0], to);
        assert_operand(&decoded.operands[1], from);
    }
}

TEST(registers_in_the_opcode) {
    static const struct {
        void (*emit)(struct emitter *out, unsigned reg);
        const char *mnemonic;
    } forms[] = {{emit_push, "push"}, {emit_pop, "pop"}, {emit_bswap, "bswap"}};
    uint8_t code[64];
    struct emitter out = {code, START, sizeof code, false};
    for (unsigned i = 0; i < 16 * COUNT(forms); i++) {
        forms[i / 16].emit(&out, i % 16);
        struct decoded decoded = take(&out, forms[i / 16].mnemonic);
        assert_operand(&decoded.operands[0], in_register(i % 16));
    }
}

static void assert_jump(const struct emitter *out, uint32_t position, const char *mnemonic,
                        uint32_t target) {
    struct decoded decoded = decode_at(out, position, mnemonic);
    assert_int_equal(position + decoded.insn.length + decoded.operands[0].imm.value.s, target);
}

static void check_move_if(enum x86_condition condition, const char *mnemonic, uint64_t seed) {
    uint8_t code[64];
    struct emitter out = {code, START, sizeof code, false};
    struct random random = {seed};
    unsigned reg = random_below(&random, 16), width = random_below(&random, 2) * X86_64;
    struct operand from = any_operand(&random, random_below(&random, 2));
    emit_move_if(&out, condition, width, reg, from);
    struct decoded decoded = take(&out, mnemonic);
    assert_operand(&decoded.operands[0], in_register(reg));
    assert_operand(&decoded.operands[1], from);
    assert_int_equal(decoded.insn.operand_width, width ? 64 : 32);
}

TEST(jumps_reach_their_labels_over_any_padding) {
    static const char *const mnemonics[] = {[IF_BELOW] = "jb",
                                            [IF_ABOVE_OR_EQUAL] = "jnb",
                                            [IF_EQUAL] = "jz",
                                            [IF_NOT_EQUAL] = "jnz",
                                            [IF_BELOW_OR_EQUAL] = "jbe",
                                            [IF_ABOVE] = "jnbe",
                                            [IF_SIGN] = "js",
                                            [IF_PARITY] = "jp",
                                            [IF_LESS] = "jl",
                                            [IF_GREATER_OR_EQUAL] = "jnl",
                                            [IF_LESS_OR_EQUAL] = "jle",
                                            [IF_GREATER] = "jnle",
                                            [ALWAYS] = "jmp",
                                            [AS_CALL] = "call"};
    uint8_t code[1024];
    for (uint32_t i = 0; i < 200 * COUNT(mnemonics); i++) {
        enum x86_condition condition = (enum x86_condition)(i % COUNT(mnemonics));
        if (!mnemonics[condition])
            continue;
        struct emitter out = {code, START, sizeof code, false};
        struct label label = {0};
        emit_jump(&out, condition, &label);
        uint32_t second = out.position;
        emit_jump(&out, condition, &label);
        emit_bind(&out, &label);
        emit_align(&out, 1 + i / (uint32_t)COUNT(mnemonics));
        uint32_t position = label.position, third = out.position;
        while (position < third)
            position += decode_at(&out, position, "nop").insn.length;
        emit_jump(&out, condition, &label);
        assert_jump(&out, START, mnemonics[condition], label.position);
        assert_jump(&out, second, mnemonics[condition], label.position);
        assert_jump(&out, third, mnemonics[condition], label.position);
        if (condition < ALWAYS)
            check_move_if(condition, phrase("cmov%s", mnemonics[condition] + 1).text, i);
    }
}

TEST(a_full_cache_is_never_overrun) {
    uint8_t code[32] = {0};
    struct emitter out = {code, START, 10, false};
    struct label label = {0};
    for (int i = 0; i < 4; i++)
        emit_jump(&out, IF_EQUAL, &label);
    emit_bind(&out, &label);
    assert_true(out.overflowed);
    assert_memory_equal(code + 10, (uint8_t[22]){0}, 22);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_opcode_decodes_to_its_operands),
        cmocka_unit_test(moves_and_arithmetic_pick_a_form_for_any_operands),
        cmocka_unit_test(registers_in_the_opcode),
        cmocka_unit_test(jumps_reach_their_labels_over_any_padding),
        cmocka_unit_test(a_full_cache_is_never_overrun),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
