/* The sentences that say why the machine stopped, and what to do about it. */
#include <inttypes.h>

#include "core/debug/internal.h"
#include "core/hart/csr.h"
#include "core/hart/trap.h"
#include "core/isa/codec.h"
#include "core/isa/disassemble.h"
#include "core/support/phrase.h"

/* Such as "`lw a0, 0(a0)` at 0x00010074". */
static struct phrase instruction_at_pc(const struct hart *hart) {
    return phrase("`%s` at 0x%08x", isa_disassemble(hart_fetch(hart), hart->pc).text, hart->pc);
}

static struct phrase why_not_provided(const struct hart *hart, struct insn insn) {
    uint32_t needed = isa_rows[insn.op].extension | (insn.length == 2 ? EXT_C : 0U);
    uint32_t missing = needed & ~hart->extensions;
    if (!missing)
        return phrase("names a register above x15, which RV32E lacks; use --isa %s",
                      isa_to_string(hart->extensions & ~(uint32_t)EXT_E).text);
    uint32_t named = missing == EXT_C ? missing : missing & ~(uint32_t)EXT_C;
    return phrase("is from the %s extension, which this machine lacks; use --isa %s",
                  isa_extension_name(named), isa_to_string(hart->extensions | missing).text);
}

static struct phrase why_csr_is_refused(const struct hart *hart, uint32_t number) {
    for (size_t i = 0; i < csr_row_count && !csr_exists(hart, number); i++) {
        if (csr_rows[i].number == number)
            return phrase("names a CSR of the %s extension, which this machine lacks; use --isa %s",
                          isa_extension_name(csr_rows[i].extension),
                          isa_to_string(hart->extensions | csr_rows[i].extension).text);
    }
    if (!csr_exists(hart, number))
        return phrase("names a CSR that this hart, with machine and user mode only, does not have");
    if (csr_is_accessible(hart, number, false))
        return phrase("writes a read-only CSR");
    if (number <= CSR_FCSR)
        return phrase("needs the FPU, which is off; set mstatus.FS");
    return phrase("names a CSR that user mode may not use");
}

static struct phrase why_illegal(const struct hart *hart, struct insn insn) {
    if (!isa_provides(hart->extensions, insn))
        return why_not_provided(hart, insn);
    if (isa_op_shape((enum isa_op)insn.op).immediate == IMM_UNSIGNED)
        return why_csr_is_refused(hart, insn.imm);
    if (isa_rows[insn.op].role == ROLE_SYSTEM)
        return phrase("is not allowed in user mode");
    if (!(hart->csr.mstatus & MSTATUS_FS))
        return phrase("needs the FPU, which is off; set mstatus.FS");
    return phrase("uses the rounding mode in frm, which holds the reserved value %u",
                  hart->csr.frm);
}

static struct phrase illegal_instruction(const struct hart *hart) {
    struct insn insn = hart_fetch(hart);
    if (insn.op != OP_ILLEGAL)
        return phrase("illegal instruction: %s %s", instruction_at_pc(hart).text,
                      why_illegal(hart, insn).text);
    if (read_word(hart, hart->pc) == 0)
        return phrase("illegal instruction at 0x%08x: there are only zeros there, so no code was "
                      "loaded at that address",
                      hart->pc);
    return phrase("illegal instruction at 0x%08x: 0x%0*x is not an instruction of %s", hart->pc,
                  2 * insn.length, insn.bits, isa_to_string(hart->extensions).text);
}

static struct phrase misaligned_access(const struct machine *machine, uint32_t address) {
    const struct isa_row *row = &isa_rows[hart_fetch(machine->hart).op];
    struct phrase remedy = phrase("align the data (in assembly, put `.align %d` before it)%s",
                                  __builtin_ctz(row->access_size | 8U),
                                  row->extension == EXT_A ? "" : ", or use --misaligned allow");
    return phrase("misaligned access: %s uses address 0x%08x, which is not a multiple of %u; %s",
                  instruction_at_pc(machine->hart).text, address, row->access_size, remedy.text);
}

