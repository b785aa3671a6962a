#include "core/explain/prediction.h"

#include "core/explain/formula.h"
#include "core/explain/registers.h"
#include "core/hart/exec_float.h"
#include "core/hart/trap.h"
#include "core/isa/codec.h"

struct trial {
    const struct machine *machine;
    struct insn insn;
    struct step_record record;
    const struct hart *before;
    struct hart *after; /* of memory, it has only what the instruction accesses */
    struct buffer *out;
};

static void effect(const struct trial *trial, struct phrase text) {
    buffer_printf(trial->out, "  %s\n", text.text);
}

/* False if any of it is guarded. */
static bool copy_memory(const struct trial *trial, uint32_t address, uint32_t size) {
    for (uint32_t i = 0; i < size; i++) {
        uint8_t byte;
        if (!machine_read_memory(trial->machine, address + i, &byte, 1))
            return false;
        write_byte(trial->after, address + i, byte);
    }
    return true;
}

static void run(struct trial *trial) {
    struct step_record *record = &trial->record;
    struct access access = record->access = hart_access_of(trial->before, trial->insn);
    bool reachable = !access.size || copy_memory(trial, access.address, access.size);
    record->old_value = read_sized(trial->after, access.address, access.size);
    hart_execute(trial->after, trial->insn);
    record->new_value = read_sized(trial->after, access.address, access.size);
    if (!reachable && !trial->after->ms.stopped)
        raise_exception(trial->after,
                        access.kind == ACCESS_READ ? CAUSE_LOAD_ACCESS : CAUSE_STORE_ACCESS,
                        access.address);
}

static void state_inputs(const struct trial *trial, struct register_list inputs) {
    for (size_t i = 0; i < inputs.count; i++)
        buffer_printf(trial->out, "%s%s = %s", i ? ", " : "With ",
                      word_register_name(inputs.numbers[i]).text,
                      word_register(trial->machine, trial->before, inputs.numbers[i]).text);
    buffer_append_text(trial->out, inputs.count ? ":\n" : "Effect:\n");
}

static struct register_list inputs_of(const struct trial *trial) {
    struct register_list inputs = registers_read(trial->insn);
    if (is_csr_instruction(trial->insn) && csr_exists(trial->before, trial->insn.imm))
        register_list_add(&inputs, MACHINE_REG_CSR0 + trial->insn.imm);
    if (trial->insn.op == OP_MRET)
        register_list_add(&inputs, MACHINE_REG_CSR0 + CSR_MEPC);
    return inputs;
}

/* --- Instructions that end in a host call or a trap. --- */

static void predict_host_call(const struct trial *trial, bool semihosting) {
    const struct platform *platform = machine_platform(trial->machine);
    const char *name = platform_call_name(platform, semihosting);
    state_inputs(trial, registers_of_host_call(platform, semihosting));
    effect(trial, name ? phrase("the host serves the call: %s", name)
                       : phrase("the host knows no such call, so the machine stops"));
}

static void predict_trap(const struct trial *trial, struct model_status raised) {
    const struct machine *machine = trial->machine;
    state_inputs(trial, inputs_of(trial));
    if (trial->insn.op != OP_ILLEGAL && !isa_provides(trial->before->extensions, trial->insn))
        effect(trial, phrase("this machine (%s) has no such instruction",
                             isa_to_string(trial->before->extensions).text));
    else if (isa_rows[trial->insn.op].access_size && raised.cause != CAUSE_ILLEGAL_INSTRUCTION)
        effect(trial, phrase("the address is 0x%08x", raised.value));
    if (!hart_has_handler(trial->before)) {
        effect(trial, phrase("%s; with no trap handler, the machine stops",
                             trap_cause_name(raised.cause)));
        return;
    }
    effect(trial, phrase("mcause <- %u, a trap: %s", raised.cause, trap_cause_name(raised.cause)));
    effect(trial, phrase("mepc <- %s", word_address(machine, trial->before->pc).text));
    effect(trial, phrase("mtval <- 0x%x", raised.value));
    effect(trial,
           phrase("pc <- %s",
                  word_address(machine, hart_handler_address(trial->before, raised.cause)).text));
}

