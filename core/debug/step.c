/* One step of any kind, with everything that an engine leaves out: interrupts, traps, watchpoints,
 * the guard, the memory limit, devices and host calls. */
#include "core/debug/internal.h"
#include "core/hart/exec_float.h"
#include "core/hart/trap.h"
#include "core/isa/codec.h"

/* Ends the step unmade, with machine->message as the explanation. */
bool step_stop(struct machine *machine, enum stop_reason reason, enum stop_signal signal) {
    machine->stop =
        (struct stop){.reason = reason, .signal = signal, .message = machine->message.message};
    return false;
}

/* The same for a stop that the next resume goes past. True if the step may go on. */
bool step_stop_once(struct machine *machine, enum stop_reason reason, enum stop_signal signal) {
    enum pace pace = machine->motion.pace;
    bool wanted = pace == PACE_RUN || (pace == PACE_STEP && reason == STOP_CHECK_FAILED);
    if (!wanted || (machine->passed >> reason & 1))
        return true;
    machine->passed |= 1U << reason;
    return step_stop(machine, reason, signal);
}

/* Going backwards stops before it undoes the access, so just after this step. */
static void note_access(struct machine *machine, struct access access) {
    struct motion *motion = &machine->motion;
    if (motion->pace != PACE_SEARCH || !points_find_watch(machine, access, &motion->finding.stop))
        return;
    motion->finding.found = true;
    motion->finding.step = machine->step + 1;
    motion->last_write = (struct last_write){.found = true,
                                             .step = machine->step,
                                             .pc = machine->hart->pc,
                                             .insn = machine->record.insn};
}

/* Exactly what a host call writes, which may be less than it asked for. */
void step_note_write(struct machine *machine, struct access access) {
    note_access(machine, access);
    struct access *span = &machine->record.access;
    if (span->kind) {
        uint32_t end = MAX(span->address + span->size, access.address + access.size);
        access.address = MIN(span->address, access.address);
        access.size = end - access.address;
    }
    *span = access;
}

static bool passes_watchpoints(struct machine *machine, struct access access) {
    enum pace pace = machine->motion.pace;
    return !((pace == PACE_RUN || pace == PACE_STEP) &&
             points_find_watch(machine, access, &machine->stop));
}

static bool fits_limit(struct machine *machine, struct access access) {
    /* What fitted once must replay, even if its pages have since been given back. */
    if (!(access.kind & ACCESS_WRITE) || memory_count_pages(machine, access.address, access.size) ||
        is_replaying(machine))
        return true;
    fault_describe_limit(machine, access.address);
    return step_stop(machine, STOP_FAULT, SIGNAL_SEGV);
}

static uint32_t access_fault_cause(struct access access) {
    return access.kind & ACCESS_WRITE ? CAUSE_STORE_ACCESS : CAUSE_LOAD_ACCESS;
}

/* Whether a host call may make the access. */
bool step_admit(struct machine *machine, struct access access) {
    const struct inspector *inspector = &machine->inspector;
    if (memory_is_guarded(machine, access))
        return step_stop(machine, STOP_FAULT,
                         fault_describe(machine, access_fault_cause(access), access.address));
    if (machine->state.inspecting &&
        !inspector->allows_host_access(inspector->context, access, &machine->message) &&
        !step_stop_once(machine, STOP_CHECK_FAILED, SIGNAL_ABRT))
        return false;
    if (access.kind & ACCESS_READ)
        note_access(machine, (struct access){access.address, access.size, ACCESS_READ});
    return passes_watchpoints(machine, access) && fits_limit(machine, access);
}

static void note_caught_trap(struct machine *machine) {
    struct motion *motion = &machine->motion;
    motion->caught_trap = machine->message;
    motion->finding = (struct finding){true,
                                       machine->hart->steps,
                                       {.reason = STOP_CAUGHT_TRAP,
                                        .signal = SIGNAL_TRAP,
                                        .message = motion->caught_trap.message}};
}

