/* The .cfi directives. */
#include "core/program/assembler/cfi.h"

#include <dwarf.h>

#include "core/program/assembler/directives.h"
#include "core/program/assembler/emit.h"

enum { LAST_DWARF_REGISTER = 8191 };

void cfi_put(struct assembly *as, struct bytes *out, uint8_t opcode, uint64_t operand) {
    bytes_number(as, out, opcode, 1);
    bytes_uleb(as, out, operand);
}

void cfi_put_frame(struct assembly *as, struct bytes *out, uint64_t number, int64_t offset) {
    cfi_put(as, out, offset < 0 ? DW_CFA_def_cfa_sf : DW_CFA_def_cfa, number);
    if (offset < 0)
        bytes_sleb(as, out, offset / CFI_DATA_ALIGNMENT);
    else
        bytes_uleb(as, out, (uint64_t)offset);
}

void cfi_put_saved(struct assembly *as, struct bytes *out, uint64_t number, int64_t offset) {
    cfi_put(as, out, DW_CFA_offset_extended_sf, number);
    bytes_sleb(as, out, offset / CFI_DATA_ALIGNMENT);
}

static struct procedure *open_procedure(const struct assembly *as) {
    return &as->procedures.items[as->procedures.count - 1];
}

static int64_t *cfa_offset(const struct assembly *as) {
    return &as->cfa_offsets.items[as->cfa_offsets.count - 1];
}

static bool begin_step(struct assembly *as) {
    if (as->cfa_offsets.count == 0)
        return ERROR(as, as->statement, "this needs a .cfi_startproc before it");
    if (open_procedure(as)->begin.piece != as->section.current)
        return ERROR(as, as->statement, "this is not in the section of its .cfi_startproc");
    PUSH(as, &as->cfi_steps, (struct cfi_step){emit_here(as), as->cfi_bytes.count});
    return true;
}

static bool parse_dwarf_register(struct assembly *as, int64_t *number) {
    parse_more(as);
    *number = token_register(as, as->token);
    return (*number != NO_REGISTER && parse_accept(as, TOKEN_NAME)) ||
           parse_in_range(as, "a register", 0, LAST_DWARF_REGISTER, number);
}

static bool parse_offset(struct assembly *as, int64_t *offset) {
    parse_more(as);
    return parse_in_range(as, "an offset", INT32_MIN, INT32_MAX, offset);
}

void cfi_end_unit(struct assembly *as) {
    if (as->cfa_offsets.count)
        as_report(as, SEVERITY_ERROR, open_procedure(as)->where, "this has no .cfi_endproc");
    as->cfa_offsets.count = 0;
}

static bool start_procedure(struct assembly *as, int argument) {
    (void)argument;
    cfi_end_unit(as);
    parse_accept(as, TOKEN_NAME);
    PUSH(as, &as->procedures,
         (struct procedure){
             .where = as->statement, .begin = emit_here(as), .first_step = as->cfi_steps.count});
    PUSH(as, &as->cfa_offsets, 0);
    return true;
}

/* Its step, which is empty, marks where the others end. */
static bool end_procedure(struct assembly *as, int argument) {
    (void)argument;
    bool valid = begin_step(as);
    if (valid)
        open_procedure(as)->last_step = as->cfi_steps.count - 1;
    as->cfa_offsets.count = 0;
    return valid;
}

static bool define_frame(struct assembly *as, int argument) {
    (void)argument;
    int64_t number = 0, offset = 0;
    if (!begin_step(as) || !parse_dwarf_register(as, &number) || !parse_offset(as, &offset))
        return false;
    *cfa_offset(as) = offset;
    cfi_put_frame(as, &as->cfi_bytes, (uint64_t)number, offset);
    return true;
}