static struct phrase bad_access(const struct machine *machine, const char *verb, uint32_t address) {
    bool in_device = memory_device_in(machine, (struct access){address, 8, ACCESS_READ}) != NULL;
    return phrase(
        "%s %s address 0x%08x, %s", instruction_at_pc(machine->hart).text, verb, address,
        in_device
            ? "across the edge of a device"
            : "in the first page of memory: probably a null pointer (--no-null-guard allows it)");
}

static struct phrase bad_fetch(const struct machine *machine) {
    uint32_t pc = machine->hart->pc;
    if (pc >= PAGE_BYTES)
        return phrase("execution reached 0x%08x, which is a device and holds no code", pc);
    if (machine->hart->steps == 0 && !machine->boot.program)
        return phrase("no program is loaded; use GDB's `load`, or give rv32dbg a PROGRAM");
    return phrase("execution reached 0x%08x, in the first page of memory: probably a call through "
                  "a null pointer, "
                  "or a return with a wrong ra",
                  pc);
}

const char *trap_cause_name(uint32_t cause) {
    static const char *const exceptions[] = {
        [CAUSE_MISALIGNED_FETCH] = "instruction address misaligned",
        [CAUSE_FETCH_ACCESS] = "instruction access fault",
        [CAUSE_ILLEGAL_INSTRUCTION] = "illegal instruction",
        [CAUSE_BREAKPOINT] = "breakpoint",
        [CAUSE_MISALIGNED_LOAD] = "load address misaligned",
        [CAUSE_LOAD_ACCESS] = "load access fault",
        [CAUSE_MISALIGNED_STORE] = "store address misaligned",
        [CAUSE_STORE_ACCESS] = "store access fault",
        [CAUSE_USER_ECALL] = "environment call from user mode",
        [CAUSE_MACHINE_ECALL] = "environment call from machine mode",
    };
    static const char *const interrupts[] = {
        [INTERRUPT_SOFTWARE] = "machine software interrupt",
        [INTERRUPT_TIMER] = "machine timer interrupt",
        [INTERRUPT_EXTERNAL] = "machine external interrupt",
    };
    uint32_t code = cause & ~CAUSE_INTERRUPT;
    if (cause & CAUSE_INTERRUPT)
        return code < COUNT(interrupts) ? interrupts[code] : NULL;
    return code < COUNT(exceptions) ? exceptions[code] : NULL;
}

/* An interrupt, an ecall or an ebreak. */
static struct phrase deliberate_trap(const struct hart *hart, uint32_t cause) {
    const char *name = cause == CAUSE_BREAKPOINT ? "ebreak" : "ecall";
    if (cause & CAUSE_INTERRUPT)
        name = trap_cause_name(cause);
    if (hart_has_handler(hart))
        return phrase("%s at 0x%08x", name, hart->pc);
    return phrase("%s at 0x%08x, with %s", name, hart->pc,
                  cause == CAUSE_BREAKPOINT ? "no debugger attached and no trap handler"
                                            : "no trap handler; set mtvec first");
}

static struct phrase describe(const struct machine *machine, uint32_t cause, uint32_t value) {
    const struct hart *hart = machine->hart;
    switch (cause) {
    case CAUSE_MISALIGNED_FETCH:
        if (value == hart->pc)
            return phrase("pc is 0x%08x, where no instruction can start", value);
        return phrase("misaligned jump: %s goes to 0x%08x, which is not a multiple of 4",
                      instruction_at_pc(hart).text, value);
    case CAUSE_FETCH_ACCESS:
        return bad_fetch(machine);
    case CAUSE_ILLEGAL_INSTRUCTION:
        return illegal_instruction(hart);
    case CAUSE_MISALIGNED_LOAD:
    case CAUSE_MISALIGNED_STORE:
        return misaligned_access(machine, value);
    case CAUSE_LOAD_ACCESS:
        return bad_access(machine, "reads", value);
    case CAUSE_STORE_ACCESS:
        return bad_access(machine, "writes", value);
    default:
        return deliberate_trap(hart, cause);
    }
}

