#include "core/explain/wording.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "core/explain/registers.h"
#include "core/hart/exec_float.h"
#include "core/isa/disassemble.h"

enum {
    SMALL = 0x10000,
    STACK_REACH = 1 << 20, /* a value this near sp is taken for an address */
    LONGEST_TARGET = 32,   /* what a disassembly has room for */
};

static bool is_within(uint32_t value, uint32_t distance) {
    return value + distance - 1 < 2 * distance - 1;
}

struct phrase word_signed(uint32_t value) {
    return is_within(value, SMALL) ? phrase("%d", (int32_t)value) : phrase("0x%08x", value);
}

struct phrase word_unsigned(uint32_t value) {
    return value < SMALL ? phrase("%u", value) : phrase("0x%08x", value);
}

struct phrase word_float(uint64_t bits, enum precision precision) {
    union {
        uint64_t bits;
        float single;
        double wide;
    } view = {bits};
    double value = precision == SINGLE ? view.single : view.wide;
    if (!isfinite(value))
        return phrase("%s", isnan(value) ? "nan" : value < 0 ? "-inf" : "inf");
    if (fabs(value) < 1e9 && value == trunc(value))
        return phrase("%.1f", value);
    for (int digits = 1;; digits++) {
        struct phrase text = phrase("%.*g", digits, value);
        double parsed = precision == SINGLE ? strtof(text.text, NULL) : strtod(text.text, NULL);
        if (parsed == value || digits == DBL_DECIMAL_DIG)
            return text;
    }
}

static const struct symbol *symbol_at(const struct machine *machine, uint32_t address) {
    const struct program *program = machine_program(machine);
    return program ? program_symbol_at(program, address) : NULL;
}

static int compare_with_symbol(const void *address, const void *symbol) {
    uint32_t wanted = *(const uint32_t *)address, found = ((const struct symbol *)symbol)->address;
    return (wanted > found) - (wanted < found);
}

/* A label right at the address, such as a loop's, says more than an offset into its function. */
static const struct symbol *label_or_symbol_at(const struct machine *machine, uint32_t address) {
    const struct program *program = machine_program(machine);
    const struct symbol *symbol = symbol_at(machine, address);
    if (!program || !program->symbol_count || (symbol && symbol->address == address))
        return symbol;
    const struct symbol *label = bsearch(&address, program->symbols, program->symbol_count,
                                         sizeof *program->symbols, compare_with_symbol);
    bool is_code = label && (label->in_code || strcmp(label->name, PROGRAM_EXIT_SYMBOL) == 0);
    return is_code ? label : symbol;
}

static struct phrase offset_from(const struct symbol *symbol, uint32_t address) {
    if (address == symbol->address)
        return phrase("%s", symbol->name);
    return phrase("%s+%u", symbol->name, address - symbol->address);
}

static bool is_on_stack(const struct machine *machine, uint32_t address) {
    uint32_t sp = read_x(machine_hart(machine), REG_SP);
    const struct symbol *symbol = symbol_at(machine, address);
    /* A stack often lies in a section, after a label that says nothing about it. */
    return is_within(address - sp, STACK_REACH) &&
           (!symbol || (!symbol->size && symbol == symbol_at(machine, sp - 1)));
}

struct phrase word_address(const struct machine *machine, uint32_t address) {
    const struct symbol *symbol = label_or_symbol_at(machine, address);
    if (!symbol || is_on_stack(machine, address))
        return phrase("0x%08x", address);
    return phrase("0x%08x <%s>", address, offset_from(symbol, address).text);
}

struct phrase word_value(const struct machine *machine, uint32_t value) {
    if (is_within(value, SMALL))
        return word_signed(value);
    if (label_or_symbol_at(machine, value) || is_on_stack(machine, value))
        return word_address(machine, value);
    return phrase("0x%08x (%d)", value, (int32_t)value);
}

struct phrase word_contents(const struct machine *machine, uint64_t value, uint32_t size) {
    if (size == 4)
        return word_value(machine, (uint32_t)value);
    if (size == 1 && value >= ' ' && value <= '~')
        return phrase("0x%02x '%c'", (unsigned)value, (int)value);
    return phrase("0x%0*" PRIx64, 2 * (int)size, value);
}

bool is_device(const struct machine *machine, uint32_t address) {
    struct device_range devices[PLATFORM_MAX_DEVICES];
    unsigned count = platform_devices(&machine_platform(machine)->setup, devices);
    for (unsigned i = 0; i < count; i++) {
        if (address - devices[i].address < devices[i].size)
            return true;
    }
    return false;
}

struct phrase word_location(const struct machine *machine, struct access access) {
    static const char *const units[] = {"byte", "halfword", "word", "doubleword"};
    return phrase("%s at %s", units[__builtin_ctz(access.size)],
                  word_address(machine, access.address).text);
}

struct phrase word_register_name(uint32_t number) {
    if (is_csr(number))
        return phrase("%s", isa_csr_name(number - MACHINE_REG_CSR0).text);
    return phrase("%s", is_x_register(number) ? isa_x_names[number]
                                              : isa_f_names[number - MACHINE_REG_F0]);
}

struct phrase word_register(const struct machine *machine, const struct hart *hart,
                            uint32_t number) {
    uint64_t bits = register_bits(hart, number);
    uint32_t csr = number - MACHINE_REG_CSR0;
    if (number == REG_SP)
        return phrase("0x%08" PRIx64, bits);
    if (is_x_register(number))
        return word_value(machine, (uint32_t)bits);
    if (is_csr(number) && (csr == CSR_MEPC || csr == CSR_MTVEC))
        return word_address(machine, (uint32_t)bits);
    if (is_csr(number))
        return phrase("0x%" PRIx64, bits);
    bool is_single = (bits & NAN_BOX) == NAN_BOX || !(hart->extensions & EXT_D);
    return word_float(bits, is_single ? SINGLE : DOUBLE);
}

static bool find_line(const struct machine *machine, uint32_t address, struct phrase *text) {
    const struct program *program = machine_program(machine);
    struct source_line line;
    if (!program || !program_line_at(program, address, &line))
        return false;
    const char *slash = strrchr(line.file, '/');
    *text = phrase("%s:%u", slash ? slash + 1 : line.file, line.line);
    return true;
}

struct phrase word_line(const struct machine *machine, uint32_t address) {
    const struct symbol *symbol = symbol_at(machine, address);
    struct phrase line;
    if (find_line(machine, address, &line))
        return line;
    return symbol ? offset_from(symbol, address) : phrase("0x%08x", address);
}

struct phrase word_place(const struct machine *machine, uint32_t address) {
    const struct symbol *symbol = symbol_at(machine, address);
    struct phrase line;
    if (symbol && find_line(machine, address, &line))
        return phrase("%s (%s)", symbol->name, line.text);
    return word_line(machine, address);
}

struct phrase word_code_address(const struct machine *machine, uint32_t address) {
    struct phrase number = phrase("0x%08x", address), place = word_place(machine, address);
    return strcmp(number.text, place.text) ? phrase("%s in %s", number.text, place.text) : number;
}

struct phrase word_instruction(const struct machine *machine, struct insn insn, uint32_t pc) {
    const struct symbol *symbol = label_or_symbol_at(machine, pc + insn.imm);
    if (!symbol || symbol->address != pc + insn.imm || strlen(symbol->name) > LONGEST_TARGET)
        return phrase("%s", isa_disassemble(insn, pc).text);
    return phrase("%s", isa_disassemble_to(insn, symbol->name).text);
}

const char *word_privilege(uint32_t privilege) {
    return privilege == PRIVILEGE_USER ? "user" : "machine";
}
