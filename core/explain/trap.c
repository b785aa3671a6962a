/* The trap registers in words. */
#include "core/hart/trap.h"

#include "core/explain/explain.h"
#include "core/explain/wording.h"
#include "core/hart/csr.h"
#include "core/isa/codec.h"

static void row(struct buffer *out, const struct hart *hart, uint32_t csr, struct phrase meaning) {
    buffer_printf(out, "%-7s 0x%08x  %s\n", isa_csr_name(csr).text, csr_read(hart, csr),
                  meaning.text);
}

static void continuation(struct buffer *out, struct phrase meaning) {
    buffer_printf(out, "%20s%s\n", "", meaning.text);
}

static struct phrase cause_meaning(uint32_t cause) {
    const char *name = trap_cause_name(cause);
    return phrase("%s %u: %s", cause & CAUSE_INTERRUPT ? "interrupt" : "exception",
                  cause & ~CAUSE_INTERRUPT, name ? name : "not one that this hart raises");
}

static void explain_mepc(const struct machine *machine, struct buffer *out) {
    const struct hart *hart = machine_hart(machine);
    uint32_t mepc = hart->csr.mepc, word = 0;
    row(out, hart, CSR_MEPC, phrase("mret goes to %s", word_place(machine, mepc).text));
    if (machine_read_memory(machine, mepc, (uint8_t *)&word, sizeof word))
        continuation(
            out, phrase("and runs `%s`", word_instruction(machine, isa_decode(word), mepc).text));
}

static struct phrase value_meaning(const struct machine *machine, uint32_t cause, uint32_t value) {
    struct phrase address = word_address(machine, value);
    struct insn insn = isa_decode(value);
    switch (cause) {
    case CAUSE_MISALIGNED_FETCH:
    case CAUSE_FETCH_ACCESS:
        return phrase("the address that could not be run: %s", address.text);
    case CAUSE_ILLEGAL_INSTRUCTION:
        if (insn.op == OP_ILLEGAL)
            return phrase("the bits that were fetched, which are no instruction");
        return phrase("the instruction that was refused: `%s`",
                      word_instruction(machine, insn, machine_hart(machine)->csr.mepc).text);
    case CAUSE_BREAKPOINT:
        return phrase("the address of the ebreak");
    case CAUSE_MISALIGNED_LOAD:
    case CAUSE_LOAD_ACCESS:
        return phrase("the address of the load: %s", address.text);
    case CAUSE_MISALIGNED_STORE:
    case CAUSE_STORE_ACCESS:
        return phrase("the address of the store: %s", address.text);
    default:
        return phrase("not used by this cause");
    }
}

static void explain_mstatus(const struct hart *hart, struct buffer *out) {
    static const char *const fpu_states[] = {"off", "on and unused", "on and clean",
                                             "on and in use"};
    uint32_t mstatus = hart->csr.mstatus;
    bool mie = mstatus & MSTATUS_MIE, mpie = mstatus & MSTATUS_MPIE;
    uint32_t mpp = (mstatus & MSTATUS_MPP) >> MSTATUS_MPP_SHIFT;
    uint32_t fs = (mstatus & MSTATUS_FS) / MSTATUS_FS_INITIAL;
    row(out, hart, CSR_MSTATUS,
        phrase("MIE=%d: interrupts are %s in machine mode", mie, mie ? "on" : "off"));
    continuation(out, phrase("MPIE=%d: mret turns them %s", mpie, mpie ? "on" : "off"));
    continuation(out, phrase("MPP=%u: mret goes to %s mode", mpp, word_privilege(mpp)));
    if (hart->extensions & EXT_F)
        continuation(out, phrase("FS=%u: the FPU is %s", fs, fpu_states[fs]));
}

static struct phrase interrupts_in(const char *heading, uint32_t set) {
    struct phrase text =
        phrase("%s%s%s%s", set >> INTERRUPT_SOFTWARE & 1 ? ", software" : "",
               set >> INTERRUPT_TIMER & 1 ? ", timer" : "",
               set >> INTERRUPT_EXTERNAL & 1 ? ", external" : "", set ? "" : ", none");
    return phrase("%s:%s", heading, text.text + 1);
}

static struct phrase handler_meaning(const struct machine *machine) {
    const struct hart *hart = machine_hart(machine);
    uint32_t base = hart_handler_address(hart, 0);
    if (!hart_has_handler(hart))
        return phrase("no handler: a fault stops the machine");
    return phrase("traps go to %s%s", word_place(machine, base).text,
                  base == hart->csr.mtvec ? "" : ", interrupt N to 4*N bytes after it");
}

void explain_trap(const struct machine *machine, struct buffer *out) {
    const struct hart *hart = machine_hart(machine);
    const struct hart_csrs *csr = &hart->csr;
    if (!csr->mcause && !csr->mepc && !csr->mtval) {
        buffer_append_text(out, "No trap has entered a handler: mcause, mepc and mtval are 0.\n");
    } else {
        row(out, hart, CSR_MCAUSE, cause_meaning(csr->mcause));
        explain_mepc(machine, out);
        row(out, hart, CSR_MTVAL, value_meaning(machine, csr->mcause, csr->mtval));
    }
    explain_mstatus(hart, out);
    row(out, hart, CSR_MTVEC, handler_meaning(machine));
    row(out, hart, CSR_MIE, interrupts_in("enabled", csr->mie));
    row(out, hart, CSR_MIP, interrupts_in("pending", hart_pending_interrupts(hart)));
    buffer_printf(out, "The hart is in %s mode.\n", word_privilege(csr->privilege));
}
