#include "core/explain/registers.h"

#include "core/hart/csr.h"

uint64_t register_bits(const struct hart *hart, uint32_t number) {
    if (is_x_register(number))
        return read_x(hart, number);
    if (is_csr(number))
        return csr_read(hart, number - MACHINE_REG_CSR0);
    uint64_t value = hart->f[number - MACHINE_REG_F0];
    return hart->extensions & EXT_D ? value : (uint32_t)value;
}

void register_list_add(struct register_list *list, uint32_t number) {
    for (size_t i = 0; i < list->count; i++) {
        if (list->numbers[i] == number)
            return;
    }
    if (number != REG_ZERO && list->count < COUNT(list->numbers))
        list->numbers[list->count++] = number;
}

static void add_operand(struct register_list *list, uint8_t kind, uint32_t number) {
    if (kind == FIELD_X || kind == FIELD_F)
        register_list_add(list, kind == FIELD_F ? MACHINE_REG_F0 + number : number);
}

static void add_csr(struct register_list *list, uint32_t number) {
    register_list_add(list, MACHINE_REG_CSR0 + number);
}

struct register_list registers_read(struct insn insn) {
    struct isa_shape shape = isa_op_shape((enum isa_op)insn.op);
    struct register_list list = {0};
    add_operand(&list, shape.rs1, insn.rs1);
    add_operand(&list, shape.rs2, insn.rs2);
    add_operand(&list, shape.rs3, insn.rs3);
    return list;
}

struct register_list registers_of_host_call(const struct platform *platform, bool semihosting) {
    uint64_t inputs = platform_call_inputs(platform, semihosting);
    struct register_list list = {0};
    for (uint32_t number = 0; number < 2 * REG_COUNT; number++) {
        if (inputs >> number & 1)
            add_operand(&list, number < REG_COUNT ? FIELD_X : FIELD_F, number % REG_COUNT);
    }
    return list;
}

/* Runs an instruction that accesses no memory on a copy of the registers, with fflags clear. */
static const struct hart *try_out(const struct hart *before, struct insn insn,
                                  struct hart_snapshot *copy) {
    hart_save(before, copy);
    struct hart *trial = (struct hart *)copy;
    trial->csr.fflags = 0;
    hart_execute(trial, insn);
    return trial;
}

bool branch_is_taken(const struct hart *before, struct insn insn) {
    _Alignas(struct hart) struct hart_snapshot copy;
    insn.imm = 0;
    return try_out(before, insn, &copy)->pc == before->pc;
}

uint32_t flags_raised(const struct hart *before, struct insn insn) {
    const struct isa_row *row = &isa_rows[insn.op];
    if (!(row->extension & (EXT_F | EXT_D)) || row->role != ROLE_COMPUTE)
        return 0;
    _Alignas(struct hart) struct hart_snapshot copy;
    return try_out(before, insn, &copy)->csr.fflags;
}

static void add_csr_writes(struct register_list *list, const struct hart *after,
                           const struct step_record *record) {
    struct insn insn = record->insn;
    bool always_writes = insn.op == OP_CSRRW || insn.op == OP_CSRRWI;
    if (is_csr_instruction(insn) && (always_writes || insn.rs1 != 0)) {
        add_csr(list, insn.imm == CSR_FCSR ? CSR_FFLAGS : insn.imm);
        add_csr(list, insn.imm == CSR_FCSR ? CSR_FRM : insn.imm);
    }
    if (flags_raised(record->before, insn))
        add_csr(list, CSR_FFLAGS);
    if (insn.op == OP_MRET || after->csr.mstatus != record->before->csr.mstatus)
        add_csr(list, CSR_MSTATUS);
}

struct register_list registers_written(const struct hart *after, const struct step_record *record) {
    struct register_list list = {0};
    if (record->kind == STEP_RETIRED) {
        add_operand(&list, isa_op_shape((enum isa_op)record->insn.op).rd, record->insn.rd);
        add_csr_writes(&list, after, record);
    }
    for (uint32_t number = 0; record->kind == STEP_HOST_CALL && number < REG_COUNT; number++) {
        if (after->x[number] != record->before->x[number])
            add_operand(&list, FIELD_X, number);
        if (after->f[number] != record->before->f[number])
            add_operand(&list, FIELD_F, number);
    }
    return list;
}