static bool take_trap(struct machine *machine, uint32_t cause, uint32_t value) {
    struct hart *hart = machine->hart;
    bool faults_on_entry = machine->state.handler_entered == hart->steps &&
                           !(cause & CAUSE_INTERRUPT) &&
                           hart->pc == hart_handler_address(hart, cause);
    if (!hart_has_handler(hart) || faults_on_entry)
        return step_stop(machine, STOP_FAULT, fault_describe(machine, cause, value));
    if (machine->points.catch_traps && machine->motion.pace != PACE_QUIET) {
        fault_describe(machine, cause, value);
        if (machine->motion.pace == PACE_SEARCH &&
            machine->motion.resume.kind == RESUME_REVERSE_CONTINUE)
            note_caught_trap(machine);
        if (!step_stop_once(machine, STOP_CAUGHT_TRAP, SIGNAL_TRAP))
            return false;
    }
    machine->record.kind = cause & CAUSE_INTERRUPT ? STEP_INTERRUPT : STEP_EXCEPTION;
    machine->record.access = (struct access){0};
    hart_enter_trap(hart, cause, value);
    machine->state.handler_entered = hart->steps;
    return true;
}

static bool retire_without_effect(struct machine *machine) {
    machine->hart->pc += machine->record.insn.length;
    machine->hart->steps++;
    return true;
}

/* Decides who deals with the exception that the instruction raised. */
static bool handle_exception(struct machine *machine) {
    struct hart *hart = machine->hart;
    struct model_status raised = read_ms(hart);
    write_ms(hart, (struct model_status){0});
    bool is_ecall = raised.cause == CAUSE_USER_ECALL || raised.cause == CAUSE_MACHINE_ECALL;
    bool semihosting = raised.cause == CAUSE_BREAKPOINT && platform_is_semihosting_call(hart);
    if (semihosting || (is_ecall && !hart_has_handler(hart))) {
        if (!services_host_call(machine, semihosting))
            return false;
        hart->reserved = 0; /* as after any trap, since the call may have written the word */
        return retire_without_effect(machine);
    }
    if (raised.cause == CAUSE_BREAKPOINT && machine->options.debugged) {
        if (machine->motion.pace == PACE_RUN)
            fault_describe_ebreak(machine);
        return step_stop_once(machine, STOP_EBREAK, SIGNAL_TRAP) && retire_without_effect(machine);
    }
    return take_trap(machine, raised.cause, raised.value);
}

/* The access that the instruction makes: none if it faults first, and of no kind for an sc.w that
 * fails. */
static struct access effective_access(const struct hart *hart, struct insn insn) {
    const struct isa_row *row = &isa_rows[insn.op];
    if (!row->access_size || !isa_provides(hart->extensions, insn))
        return (struct access){0};
    struct access access = hart_access_of(hart, insn);
    bool misaligned =
        access.address % access.size && (hart->trap_misaligned || row->extension == EXT_A);
    bool fpu_is_off = (row->extension & (EXT_F | EXT_D)) && !can_use_fpu(hart, insn);
    return misaligned || fpu_is_off ? (struct access){0} : access;
}

static bool access_memory(struct machine *machine, struct insn insn, struct access access) {
    const struct device_range *device = memory_device_in(machine, access);
    bool straddles_device =
        device && (access.address < device->address ||
                   access.address - device->address + access.size > device->size);
    if (straddles_device || memory_is_guarded(machine, access))
        return take_trap(machine, access_fault_cause(access), access.address);
    if (!passes_watchpoints(machine, access))
        return false;
    note_access(machine, access);
    machine->record.access = access;
    if (device)
        return services_device_access(machine, insn, access);
    if (!fits_limit(machine, access))
        return false;
    if (access.kind & ACCESS_WRITE)
        memory_before_write(machine, access.address, access.size);
    machine->record.old_value = read_sized(machine->hart, access.address, access.size);
    hart_execute(machine->hart, insn);
    machine->record.new_value = read_sized(machine->hart, access.address, access.size);
    return true;
}