static enum stop_signal signal_of(uint32_t cause) {
    switch (cause) {
    case CAUSE_ILLEGAL_INSTRUCTION:
        return SIGNAL_ILL;
    case CAUSE_BREAKPOINT:
        return SIGNAL_TRAP;
    case CAUSE_MISALIGNED_FETCH:
    case CAUSE_MISALIGNED_LOAD:
    case CAUSE_MISALIGNED_STORE:
        return SIGNAL_BUS;
    case CAUSE_USER_ECALL:
    case CAUSE_MACHINE_ECALL:
        return SIGNAL_SYS;
    default:
        return SIGNAL_SEGV;
    }
}

enum stop_signal fault_describe(struct machine *machine, uint32_t cause, uint32_t value) {
    const struct hart *hart = machine->hart;
    struct phrase what = describe(machine, cause, value);
    const char *first = trap_cause_name(hart->csr.mcause); /* a debugger may have changed it */
    if (machine->state.handler_entered == hart->steps)
        error_set(&machine->message,
                  "the trap handler faults on entry (%s); the first cause was: %s at 0x%08x "
                  "(mcause 0x%x)",
                  what.text, first ? first : "a trap", hart->csr.mepc, hart->csr.mcause);
    else
        error_set(&machine->message, "%s", what.text);
    return signal_of(cause);
}

void fault_describe_limit(struct machine *machine, uint32_t address) {
    uint64_t limit = machine->options.memory_limit;
    unsigned shift = limit % (1 << 20) ? 10 : 20;
    error_set(&machine->message,
              "%s writes address 0x%08x, which takes the program past its memory limit of %" PRIu64
              " %s; look for endless recursion or a runaway pointer, or raise --memory-limit",
              instruction_at_pc(machine->hart).text, address, limit >> shift,
              shift == 10 ? "KiB" : "MiB");
}

void fault_describe_parked(struct machine *machine) {
    struct insn insn = hart_fetch(machine->hart);
    const char *why = "jumps to itself, and nothing can interrupt it";
    if (insn.op == OP_WFI)
        why = "waits for an interrupt, and none is enabled and on its way";
    if (!machine->platform.setup.virt_devices && (machine->hart->csr.mie >> INTERRUPT_TIMER & 1))
        why = "waits for the timer, which the flat machine lacks; use --machine virt";
    if (insn.op == OP_JALR && insn.rs1 == REG_RA)
        why = "returns to itself, so ra was not saved across the call before it";
    error_set(&machine->message, "the program is parked: %s %s",
              instruction_at_pc(machine->hart).text, why);
}

void fault_describe_ebreak(struct machine *machine) {
    error_set(&machine->message, "ebreak at 0x%08x; resuming goes on after it", machine->hart->pc);
}

static bool is_end_of_code(const struct program *program, uint32_t pc) {
    for (size_t i = 0; i < program->segment_count; i++) {
        const struct segment *segment = &program->segments[i];
        if (segment->executable && pc == segment->run_address + segment->memory_size)
            return true;
    }
    return false;
}

static void note_pc(void *context, const struct step_record *record) {
    *(uint32_t *)context = record->before->pc;
}

/* Rewrites the message of a fault that is an assembly program running past its last instruction. */
void fault_describe_end_of_code(struct machine *machine) {
    const struct program *program = machine->boot.program;
    const struct hart *hart = machine->hart;
    if (!program || !program->from_assembly || !is_end_of_code(program, hart->pc) ||
        read_half(hart, hart->pc) != 0)
        return;
    /* A branch may have led here; without history, falling through is the best guess. */
    uint32_t last = hart->pc - (isa_length(read_half(hart, hart->pc - 4)) == 4 ? 4 : 2);
    machine_review(machine, 1, (struct observer){&last, note_pc});
    struct source_line line;
    struct phrase place = program_line_at(program, last, &line)
                              ? phrase("%s:%u", line.file, line.line)
                              : phrase("0x%08x", last);
    error_set(
        &machine->message,
        "the program ran off the end of its code after `%s` at %s; end it with `ret`, or with the "
        "exit call (`li a7, 10` and `ecall`)",
        isa_disassemble(isa_decode(read_word(hart, last)), last).text, place.text);
}
