/* The checker's hooks into the machine. */
#include "core/check/check.h"

#include "core/check/checker.h"

static struct checker checker_of(struct machine *machine) {
    const struct side *side = (const struct side *)machine_side_memory(machine);
    return (struct checker){machine, machine_hart(machine), machine_program(machine), side,
                            &side->state};
}

static void undefine_unset_registers(const struct checker *checker) {
    uint64_t set = REGISTER_BIT(REG_ZERO) | REGISTER_BIT(REG_A0) | REGISTER_BIT(REG_A1);
    for (unsigned number = 0; number < ALL_REGISTERS; number++) {
        bool has_value = number < REG_COUNT && read_x(checker->hart, number) != 0;
        if (!(set & REGISTER_BIT(number)) && !has_value)
            flow_set(edit_state(checker), number, UINT32_MAX,
                     (struct origin){.kind = FROM_REGISTER, .subject = number});
    }
}

static void begin(void *machine) {
    struct checker checker = checker_of(machine);
    *edit_state(&checker) = (struct check_state){0};
    shadow_begin(&checker);
    stack_restart(&checker);
    if (checker.hart->steps == 0) {
        undefine_unset_registers(&checker);
        calls_begin(&checker);
    }
}

/* Code that start-up copies to RAM is stored there like data. */
static bool runs_where_loaded(const struct program *program, uint32_t address) {
    for (size_t i = 0; i < program->segment_count; i++) {
        const struct segment *segment = &program->segments[i];
        if (address - segment->run_address < segment->memory_size)
            return segment->run_address == segment->load_address;
    }
    return false;
}

static bool allows_store(const struct checker *checker, uint32_t address, struct error *why) {
    const struct section *section =
        checker->program ? program_section_at(checker->program, address) : NULL;
    if (!section || !section->executable || section->writable ||
        !runs_where_loaded(checker->program, address))
        return true;
    return FAIL(why,
                "[store-to-code] this writes to 0x%08x (%s), in the code section %s; check the "
                "address, or put the variable in .data",
                address, place_name(checker, address).text, section->name);
}

static bool allows_step(void *machine, struct insn insn, struct access access, struct error *why) {
    struct checker checker = checker_of(machine);
    if (insn.op == OP_ILLEGAL)
        return true;
    return calls_allow_step(&checker, insn, why) && uses_allow_step(&checker, insn, access, why) &&
           stack_allow_step(&checker, insn, why) &&
           (!(access.kind & ACCESS_WRITE) || allows_store(&checker, access.address, why));
}

static bool allows_host_access(void *machine, struct access access, struct error *why) {
    struct checker checker = checker_of(machine);
    /* A call may write less than it asks for, but not less than the first byte. */
    return access.kind & ACCESS_WRITE ? allows_store(&checker, access.address, why)
                                      : uses_allow_host_read(&checker, access, why);
}

static void stepped(void *machine, const struct step_record *record) {
    struct checker checker = checker_of(machine);
    if (record->kind == STEP_RETIRED || record->kind == STEP_HOST_CALL) {
        flow_follow(&checker, record);
        stack_follow(&checker, record);
    }
    calls_follow(&checker, record);
}

static void memory_written(void *machine, uint32_t address, uint32_t length) {
    struct checker checker = checker_of(machine);
    shadow_mark(&checker, address, length, true);
}

/* A debugger that moves pc or sp may be calling a function, and skips a write that changes nothing.
 */
static void register_written(void *machine, uint32_t number) {
    struct checker checker = checker_of(machine);
    if (number >= MACHINE_REG_CSR0)
        return;
    uint64_t written = UINT64_MAX;
    if (number != MACHINE_REG_PC)
        written =
            REGISTER_BIT(number < MACHINE_REG_PC ? number : number - MACHINE_REG_F0 + FIRST_FLOAT);
    flow_define(edit_state(&checker), written);
    if (written & (CALLEE_SAVED | REGISTER_BIT(REG_SP) | REGISTER_BIT(REG_RA)))
        calls_forget(&checker);
    if (number == REG_SP)
        stack_restart(&checker);
}

bool machine_set_check(struct machine *machine, bool on, struct error *error) {
    *machine_inspector(machine) = (struct inspector){.context = machine,
                                                     .begin = begin,
                                                     .allows_step = allows_step,
                                                     .allows_host_access = allows_host_access,
                                                     .stepped = stepped,
                                                     .memory_written = memory_written,
                                                     .register_written = register_written};
    return machine_switch_inspector(machine, on) ||
           FAIL(error, "checking needs 1 GiB more of address space, which was refused; raise "
                       "`ulimit -v` to 10485760 or more");
}