/* Whether the instruction jumps to itself and changes nothing else. */
bool step_spins(const struct hart *hart, struct insn insn) {
    uint32_t target = insn.op == OP_JALR ? (rs1(hart, insn) + insn.imm) & ~1U : hart->pc + insn.imm;
    enum isa_role role = (enum isa_role)isa_rows[insn.op].role;
    if ((role != ROLE_JUMP && role != ROLE_BRANCH) || target != hart->pc)
        return false;
    _Alignas(struct hart) struct hart_snapshot copy;
    hart_save(hart, &copy);
    struct hart *trial = (struct hart *)&copy;
    hart_execute(trial, insn);
    return !trial->ms.stopped && trial->pc == hart->pc &&
           read_x(trial, insn.rd) == read_x(hart, insn.rd);
}

static bool is_parked(const struct machine *machine, struct insn insn) {
    const struct hart *hart = machine->hart;
    if (machine->motion.pace != PACE_RUN || is_replaying(machine))
        return false;
    if (insn.op != OP_WFI)
        return step_spins(hart, insn) && hart_steps_until_interrupt(hart) == HART_NEVER;
    bool traps = hart->csr.privilege != PRIVILEGE_MACHINE && (hart->csr.mstatus & MSTATUS_TW);
    return !traps && isa_provides(hart->extensions, insn) && !hart_can_wake(hart);
}

/* True, with machine->stop set, if an assembly program has returned from its entry point. */
bool step_reaches_exit(struct machine *machine) {
    if (!machine->boot.has_exit || machine->hart->pc != machine->boot.exit)
        return false;
    machine->stop = (struct stop){
        .reason = STOP_EXITED, .exit_status = (uint8_t)machine->hart->x[REG_A0], .message = ""};
    return true;
}

static bool run_instruction(struct machine *machine) {
    struct hart *hart = machine->hart;
    const struct inspector *inspector = &machine->inspector;
    if (step_reaches_exit(machine))
        return false;
    struct insn insn = machine->record.insn = hart_fetch(hart);
    struct access fetch = {hart->pc, insn.length, ACCESS_READ};
    if (memory_is_guarded(machine, fetch) || memory_device_in(machine, fetch))
        return take_trap(machine, CAUSE_FETCH_ACCESS, hart->pc);

    struct access access = effective_access(hart, insn);
    if (machine->state.inspecting &&
        !inspector->allows_step(inspector->context, insn, access, &machine->message) &&
        !step_stop_once(machine, STOP_CHECK_FAILED, SIGNAL_ABRT))
        return false;
    if (is_parked(machine, insn)) {
        fault_describe_parked(machine);
        return step_stop(machine, STOP_PARKED, SIGNAL_NONE);
    }
    if (access.kind)
        return access_memory(machine, insn, access);
    if (memory_is_guarded(machine, access)) /* no sc.w retires unless it could have stored */
        return take_trap(machine, CAUSE_STORE_ACCESS, access.address);
    hart_execute(hart, insn);
    return !hart->ms.stopped || handle_exception(machine);
}

bool step_once(struct machine *machine) {
    struct hart *hart = machine->hart;
    _Alignas(struct hart) struct hart_snapshot before;
    bool observed = is_observed(machine);
    if (observed)
        hart_save(hart, &before);
    machine->step = hart->steps;
    machine->record = (struct step_record){.kind = STEP_RETIRED};
    uint32_t interrupt = hart_due_interrupt(hart);
    if (!(interrupt ? take_trap(machine, interrupt, 0) : run_instruction(machine)))
        return false;
    machine->passed = 0;
    if (observed) {
        struct step_record record = machine->record;
        record.before = (const struct hart *)&before;
        if (machine->state.inspecting)
            machine->inspector.stepped(machine->inspector.context, &record);
        if (machine->observer.stepped)
            machine->observer.stepped(machine->observer.context, &record);
    }
    return true;
}
