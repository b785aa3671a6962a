/* What the proofs leave out of the hart: CSRs, traps, counters, interrupts, and its real memory. */
#include "tests/unit/support/unit.h"

#include "core/hart/csr.h"
#include "core/hart/softfloat.h"
#include "core/hart/step.h"
#include "core/hart/trap.h"
#include "core/isa/codec.h"

enum {
    START = 0x1000,
    HANDLER = 0x2000,
    TIMER = 1 << INTERRUPT_TIMER,
    SOFTWARE = 1 << INTERRUPT_SOFTWARE,
};

static struct hart *hart;

static void start(uint32_t extensions) {
    hart_destroy(hart);
    hart = hart_create(extensions, false);
    assert_non_null(hart);
    hart->pc = START;
}

/* Steps one instruction, and returns whether it retired. If not, it must have been illegal. */
static bool retires(struct insn insn) {
    write_word(hart, hart->pc, isa_encode(insn));
    hart_step(hart);
    struct model_status ms = read_ms(hart);
    write_ms(hart, (struct model_status){0});
    if (ms.stopped) {
        assert_int_equal(ms.cause, CAUSE_ILLEGAL_INSTRUCTION);
        assert_int_equal(ms.value, isa_encode(insn));
    }
    return !ms.stopped;
}

static bool does(enum isa_op op) {
    return retires((struct insn){.op = (uint8_t)op});
}

static bool can_read(uint32_t csr) {
    return retires((struct insn){OP_CSRRS, REG_A0, .imm = csr});
}

static uint32_t csrr(uint32_t csr) {
    assert_true(can_read(csr));
    return hart->x[REG_A0];
}

static void csrw(uint32_t csr, uint32_t value) {
    hart->x[REG_A1] = value;
    assert_true(retires((struct insn){OP_CSRRW, .rs1 = REG_A1, .imm = csr}));
}

static void enter_user_mode(uint32_t mstatus) {
    csrw(CSR_MSTATUS, mstatus);
    csrw(CSR_MEPC, START);
    assert_true(does(OP_MRET));
    assert_int_equal(hart->csr.privilege, PRIVILEGE_USER);
}

TEST(run_stops_at_its_count_or_at_ms) {
    start(EXT_I);
    write_word(hart, START, isa_encode((struct insn){OP_ADDI, 1, 1, .imm = 5}));
    write_word(hart, START + 4, read_word(hart, START));
    hart_run(hart, 0);
    hart_run(hart, 1);
    assert_int_equal(hart->x[1], 5);
    hart_run(hart, UINT64_MAX);
    assert_int_equal(hart->x[1], 10);
    assert_int_equal(hart->steps, 2);
    assert_int_equal(hart->ms.pc, START + 8);
}

TEST(memory_is_zeroed_wraps_around_and_survives_reset) {
    start(EXT_DEFAULT);
    assert_int_equal(read_word(hart, 0x80000000), 0);
    hart->pc = 0xfffffffe;
    assert_true(retires((struct insn){OP_LW, 1, .imm = UINT32_MAX}));
    assert_int_equal(hart->pc, 2);
    assert_int_equal(hart->x[1], 0x00fff020);
    hart_reset(hart);
    assert_int_equal(hart->x[1] | hart->pc | hart->steps, 0);
    assert_int_equal(read_half(hart, 0), 0xfff0);
}

TEST(misa_follows_the_extensions) {
    start(EXT_DEFAULT);
    csrw(CSR_MISA, 0);
    assert_int_equal(csrr(CSR_MISA), 0x4010112f);
    start(EXT_I | EXT_E | EXT_C | EXT_ZICSR | EXT_ZBA);
    assert_int_equal(csrr(CSR_MISA), 0x40100014);
    assert_false(can_read(CSR_FCSR) || can_read(CSR_CYCLE));
    assert_false(retires((struct insn){OP_CSRRS, REG_A6, .imm = CSR_MISA}));
    csrw(CSR_MSTATUS, MSTATUS_FS);
    assert_int_equal(csrr(CSR_MSTATUS), 0);
}