static bool is_semihosting_call(const struct trial *trial) {
    write_pc(trial->after, trial->before->pc);
    return trial->insn.length == 4 && copy_memory(trial, trial->before->pc - 4, 12) &&
           platform_is_semihosting_call(trial->after);
}

static void predict_exception(const struct trial *trial) {
    struct model_status raised = read_ms(trial->after);
    bool is_ecall = raised.cause == CAUSE_USER_ECALL || raised.cause == CAUSE_MACHINE_ECALL;
    bool semihosting = raised.cause == CAUSE_BREAKPOINT && is_semihosting_call(trial);
    if (semihosting || (is_ecall && !hart_has_handler(trial->before))) {
        predict_host_call(trial, semihosting);
    } else if (raised.cause == CAUSE_BREAKPOINT && machine_options(trial->machine)->debugged) {
        state_inputs(trial, inputs_of(trial));
        effect(trial, phrase("the machine stops for the debugger; resuming goes on after it"));
    } else {
        predict_trap(trial, raised);
    }
}

/* --- Instructions that retire. --- */

static struct phrase new_value(const struct trial *trial, uint32_t number) {
    return word_register(trial->machine, trial->after, number);
}

static struct phrase destination_value(const struct trial *trial, uint32_t number) {
    if (is_x_register(number) && number != REG_SP && isa_rows[trial->insn.op].role == ROLE_COMPUTE)
        return formula_result(trial->machine, trial->insn, read_x(trial->after, number));
    return new_value(trial, number);
}

/* "a0 <- 5 + 7 = 12", where `source` may be empty. */
static void predict_destination(const struct trial *trial, struct phrase source) {
    uint8_t kind = isa_op_shape((enum isa_op)trial->insn.op).rd;
    uint32_t number = trial->insn.rd + (kind == FIELD_F ? (uint32_t)MACHINE_REG_F0 : 0);
    if (number != REG_ZERO)
        effect(trial, phrase("%s <- %s%s%s", word_register_name(number).text, source.text,
                             source.text[0] ? " = " : "", destination_value(trial, number).text));
    else if (source.text[0])
        effect(trial, phrase("%s is discarded: zero stays 0", source.text));
}

static void predict_float_details(const struct trial *trial) {
    static const char *const flags[] = {"inexact", "underflow", "overflow", "division by zero",
                                        "invalid operation"};
    struct insn insn = trial->insn;
    struct register_list inputs = registers_read(insn);
    for (size_t i = 0; i < inputs.count; i++) {
        uint32_t number = inputs.numbers[i];
        if (!is_x_register(number) && formula_precision(insn) == SINGLE && insn.op != OP_FMV_X_W &&
            read_f(trial->before, number - MACHINE_REG_F0, SINGLE) !=
                (uint32_t)register_bits(trial->before, number))
            effect(trial, phrase("%s holds no single (it is not NaN-boxed), so it reads as nan",
                                 word_register_name(number).text));
    }
    uint32_t raised = flags_raised(trial->before, insn);
    for (size_t bit = COUNT(flags); bit-- > 0;) {
        if (raised >> bit & 1)
            effect(trial, phrase("fflags gains 0x%x: %s", 1U << bit, flags[bit]));
    }
    if (raised & FLAG_INEXACT)
        effect(trial,
               phrase("rounding is %s", isa_rounding_names[rounding_of(trial->before, insn)]));
}

static void predict_computation(const struct trial *trial, struct phrase formula) {
    if (isa_op_shape((enum isa_op)trial->insn.op).rd == FIELD_LITERAL) {
        effect(trial, phrase("none: this one hart already does everything in order"));
        return;
    }
    predict_destination(trial, formula);
    predict_float_details(trial);
}

static void predict_branch(const struct trial *trial, struct phrase condition) {
    bool taken = branch_is_taken(trial->before, trial->insn);
    effect(trial, phrase("%s is %s, so the branch is %s", condition.text, taken ? "true" : "false",
                         taken ? "taken" : "not taken"));
    effect(trial, phrase("pc <- %s", word_address(trial->machine, trial->after->pc).text));
}

