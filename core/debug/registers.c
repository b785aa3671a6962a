/* Registers by the debugger's numbers. */
#include "core/debug/internal.h"
#include "core/hart/exec_float.h"
#include "core/hart/trap.h"

static bool is_float(uint32_t number) {
    return number >= MACHINE_REG_F0 && number < MACHINE_REG_CSR0;
}

static bool is_csr(uint32_t number) {
    return number >= MACHINE_REG_CSR0 && number < MACHINE_REG_PRIVILEGE;
}

unsigned machine_register_size(const struct machine *machine, uint32_t number) {
    uint32_t extensions = machine->hart->extensions;
    if (is_float(number))
        return extensions & EXT_D ? 8 : extensions & EXT_F ? 4 : 0;
    if (is_csr(number))
        return csr_exists(machine->hart, number - MACHINE_REG_CSR0) ? 4 : 0;
    return number <= MACHINE_REG_PC || (number == MACHINE_REG_PRIVILEGE && (extensions & EXT_ZICSR))
               ? 4
               : 0;
}

uint64_t machine_read_register(const struct machine *machine, uint32_t number) {
    const struct hart *hart = machine->hart;
    if (number < MACHINE_REG_PC)
        return read_x(hart, number);
    if (number == MACHINE_REG_PC)
        return read_pc(hart);
    if (is_float(number))
        return read_f(hart, number - MACHINE_REG_F0, hart->extensions & EXT_D ? DOUBLE : SINGLE);
    return is_csr(number) ? csr_read(hart, number - MACHINE_REG_CSR0) : hart->csr.privilege;
}

void registers_apply_write(struct hart *hart, uint32_t number, uint64_t value) {
    if (number < MACHINE_REG_PC)
        write_x(hart, number, (uint32_t)value);
    else if (number == MACHINE_REG_PC)
        write_pc(hart, (uint32_t)value);
    else if (is_float(number))
        hart->f[number - MACHINE_REG_F0] = hart->extensions & EXT_D ? value : value | NAN_BOX;
    else if (is_csr(number))
        csr_write(hart, number - MACHINE_REG_CSR0, (uint32_t)value, BY_DEBUGGER);
    else
        hart->csr.privilege = (uint32_t)value;
}

/* A field may take a legal value near the one asked for; a write that has no effect is refused. */
static bool takes_effect(struct machine *machine, uint32_t number, uint64_t value) {
    if (number == MACHINE_REG_PRIVILEGE && !privilege_exists((uint32_t)value))
        return false;
    uint64_t old = machine_read_register(machine, number);
    struct hart_snapshot before;
    hart_save(machine->hart, &before);
    registers_apply_write(machine->hart, number, value);
    bool changed = machine_read_register(machine, number) != old;
    hart_restore(machine->hart, &before);
    return changed;
}

bool machine_write_register(struct machine *machine, uint32_t number, uint64_t value) {
    if (!machine_register_size(machine, number))
        return false;
    download_note_register(machine, number);
    if (value == machine_read_register(machine, number))
        return true;
    if (!takes_effect(machine, number, value))
        return false;
    timeline_debugger_write(
        machine,
        (struct event){.kind = EVENT_REGISTER_WRITE, .subject = number, .value = (int64_t)value});
    return true;
}
