#include "core/hart/csr.h"

#include "core/hart/trap.h"

enum {
    MISA_B = 1 << 1,
    MISA_USER_MODE = 1 << 20,
    MISA_XLEN_32 = 1 << 30,
    COUNT_CYCLE = 1 << 0,
    COUNT_TIME = 1 << 1,
    COUNT_INSTRET = 1 << 2,
    UPPER_HALF = 0x80, /* tells cycleh from cycle, and so on */
    TINFO_NO_TRIGGER = 1,
};

#define MSTATUS_SD UINT32_C(0x80000000)

/* The extension that brings a CSR, or 0 if none does. */
static uint32_t extension_of(uint32_t number) {
#define CSR(id, name, csr_number, extension, help) (number == (csr_number)) ? EXT_##extension:
#define ZERO_CSRS(prefix, suffix, first, last, base)                                               \
    (number >= (base) + (first) && number <= (base) + (last)) ? EXT_ZICSR:
    return
#include "core/isa/csrs.def"
        0;
#undef CSR
#undef ZERO_CSRS
}

bool csr_exists(const struct hart *hart, uint32_t number) {
    return (hart->extensions & extension_of(number)) != 0;
}

bool csr_is_accessible(const struct hart *hart, uint32_t number, bool writes) {
    uint32_t lowest_privilege = (number >> 8) & 3;
    if (!csr_exists(hart, number) || hart->csr.privilege < lowest_privilege ||
        (writes && csr_is_read_only(number)))
        return false;
    if (extension_of(number) == EXT_F)
        return (hart->csr.mstatus & MSTATUS_FS) != 0;
    if (extension_of(number) == EXT_ZICNTR && hart->csr.privilege != PRIVILEGE_MACHINE)
        return (hart->csr.mcounteren >> (number & 31)) & 1;
    return true;
}

/* What a counter's offset is added to. */
static uint64_t counter_base(const struct hart *hart, uint32_t counter) {
    if (hart->csr.mcountinhibit & counter)
        return 0;
    return counter == COUNT_CYCLE ? hart_cycles(hart) : hart->steps;
}

static uint64_t read_counter(const struct hart *hart, uint32_t counter) {
    return counter_base(hart, counter) +
           (counter == COUNT_CYCLE ? hart->csr.cycle_offset : hart->csr.instret_offset);
}

static bool about_to_count(const struct hart *hart, uint32_t counter, enum csr_writer writer) {
    return writer == BY_INSTRUCTION && !(hart->csr.mcountinhibit & counter);
}

/* Makes the next instruction read `value`. */
static void write_counter(struct hart *hart, uint32_t counter, uint64_t value,
                          enum csr_writer writer) {
    *(counter == COUNT_CYCLE ? &hart->csr.cycle_offset : &hart->csr.instret_offset) =
        value - counter_base(hart, counter) - about_to_count(hart, counter, writer);
}

static uint32_t half_of(uint64_t value, uint32_t number) {
    return (uint32_t)(number & UPPER_HALF ? value >> 32 : value);
}

static void write_counter_half(struct hart *hart, uint32_t counter, uint32_t number, uint32_t half,
                               enum csr_writer writer) {
    uint64_t old = read_counter(hart, counter);
    uint64_t value =
        number & UPPER_HALF ? (uint64_t)half << 32 | (uint32_t)old : (old >> 32) << 32 | half;
    write_counter(hart, counter, value, writer);
}

/* The write takes effect once its instruction is complete, so that counts by the old setting. */
static void write_mcountinhibit(struct hart *hart, uint32_t value, enum csr_writer writer) {
    uint64_t cycle = read_counter(hart, COUNT_CYCLE) + about_to_count(hart, COUNT_CYCLE, writer);
    uint64_t instret =
        read_counter(hart, COUNT_INSTRET) + about_to_count(hart, COUNT_INSTRET, writer);
    hart->csr.mcountinhibit = value & (COUNT_CYCLE | COUNT_INSTRET);
    write_counter(hart, COUNT_CYCLE, cycle, writer);
    write_counter(hart, COUNT_INSTRET, instret, writer);
}

static uint32_t read_misa(const struct hart *hart) {
    uint32_t bit_manipulation = EXT_ZBA | EXT_ZBB | EXT_ZBS;
    uint32_t letters = hart->extensions & EXT_LETTERS;
    if (letters & EXT_E)
        letters &= ~(uint32_t)EXT_I;
    if ((hart->extensions & bit_manipulation) == bit_manipulation)
        letters |= MISA_B;
    return MISA_XLEN_32 | MISA_USER_MODE | letters;
}

