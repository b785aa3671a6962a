/* Undefined bits travel through registers and memory in silence, until something depends on them.
 */
#include "core/check/checker.h"
#include "core/isa/fields.h"

static uint64_t register_in(unsigned field, unsigned number) {
    if (field == FIELD_F)
        return REGISTER_BIT(FIRST_FLOAT + number);
    return field == FIELD_X && number != REG_ZERO ? REGISTER_BIT(number) : 0;
}

/* Whether the result is the same whatever the one register holds, as for `xor t0, t0, t0`. */
static bool cancels_out(struct insn insn) {
    return insn.rs1 == insn.rs2 &&
           (insn.op == OP_XOR || insn.op == OP_SUB || insn.op == OP_SLT || insn.op == OP_SLTU ||
            insn.op == OP_XNOR || insn.op == OP_ANDN || insn.op == OP_ORN);
}

uint64_t flow_sources(struct insn insn) {
    struct isa_shape shape = isa_op_shape(insn.op);
    bool masks_all =
        insn.op == OP_ANDI ? insn.imm == 0 : insn.op == OP_AND && !(insn.rs1 && insn.rs2);
    if (cancels_out(insn) || masks_all)
        return 0;
    return register_in(shape.rs1, insn.rs1) | register_in(shape.rs2, insn.rs2) |
           register_in(shape.rs3, insn.rs3);
}

void flow_set(struct check_state *state, unsigned number, uint32_t undefined,
              struct origin origin) {
    state->undefined[number] = undefined;
    state->origins[number] = origin;
    state->stale &= ~REGISTER_BIT(number);
    state->tainted &= ~REGISTER_BIT(number);
    state->tainted |= undefined ? REGISTER_BIT(number) : 0;
}

void flow_define(struct check_state *state, uint64_t registers) {
    for (registers &= state->tainted; registers; registers &= registers - 1)
        flow_set(state, (unsigned)__builtin_ctzll(registers), 0, (struct origin){0});
}

struct taint {
    uint32_t undefined;
    struct origin origin;
};

static struct taint taint_of_load(const struct checker *checker, const struct step_record *record) {
    struct access access = record->access;
    uint32_t pc = record->before->pc, undefined = 0, first;
    if (!shadow_reads_unwritten(checker, access, pc, &first))
        return (struct taint){0};
    for (uint32_t i = 0; i < access.size; i++)
        undefined |= shadow_is_unwritten(checker, access.address + i) ? 0xffU << i % 4 * 8 : 0;
    if (record->insn.op == OP_LB || record->insn.op == OP_LH)
        undefined = sign_extend(undefined, record->insn.op == OP_LB ? 8 : 16);
    return (struct taint){undefined, shadow_origin(checker, first, pc)};
}

/* Memory has one bit for a byte, which counts as written if any of its bits is defined. */
static void follow_store(const struct checker *checker, const struct step_record *record) {
    struct access access = record->access;
    struct insn insn = record->insn;
    unsigned source = insn.rs2 + (isa_op_shape(insn.op).rs2 == FIELD_F ? FIRST_FLOAT : 0U);
    uint32_t undefined = checker->state->undefined[source];
    shadow_mark(checker, access.address, access.size, true);
    if (!undefined || isa_rows[insn.op].role != ROLE_STORE)
        return;
    for (uint32_t i = 0; i < access.size; i++) {
        if ((undefined >> i % 4 * 8 & 0xff) == 0xff) {
            shadow_mark(checker, access.address + i, 1, false);
            shadow_store_origin(checker, access.address + i, checker->state->origins[source]);
        }
    }
}

static struct taint taint_of_result(const struct checker *checker,
                                    const struct step_record *record) {
    const struct check_state *state = checker->state;
    if (record->access.kind & ACCESS_READ)
        return taint_of_load(checker, record);
    uint64_t tainted = flow_sources(record->insn) & state->tainted;
    if (!tainted || isa_rows[record->insn.op].role != ROLE_COMPUTE)
        return (struct taint){0};
    return (struct taint){bits_of_result(state, record->before, record->insn),
                          state->origins[__builtin_ctzll(tainted)]};
}

void flow_follow(const struct checker *checker, const struct step_record *record) {
    struct check_state *state = edit_state(checker);
    struct insn insn = record->insn;
    if (record->kind == STEP_HOST_CALL) {
        flow_define(state, machine_platform(checker->machine)->results);
        return;
    }
    /* A mistake that has been reported is not reported again. */
    uint64_t sources = flow_sources(insn);
    if (sources & state->tainted)
        flow_define(state, uses_reported(checker, record->before, insn, record->access));
    struct taint taint = taint_of_result(checker, record);
    if (record->access.kind & ACCESS_WRITE)
        follow_store(checker, record);
    uint64_t target = register_in(isa_op_shape(insn.op).rd, insn.rd);
    if (target >> FIRST_FLOAT && taint.undefined)
        taint.undefined = UINT32_MAX;
    if (target)
        flow_set(state, (unsigned)__builtin_ctzll(target), taint.undefined, taint.origin);
}