TEST(csrs_keep_only_legal_values) {
    static const uint32_t after_all_ones[][2] = {
        {CSR_FFLAGS, 0x1f},
        {CSR_FRM, 7},
        {CSR_FCSR, 0xff},
        {CSR_MSTATUS, 0x80227888},
        {CSR_MIE, 0x888},
        {CSR_MIP, 0},
        {CSR_MTVEC, 0xfffffffd},
        {CSR_MEPC, 0xfffffffe},
        {CSR_MCOUNTEREN, 7},
        {CSR_MCOUNTINHIBIT, 5},
        {CSR_MTVAL, UINT32_MAX},
        {CSR_MSCRATCH, UINT32_MAX},
        {CSR_MSTATUSH, 0},
        {CSR_MENVCFG, 0},
        {CSR_TSELECT, 0},
        {CSR_TDATA1, 0},
        {CSR_TINFO, 1},
        {0x3a0 /* pmpcfg0 */, 0},
        {0x3ef /* pmpaddr63 */, 0},
    };
    start(EXT_DEFAULT);
    for (size_t i = 0; i < COUNT(after_all_ones); i++) {
        csrw(after_all_ones[i][0], UINT32_MAX);
        assert_int_equal(csrr(after_all_ones[i][0]), after_all_ones[i][1]);
    }
    csrw(CSR_MSTATUS, 1 << MSTATUS_MPP_SHIFT); /* there is no supervisor mode */
    assert_int_equal(csrr(CSR_MSTATUS), MSTATUS_MPP);
    start(EXT_I | EXT_ZICSR);
    csrw(CSR_MEPC, UINT32_MAX);
    assert_int_equal(csrr(CSR_MEPC), 0xfffffffc);
}

TEST(csr_instructions_swap_set_and_clear) {
    static const struct {
        uint8_t op;
        uint32_t result;
    } cases[] = {{OP_CSRRW, 0x0f0}, {OP_CSRRS, 0x0fc}, {OP_CSRRC, 0x00c},
                 {OP_CSRRWI, 0x0a}, {OP_CSRRSI, 0x3e}, {OP_CSRRCI, 0x34}};
    start(EXT_DEFAULT);
    for (size_t i = 0; i < COUNT(cases); i++) {
        hart->csr.mscratch = 0x3c;
        hart->x[REG_A0] = 0xf0;
        assert_true(retires((struct insn){cases[i].op, REG_A0, REG_A0, .imm = CSR_MSCRATCH}));
        assert_int_equal(hart->x[REG_A0], 0x3c);
        assert_int_equal(hart->csr.mscratch, cases[i].result);
    }
}

TEST(only_csrs_of_the_table_exist_and_the_top_quarter_is_read_only) {
    start(EXT_DEFAULT);
    for (uint32_t csr = 0; csr < CSR_NUMBER_LIMIT; csr++) {
        bool needs_supervisor = (csr >> 8 & 3) == 1 || csr == 0x302 || csr == 0x303;
        bool is_named = isa_csr_name(csr).text[0] != '0' && !needs_supervisor;
        assert_int_equal(can_read(csr), is_named);
        /* Naming a source register is a write, even if it holds zero. */
        assert_int_equal(retires((struct insn){OP_CSRRC, .rs1 = REG_S0, .imm = csr}),
                         is_named && csr < 0xc00);
    }
}