static void write_mstatus(struct hart *hart, uint32_t value) {
    uint32_t writable = MSTATUS_MIE | MSTATUS_MPIE | MSTATUS_MPRV | MSTATUS_TW;
    uint32_t previous_mode = (value & MSTATUS_MPP) >> MSTATUS_MPP_SHIFT;
    if (privilege_exists(previous_mode))
        writable |= MSTATUS_MPP;
    if (hart->extensions & EXT_F)
        writable |= MSTATUS_FS;
    hart->csr.mstatus = (hart->csr.mstatus & ~writable) | (value & writable);
}

static void write_fcsr(struct hart *hart, uint32_t frm, uint32_t fflags, enum csr_writer writer) {
    hart->csr.frm = frm & 7;
    hart->csr.fflags = fflags & 31;
    if (writer == BY_INSTRUCTION)
        hart->csr.mstatus |= MSTATUS_FS;
}

uint32_t csr_read(const struct hart *hart, uint32_t number) {
    const struct hart_csrs *csr = &hart->csr;
    // clang-format off
    switch (number) {
    case CSR_FFLAGS:        return csr->fflags;
    case CSR_FRM:           return csr->frm;
    case CSR_FCSR:          return csr->frm << 5 | csr->fflags;
    case CSR_MSTATUS:       return csr->mstatus | (~csr->mstatus & MSTATUS_FS ? 0 : MSTATUS_SD);
    case CSR_MISA:          return read_misa(hart);
    case CSR_MIE:           return csr->mie;
    case CSR_MTVEC:         return csr->mtvec;
    case CSR_MCOUNTEREN:    return csr->mcounteren;
    case CSR_MCOUNTINHIBIT: return csr->mcountinhibit;
    case CSR_MSCRATCH:      return csr->mscratch;
    case CSR_MEPC:          return csr->mepc;
    case CSR_MCAUSE:        return csr->mcause;
    case CSR_MTVAL:         return csr->mtval;
    case CSR_MIP:           return hart_pending_interrupts(hart);
    case CSR_TINFO:         return TINFO_NO_TRIGGER;
    case CSR_TIME: case CSR_TIMEH:
        return half_of(hart_time(hart), number);
    case CSR_MCYCLE: case CSR_MCYCLEH: case CSR_CYCLE: case CSR_CYCLEH:
        return half_of(read_counter(hart, COUNT_CYCLE), number);
    case CSR_MINSTRET: case CSR_MINSTRETH: case CSR_INSTRET: case CSR_INSTRETH:
        return half_of(read_counter(hart, COUNT_INSTRET), number);
    default:                return 0;
    }
    // clang-format on
}

void csr_write(struct hart *hart, uint32_t number, uint32_t value, enum csr_writer writer) {
    struct hart_csrs *csr = &hart->csr;
    uint32_t interrupts = 1 << INTERRUPT_SOFTWARE | 1 << INTERRUPT_TIMER | 1 << INTERRUPT_EXTERNAL;
    uint32_t counters = COUNT_CYCLE | COUNT_TIME | COUNT_INSTRET;
    // clang-format off
    switch (number) {
    case CSR_FFLAGS:        write_fcsr(hart, csr->frm, value, writer); break;
    case CSR_FRM:           write_fcsr(hart, value, csr->fflags, writer); break;
    case CSR_FCSR:          write_fcsr(hart, value >> 5, value, writer); break;
    case CSR_MSTATUS:       write_mstatus(hart, value); break;
    case CSR_MIE:           csr->mie = value & interrupts; break;
    case CSR_MTVEC:         csr->mtvec = value & ~2U; break; /* direct or vectored */
    case CSR_MCOUNTEREN:    csr->mcounteren = value & counters; break;
    case CSR_MCOUNTINHIBIT: write_mcountinhibit(hart, value, writer); break;
    case CSR_MSCRATCH:      csr->mscratch = value; break;
    case CSR_MEPC:          csr->mepc = value & (hart->extensions & EXT_C ? ~1U : ~3U); break;
    case CSR_MCAUSE:        csr->mcause = value; break;
    case CSR_MTVAL:         csr->mtval = value; break;
    case CSR_MCYCLE: case CSR_MCYCLEH:
        write_counter_half(hart, COUNT_CYCLE, number, value, writer); break;
    case CSR_MINSTRET: case CSR_MINSTRETH:
        write_counter_half(hart, COUNT_INSTRET, number, value, writer); break;
    default:                break;
    }
    // clang-format on
}
