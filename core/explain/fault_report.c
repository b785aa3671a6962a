/* The scene of a fault: the instruction to blame, where its operands came from, and the way there.
 */
#include "core/explain/explain.h"
#include "core/explain/jumps.h"
#include "core/explain/registers.h"
#include "core/explain/wording.h"
#include "core/isa/codec.h"

enum { REVIEWED_STEPS = 100000 };

/* An instruction that ran; none if its length is 0. */
struct deed {
    struct insn insn;
    uint32_t pc;
};

struct review {
    const struct machine *machine;
    struct jumps jumps;
    struct deed writers[MACHINE_REG_CSR0]; /* of each x and f register, before the last step */
    struct deed last;
    struct register_list last_wrote;
    _Alignas(struct hart) struct hart_snapshot before_last;
};

static void credit_last_step(struct review *review) {
    for (size_t i = 0; i < review->last_wrote.count; i++) {
        if (!is_csr(review->last_wrote.numbers[i]))
            review->writers[review->last_wrote.numbers[i]] = review->last;
    }
}

static void note_step(void *context, const struct step_record *record) {
    struct review *review = context;
    const struct hart *after = machine_hart(review->machine);
    jumps_note(&review->jumps, after, record);
    credit_last_step(review);
    review->last = (struct deed){record->insn, record->before->pc};
    review->last_wrote = registers_written(after, record);
    hart_save(record->before, &review->before_last);
}

/* Whether pc has left the code, in which case the step that sent it there is the one to look at. */
static bool is_astray(const struct machine *machine) {
    const struct hart *hart = machine_hart(machine);
    const struct program *program = machine_program(machine);
    const struct section *section = program ? program_section_at(program, hart->pc) : NULL;
    return hart_fetch(hart).op == OP_ILLEGAL &&
           (section ? !section->executable : read_word(hart, hart->pc) == 0);
}

static void append_place(const struct machine *machine, uint32_t pc, struct buffer *out) {
    const struct program *program = machine_program(machine);
    const struct symbol *symbol = program ? program_symbol_at(program, pc) : NULL;
    struct source_line line;
    buffer_printf(out, "  at 0x%08x", pc);
    if (symbol)
        buffer_printf(out, " in %s", symbol->name);
    if (program && program_line_at(program, pc, &line))
        buffer_printf(out, " (%s:%u)", line.file, line.line);
    buffer_append_byte(out, '\n');
}

static void append_registers(const struct review *review, const struct hart *hart, struct insn insn,
                             struct buffer *out) {
    const struct machine *machine = review->machine;
    bool semihosting = insn.op == OP_EBREAK && platform_is_semihosting_call(machine_hart(machine));
    struct register_list involved =
        insn.op == OP_ECALL || semihosting
            ? registers_of_host_call(machine_platform(machine), semihosting)
            : registers_read(insn);
    size_t operands = involved.count;
    register_list_add(&involved, REG_RA);
    register_list_add(&involved, REG_SP);
    buffer_append_text(out, "  registers:\n");
    for (size_t i = 0; i < involved.count; i++) {
        uint32_t number = involved.numbers[i];
        struct deed writer = review->writers[number];
        buffer_printf(out, "    %s = %s", word_register_name(number).text,
                      word_register(machine, hart, number).text);
        if (i < operands && writer.insn.length)
            buffer_printf(out, ", set by `%s` at %s",
                          word_instruction(machine, writer.insn, writer.pc).text,
                          word_line(machine, writer.pc).text);
        else if (i < operands && !review->jumps.is_partial)
            buffer_append_text(out, ", as it was at the start");
        buffer_append_byte(out, '\n');
    }
}

void explain_fault(struct machine *machine, struct buffer *out) {
    const struct hart *hart = machine_hart(machine);
    uint64_t reach = MIN(hart->steps - machine_history(machine).begin, REVIEWED_STEPS);
    struct review review = {.machine = machine, .jumps.is_partial = reach < hart->steps};
    machine_review(machine, reach, (struct observer){&review, note_step});

    bool blames_last = review.last.insn.length && is_astray(machine);
    struct deed culprit = blames_last ? review.last : (struct deed){hart_fetch(hart), hart->pc};
    if (!blames_last)
        credit_last_step(&review);
    buffer_printf(out, "  %s: %s\n", blames_last ? "last instruction run" : "instruction",
                  word_instruction(machine, culprit.insn, culprit.pc).text);
    append_place(machine, culprit.pc, out);
    append_registers(&review, blames_last ? (const struct hart *)&review.before_last : hart,
                     culprit.insn, out);
    jumps_append(&review.jumps, machine, out);
    jumps_release(&review.jumps);
}