static void predict_jump(const struct trial *trial, struct phrase target) {
    bool drops_bit =
        trial->insn.op == OP_JALR && (rs1(trial->before, trial->insn) + trial->insn.imm) % 2;
    predict_destination(trial, (struct phrase){""});
    effect(trial, phrase("pc <- %s%s = %s", target.text, drops_bit ? ", without bit 0," : "",
                         word_address(trial->machine, trial->after->pc).text));
}

static struct phrase bytes_of(uint64_t value, uint32_t size) {
    struct phrase text = {""};
    for (uint32_t i = 0; i < size; i++)
        phrase_append(&text, " %02x", (unsigned)(value >> 8 * i & 0xff));
    return text;
}

static void predict_access(const struct trial *trial, struct phrase formula) {
    const struct step_record *record = &trial->record;
    struct access access = record->access;
    bool updates = isa_rows[trial->insn.op].role == ROLE_UPDATE;
    struct phrase where = word_location(trial->machine, access);
    if (!updates && isa_rows[trial->insn.op].extension != EXT_A && trial->insn.imm != 0)
        effect(trial, phrase("the address is %s = 0x%08x", formula.text, access.address));
    if (access.kind & ACCESS_READ)
        predict_destination(trial, where);
    if (access.kind & ACCESS_WRITE)
        effect(trial,
               phrase("%s <- %s%s%s", where.text, updates ? formula.text : "", updates ? " = " : "",
                      word_contents(trial->machine, record->new_value, access.size).text));
    if (trial->insn.op == OP_SC_W)
        predict_destination(trial, phrase(access.kind ? "success" : "failure (no reservation)"));
    if (access.kind && is_device(trial->machine, access.address))
        effect(trial, phrase("the address belongs to a device, which may act on the access"));
    else if (access.kind)
        effect(trial, phrase("in memory%s:%s", access.size > 1 ? ", lowest address first" : "",
                             bytes_of(record->new_value, access.size).text));
}

static void predict_system(const struct trial *trial) {
    struct register_list written = registers_written(trial->after, &trial->record);
    for (size_t i = 0; i < written.count; i++)
        effect(trial, phrase("%s <- %s", word_register_name(written.numbers[i]).text,
                             new_value(trial, written.numbers[i]).text));
    if (trial->insn.op == OP_MRET)
        effect(trial,
               phrase("pc <- %s, in %s mode", word_address(trial->machine, trial->after->pc).text,
                      word_privilege(trial->after->csr.privilege)));
    else if (trial->insn.op == OP_WFI)
        effect(trial, phrase(hart_can_wake(trial->before)
                                 ? "time passes until an interrupt that mie enables is pending"
                                 : "it waits for ever: no interrupt is enabled and on its way"));
    else if (written.count == 0)
        effect(trial, phrase("none: the value that is read is discarded"));
}

static void predict_retirement(const struct trial *trial) {
    struct phrase formula =
        formula_of(trial->before, trial->insn, (uint32_t)trial->record.old_value);
    state_inputs(trial, inputs_of(trial));
    switch (isa_rows[trial->insn.op].role) {
    case ROLE_COMPUTE:
        predict_computation(trial, formula);
        break;
    case ROLE_BRANCH:
        predict_branch(trial, formula);
        break;
    case ROLE_JUMP:
        predict_jump(trial, formula);
        break;
    case ROLE_SYSTEM:
        predict_system(trial);
        break;
    default:
        predict_access(trial, formula);
    }
}

void prediction_append(const struct machine *machine, struct insn insn, uint32_t address,
                       struct buffer *out) {
    _Alignas(struct hart) struct hart_snapshot snapshot;
    hart_save(machine_hart(machine), &snapshot);
    struct hart *before = (struct hart *)&snapshot;
    write_pc(before, address);
    struct trial trial = {.machine = machine,
                          .insn = insn,
                          .record = {.kind = STEP_RETIRED, .before = before, .insn = insn},
                          .before = before,
                          .after = hart_create(before->extensions, before->trap_misaligned),
                          .out = out};
    if (!trial.after) {
        buffer_append_text(
            out, "Trying it out needs another 4 GiB of address space; raise ulimit -v.\n");
        return;
    }
    hart_restore(trial.after, &snapshot);
    run(&trial);
    if (trial.after->ms.stopped)
        predict_exception(&trial);
    else
        predict_retirement(&trial);
    hart_destroy(trial.after);
}