TEST(a_trap_stacks_the_mode_and_mret_restores_it) {
    start(EXT_DEFAULT);
    csrw(CSR_MTVEC, HANDLER | 1);
    enter_user_mode(MSTATUS_MPIE | MSTATUS_MPRV);
    assert_int_equal(hart->csr.mstatus, MSTATUS_MIE | MSTATUS_MPIE);
    hart->reserved = 1;
    hart_enter_trap(hart, CAUSE_MISALIGNED_LOAD, 0x123);
    assert_int_equal(hart->pc, HANDLER);
    assert_int_equal(hart->reserved, 0);
    assert_int_equal(csrr(CSR_MSTATUS), MSTATUS_MPIE);
    assert_int_equal(csrr(CSR_MEPC), START);
    assert_int_equal(csrr(CSR_MCAUSE), CAUSE_MISALIGNED_LOAD);
    assert_int_equal(csrr(CSR_MTVAL), 0x123);

    uint32_t interrupted = hart->pc;
    hart_enter_trap(hart, CAUSE_INTERRUPT | INTERRUPT_TIMER, 0);
    assert_int_equal(hart->pc, HANDLER + 28);
    assert_int_equal(csrr(CSR_MSTATUS), MSTATUS_MPP);
    assert_true(does(OP_MRET));
    assert_int_equal(hart->pc, interrupted);
    assert_int_equal(csrr(CSR_MSTATUS), MSTATUS_MPIE);
}

TEST(user_mode_has_only_what_machine_mode_grants) {
    start(EXT_DEFAULT);
    csrw(CSR_MCOUNTEREN, 2);
    enter_user_mode(MSTATUS_FS_INITIAL);
    assert_true(can_read(CSR_TIME) && can_read(CSR_TIMEH) && can_read(CSR_FCSR) && does(OP_WFI));
    assert_false(can_read(CSR_CYCLE) || can_read(CSR_INSTRETH) || can_read(CSR_MSTATUS));
    assert_false(does(OP_MRET));
    hart->csr.mstatus |= MSTATUS_TW;
    assert_false(does(OP_WFI));
}

TEST(a_write_to_a_counter_is_what_the_next_instruction_reads) {
    start(EXT_DEFAULT);
    csrw(CSR_MINSTRETH, 7);
    csrw(CSR_MINSTRET, UINT32_MAX);
    assert_int_equal(csrr(CSR_INSTRETH), 7);
    assert_int_equal(csrr(CSR_INSTRET), 0);
    assert_int_equal(csrr(CSR_INSTRETH), 8);
    assert_int_equal(csrr(CSR_CYCLE), 5);
    csr_write(hart, CSR_MCYCLE, 100, BY_DEBUGGER);
    assert_int_equal(csrr(CSR_MCYCLE), 100);
}

TEST(a_trap_takes_a_cycle_but_retires_nothing) {
    start(EXT_DEFAULT);
    csrw(CSR_MINSTRET, UINT32_MAX);
    hart_enter_trap(hart, CAUSE_BREAKPOINT, 0);
    assert_int_equal(csr_read(hart, CSR_MINSTRET), UINT32_MAX);
    assert_int_equal(csr_read(hart, CSR_MINSTRETH), 0);
    assert_int_equal(csr_read(hart, CSR_MCYCLE), 2);
}

TEST(mcountinhibit_takes_effect_after_its_own_instruction) {
    start(EXT_DEFAULT);
    csrw(CSR_MCOUNTINHIBIT, 4);
    hart_enter_trap(hart, CAUSE_BREAKPOINT, 0);
    assert_int_equal(csrr(CSR_MINSTRET), 1);
    assert_int_equal(csrr(CSR_MCYCLE), 3);
    csrw(CSR_MINSTRET, 50);
    csrw(CSR_MCOUNTINHIBIT, 1);
    assert_int_equal(csrr(CSR_MINSTRET), 50);
    assert_int_equal(csrr(CSR_MINSTRET), 51);
    assert_int_equal(csrr(CSR_MCYCLE), 6);
}

TEST(interrupts_need_their_enables_and_software_comes_first) {
    start(EXT_DEFAULT);
    hart->csr.mtimecmp = 0;
    hart->csr.msip = 1;
    assert_int_equal(csrr(CSR_MIP), TIMER | SOFTWARE);
    csrw(CSR_MIE, TIMER);
    assert_int_equal(hart_due_interrupt(hart), 0);
    csrw(CSR_MSTATUS, MSTATUS_MIE);
    assert_int_equal(hart_due_interrupt(hart), CAUSE_INTERRUPT | INTERRUPT_TIMER);
    csrw(CSR_MIE, TIMER | SOFTWARE);
    enter_user_mode(0); /* where mstatus.MIE does not matter */
    assert_int_equal(hart_due_interrupt(hart), CAUSE_INTERRUPT | INTERRUPT_SOFTWARE);
}

