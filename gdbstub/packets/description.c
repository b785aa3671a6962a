/* What qXfer reads: the target description, generated from the register and CSR tables, and the
 * name of the program's symbol file. */
#include "core/isa/names.h"
#include "gdbstub/packets/packets.h"

/* Leaves out a register that this hart does not have. */
static void describe(struct gdb_stub *stub, const char *name, uint32_t number, const char *type) {
    unsigned size = machine_register_size(stub->machine, number);
    /* LLDB needs its own number for pc to find the caller at a function's first instruction. */
    const char *more = number == MACHINE_REG_PC ? " dwarf_regnum=\"11451\"" : "";
    if (size)
        buffer_printf(&stub->description,
                      "<reg name=\"%s\" bitsize=\"%u\" regnum=\"%u\" type=\"%s\"%s/>\n", name,
                      8 * size, number, type, more);
}

static void describe_csr(struct gdb_stub *stub, uint32_t number) {
    describe(stub, isa_csr_name(number).text, MACHINE_REG_CSR0 + number, "uint32");
}

static const char *type_of_x(uint32_t number) {
    if (number == REG_RA)
        return "code_ptr";
    bool points = number == REG_SP || number == REG_GP || number == REG_TP || number == REG_S0;
    return points ? "data_ptr" : "int";
}

/* LLDB finds arguments and frames only under the ABI's names, with fp for s0. */
static void describe_cpu(struct gdb_stub *stub) {
    for (uint32_t i = 0; i < REG_COUNT; i++)
        describe(stub, i == REG_S0 ? "fp" : isa_x_names[i], MACHINE_REG_X0 + i, type_of_x(i));
    describe(stub, "pc", MACHINE_REG_PC, "code_ptr");
}

static void describe_fpu(struct gdb_stub *stub) {
    bool doubles = machine_register_size(stub->machine, MACHINE_REG_F0) == sizeof(double);
    for (uint32_t i = 0; i < REG_COUNT; i++)
        describe(stub, isa_f_names[i], MACHINE_REG_F0 + i, doubles ? "ieee_double" : "ieee_single");
    for (uint32_t number = CSR_FFLAGS; number <= CSR_FCSR; number++)
        describe_csr(stub, number);
}

static void describe_csrs(struct gdb_stub *stub) {
    for (uint32_t number = CSR_FCSR + 1; number < CSR_NUMBER_LIMIT; number++)
        if (machine_register_size(stub->machine, MACHINE_REG_CSR0 + number))
            describe_csr(stub, number);
}

static void describe_virtual(struct gdb_stub *stub) {
    describe(stub, "priv", MACHINE_REG_PRIVILEGE, "uint32");
}

static void describe_target(struct gdb_stub *stub) {
    static const struct {
        const char *name;
        uint32_t witness; /* the feature is there if this register is */
        void (*describe)(struct gdb_stub *stub);
    } features[] = {
        {"cpu", MACHINE_REG_PC, describe_cpu},
        {"fpu", MACHINE_REG_F0, describe_fpu},
        {"csr", MACHINE_REG_CSR0 + CSR_MSTATUS, describe_csrs},
        {"virtual", MACHINE_REG_PRIVILEGE, describe_virtual},
    };
    struct buffer *xml = &stub->description;
    buffer_clear(xml);
    /* Without the osabi, GDB assumes Linux and steps with breakpoints, which miss traps. */
    buffer_append_text(xml, "<?xml version=\"1.0\"?>\n<!DOCTYPE target SYSTEM \"gdb-target.dtd\">\n"
                            "<target version=\"1.0\">\n<architecture>riscv:rv32</architecture>\n"
                            "<osabi>none</osabi>\n");
    for (size_t i = 0; i < COUNT(features); i++) {
        if (!machine_register_size(stub->machine, features[i].witness))
            continue;
        buffer_printf(xml, "<feature name=\"org.gnu.gdb.riscv.%s\">\n", features[i].name);
        features[i].describe(stub);
        buffer_append_text(xml, "</feature>\n");
    }
    buffer_append_text(xml, "</target>\n");
}

/* Answers the offset,length that ends a qXfer read. */
static enum answer transfer(struct gdb_stub *stub, struct scan *args, const char *text) {
    struct range part = scan_range(args, ",");
    if (!scan_finished(args) || part.length == 0) /* an m reply must hold at least a byte */
        return stub_reply(stub, "E00");           /* the one error that qXfer prescribes */
    size_t length = strlen(text);
    if (part.address > length)
        return ANSWER_MALFORMED;
    size_t left = length - part.address;
    stub_reply(stub, part.length < left ? "m" : "l");
    put_binary(&stub->reply, text + part.address, MIN(part.length, left));
    return ANSWER_REPLY;
}

/* qXfer:features:read:target.xml:offset,length */
enum answer packet_read_features(struct gdb_stub *stub, struct scan *args) {
    const struct buffer *xml = &stub->description;
    if (xml->length == 0 || xml->failed)
        describe_target(stub);
    scan_expect(args, ":target.xml:");
    enum answer answer = xml->failed ? ANSWER_NO_MEMORY : transfer(stub, args, buffer_text(xml));
    stub->client.has_description |= answer == ANSWER_REPLY && *buffer_text(&stub->reply) != 'E';
    return answer;
}

/* qXfer:exec-file:read:[pid]:offset,length */
enum answer packet_read_program_name(struct gdb_stub *stub, struct scan *args) {
    if (!stub->options.symbol_file)
        return ANSWER_UNSUPPORTED;
    scan_expect(args, ":");
    if (!scan_accept(args, ":")) {
        scan_number(args);
        scan_expect(args, ":");
    }
    return transfer(stub, args, stub->options.symbol_file);
}