static bool set_frame_offset(struct assembly *as, int adjusts) {
    int64_t offset = 0;
    if (!begin_step(as) || !parse_offset(as, &offset))
        return false;
    offset += adjusts ? *cfa_offset(as) : 0;
    *cfa_offset(as) = offset;
    if (offset >= 0) {
        cfi_put(as, &as->cfi_bytes, DW_CFA_def_cfa_offset, (uint64_t)offset);
    } else {
        bytes_number(as, &as->cfi_bytes, DW_CFA_def_cfa_offset_sf, 1);
        bytes_sleb(as, &as->cfi_bytes, offset / CFI_DATA_ALIGNMENT);
    }
    return true;
}

static bool save_register(struct assembly *as, int relative) {
    int64_t number = 0, offset = 0;
    if (!begin_step(as) || !parse_dwarf_register(as, &number) || !parse_offset(as, &offset))
        return false;
    cfi_put_saved(as, &as->cfi_bytes, (uint64_t)number, offset - (relative ? *cfa_offset(as) : 0));
    return true;
}

static bool describe_registers(struct assembly *as, int opcode) {
    if (!begin_step(as))
        return false;
    do {
        int64_t number = 0, other = 0;
        if (!parse_dwarf_register(as, &number) ||
            (opcode == DW_CFA_register && !parse_dwarf_register(as, &other)))
            return false;
        cfi_put(as, &as->cfi_bytes, (uint8_t)opcode, (uint64_t)number);
        if (opcode == DW_CFA_register)
            bytes_uleb(as, &as->cfi_bytes, (uint64_t)other);
    } while (parse_more(as));
    return true;
}

static bool change_state(struct assembly *as, int opcode) {
    if (!begin_step(as))
        return false;
    int64_t offset = *cfa_offset(as);
    if (opcode == DW_CFA_remember_state)
        PUSH(as, &as->cfa_offsets, offset);
    else if (as->cfa_offsets.count == 1)
        return ERROR(as, as->statement, "there is no .cfi_remember_state for this");
    else
        as->cfa_offsets.count--;
    bytes_number(as, &as->cfi_bytes, (uint64_t)opcode, 1);
    return true;
}

static bool escape(struct assembly *as, int argument) {
    (void)argument;
    if (!begin_step(as))
        return false;
    for (int64_t byte = 0; parse_more(as); bytes_number(as, &as->cfi_bytes, (uint64_t)byte, 1)) {
        if (!parse_in_range(as, "a byte", INT8_MIN, UINT8_MAX, &byte))
            return false;
    }
    return true;
}

/* Every frame's return address is described in ra's column. */
static bool set_return_column(struct assembly *as, int argument) {
    (void)argument;
    int64_t number = 0;
    if (!begin_step(as) || !parse_dwarf_register(as, &number))
        return false;
    cfi_put(as, &as->cfi_bytes, DW_CFA_register, REG_RA);
    bytes_uleb(as, &as->cfi_bytes, (uint64_t)number);
    return true;
}

const struct directive cfi_directives[] = {
    {".cfi_startproc", .run = start_procedure},
    {".cfi_endproc", .run = end_procedure},
    {".cfi_def_cfa", .run = define_frame},
    {".cfi_def_cfa_offset", set_frame_offset, .argument = false},
    {".cfi_adjust_cfa_offset", set_frame_offset, .argument = true},
    {".cfi_offset", save_register, .argument = false},
    {".cfi_rel_offset", save_register, .argument = true},
    {".cfi_def_cfa_register", describe_registers, .argument = DW_CFA_def_cfa_register},
    {".cfi_restore", describe_registers, .argument = DW_CFA_restore_extended},
    {".cfi_undefined", describe_registers, .argument = DW_CFA_undefined},
    {".cfi_same_value", describe_registers, .argument = DW_CFA_same_value},
    {".cfi_register", describe_registers, .argument = DW_CFA_register},
    {".cfi_remember_state", change_state, .argument = DW_CFA_remember_state},
    {".cfi_restore_state", change_state, .argument = DW_CFA_restore_state},
    {".cfi_escape", .run = escape},
    {".cfi_return_column", .run = set_return_column},
    {0},
};
