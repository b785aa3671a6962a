#include "core/explain/commit_log.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/explain/registers.h"
#include "core/isa/names.h"

/* Spike sorts by the number within a register file first, and then in the order x, f, CSR. */
static uint32_t rank(uint32_t number) {
    if (is_x_register(number))
        return 3 * number;
    return is_csr(number) ? 3 * (number - MACHINE_REG_CSR0) + 2 : 3 * (number - MACHINE_REG_F0) + 1;
}

static int compare_registers(const void *left, const void *right) {
    return (int)rank(*(const uint32_t *)left) - (int)rank(*(const uint32_t *)right);
}

static void append_register(const struct hart *hart, uint32_t number, struct buffer *out) {
    uint64_t value = register_bits(hart, number);
    uint32_t csr = number - MACHINE_REG_CSR0;
    if (is_x_register(number))
        buffer_printf(out, " x%-2u 0x%08" PRIx64, number, value);
    else if (is_csr(number))
        buffer_printf(out, " c%u_%s 0x%08" PRIx64, csr, isa_csr_name(csr).text, value);
    else
        buffer_printf(out, " f%-2u 0x%0*" PRIx64, number - MACHINE_REG_F0,
                      hart->extensions & EXT_D ? 16 : 8, value);
}

void commit_log_append(const struct hart *after, const struct step_record *record,
                       struct buffer *out) {
    if (record->kind == STEP_EXCEPTION || record->kind == STEP_INTERRUPT)
        return;
    buffer_printf(out, "core   0: %u 0x%08x (0x%0*x)", record->before->csr.privilege,
                  record->before->pc, 2 * record->insn.length, record->insn.bits);
    struct register_list written = registers_written(after, record);
    if (record->insn.op == OP_MRET)
        register_list_add(&written, MACHINE_REG_CSR0 + CSR_MSTATUSH);
    qsort(written.numbers, written.count, sizeof written.numbers[0], compare_registers);
    for (size_t i = 0; i < written.count; i++)
        append_register(after, written.numbers[i], out);

    struct access access = record->kind == STEP_RETIRED ? record->access : (struct access){0};
    if (access.kind & ACCESS_READ)
        buffer_printf(out, " mem 0x%08x", access.address);
    if (access.kind & ACCESS_WRITE)
        buffer_printf(out, " mem 0x%08x 0x%0*" PRIx64, access.address, 2 * (int)access.size,
                      record->new_value);
    buffer_append_byte(out, '\n');
}
