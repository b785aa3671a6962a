/* One instruction: what it is, its bit fields, and what it will do. */
#include "core/explain/diagram.h"
#include "core/explain/explain.h"
#include "core/explain/prediction.h"
#include "core/explain/wording.h"
#include "core/hart/trap.h"
#include "core/isa/codec.h"
#include "core/isa/compressed.h"

static struct phrase origin_of(struct insn insn) {
    uint32_t extension = insn.length == 2 ? EXT_C : isa_rows[insn.op].extension;
    if (insn.op == OP_MRET || insn.op == OP_WFI)
        return phrase("the privileged architecture");
    return phrase("%s%s", extension == EXT_I ? "RV32" : "extension ",
                  isa_extension_name(extension));
}

static void identify(const struct machine *machine, struct insn insn, uint32_t address,
                     struct buffer *out) {
    if (insn.op == OP_ILLEGAL) {
        buffer_printf(out, "0x%0*x is not an instruction\n", 2 * insn.length, insn.bits);
        return;
    }
    buffer_printf(out, "0x%0*x is `%s`", 2 * insn.length, insn.bits,
                  word_instruction(machine, insn, address).text);
    if (insn.length == 2)
        buffer_printf(
            out, ", short for `%s`",
            word_instruction(machine, isa_decode(isa_expand((uint16_t)insn.bits)), address).text);
    buffer_printf(out, "\n%s, from %s: %s\n", diagram_format_name(insn), origin_of(insn).text,
                  isa_rows[insn.op].help);
}

static void explain(const struct machine *machine, struct insn insn, uint32_t address,
                    struct buffer *out) {
    identify(machine, insn, address, out);
    diagram_draw(insn, out);
    prediction_append(machine, insn, address, out);
}

static bool is_exit(const struct program *program, uint32_t address) {
    const struct symbol *end = program ? program_find_symbol(program, PROGRAM_EXIT_SYMBOL) : NULL;
    return end && end->address == address;
}

/* NULL if the word at the address is worth explaining. */
static const char *why_no_code(const struct machine *machine, uint32_t address, uint32_t *word) {
    const struct program *program = machine_program(machine);
    if (!machine_read_memory(machine, address, (uint8_t *)word, sizeof *word))
        return "is in the guarded first page of memory, which holds no code";
    if (is_exit(program, address))
        return "is where the program returns to: it exits there, with the status in a0";
    if (address % 2)
        return "is odd, and no instruction can start there";
    if (*word == 0 && !(program && program_section_at(program, address)))
        return "holds only zeros: no code was loaded there";
    return NULL;
}

void explain_address(const struct machine *machine, uint32_t address, struct buffer *out) {
    const struct hart *hart = machine_hart(machine);
    uint32_t word = 0;
    const char *why = why_no_code(machine, address, &word);
    if (why) {
        buffer_printf(out, "Address 0x%08x %s.\n", address, why);
        if (address % 2 && address != read_pc(hart))
            buffer_printf(out, "For the encoding, use: monitor explain word 0x%08x\n", address);
        return;
    }
    buffer_printf(out, "At %s\n", word_code_address(machine, address).text);
    explain(machine, isa_decode(word), address, out);
    uint32_t interrupt = hart_due_interrupt(hart);
    if (address == read_pc(hart) && interrupt)
        buffer_printf(out, "But a %s is due, so the handler at %s runs first.\n",
                      trap_cause_name(interrupt),
                      word_address(machine, hart_handler_address(hart, interrupt)).text);
}

void explain_word(const struct machine *machine, uint32_t word, struct buffer *out) {
    if (isa_length(word) == 2 && word > UINT16_MAX)
        buffer_printf(
            out, "Bits 1-0 are not 11, so only the low half of 0x%08x is the instruction.\n", word);
    explain(machine, isa_decode(word), read_pc(machine_hart(machine)), out);
}