TEST(the_timer_is_due_at_exactly_the_step_foretold) {
    start(EXT_DEFAULT);
    csrw(CSR_MIE, TIMER);
    csrw(CSR_MSTATUS, MSTATUS_MIE);
    assert_true(hart_steps_until_interrupt(hart) == HART_NEVER);
    hart_set_time(hart, UINT32_MAX);
    hart->csr.mtimecmp = UINT64_C(0x100000002);
    assert_int_equal(hart_steps_until_interrupt(hart), 28);
    for (int left = 28; left > 0; left--) {
        assert_int_equal(hart_due_interrupt(hart), 0);
        assert_true(does(OP_ADDI));
    }
    assert_int_not_equal(hart_due_interrupt(hart), 0);
    assert_int_equal(csrr(CSR_TIMEH), 1);
    assert_int_equal(csrr(CSR_TIME), 2);
}

TEST(wfi_skips_to_the_timer_even_with_interrupts_off) {
    start(EXT_DEFAULT);
    hart->csr.mtimecmp = 1000;
    assert_false(hart_can_wake(hart));
    csrw(CSR_MIE, TIMER);
    assert_true(hart_can_wake(hart) && does(OP_WFI));
    assert_int_equal(csrr(CSR_MCYCLE), 10000);
    assert_int_equal(csrr(CSR_MINSTRET), 3);
    assert_int_equal(csrr(CSR_MIP), TIMER);
    assert_true(does(OP_WFI));
    assert_int_equal(csrr(CSR_MCYCLE), 10004);
}

TEST(the_fpu_tracks_its_state_and_refuses_reserved_rounding) {
    start(EXT_DEFAULT);
    assert_true(does(OP_FEQ_D));
    assert_int_equal(csrr(CSR_MSTATUS), MSTATUS_FS_INITIAL);
    assert_true(does(OP_FLT_S)); /* f0 is not boxed, so it is a NaN */
    assert_int_equal(csrr(CSR_FFLAGS), FLAG_INVALID);
    assert_int_equal(csrr(CSR_MSTATUS), 0x80000000 | MSTATUS_FS);
    csrw(CSR_FRM, 5);
    assert_false(retires((struct insn){OP_FADD_S, .rm = RM_DYNAMIC}));
    assert_true(does(OP_FADD_S));
    assert_int_equal(hart->f[0], 0xffffffff7fc00000);
    csrw(CSR_MSTATUS, 0);
    assert_false(does(OP_FADD_S) || does(OP_FCLASS_D) || can_read(CSR_FFLAGS));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(run_stops_at_its_count_or_at_ms),
        cmocka_unit_test(memory_is_zeroed_wraps_around_and_survives_reset),
        cmocka_unit_test(misa_follows_the_extensions),
        cmocka_unit_test(csrs_keep_only_legal_values),
        cmocka_unit_test(csr_instructions_swap_set_and_clear),
        cmocka_unit_test(only_csrs_of_the_table_exist_and_the_top_quarter_is_read_only),
        cmocka_unit_test(a_trap_stacks_the_mode_and_mret_restores_it),
        cmocka_unit_test(user_mode_has_only_what_machine_mode_grants),
        cmocka_unit_test(a_write_to_a_counter_is_what_the_next_instruction_reads),
        cmocka_unit_test(a_trap_takes_a_cycle_but_retires_nothing),
        cmocka_unit_test(mcountinhibit_takes_effect_after_its_own_instruction),
        cmocka_unit_test(interrupts_need_their_enables_and_software_comes_first),
        cmocka_unit_test(the_timer_is_due_at_exactly_the_step_foretold),
        cmocka_unit_test(wfi_skips_to_the_timer_even_with_interrupts_off),
        cmocka_unit_test(the_fpu_tracks_its_state_and_refuses_reserved_rounding),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    hart_destroy(hart);
    return failures;
}
