#include "core/isa/names.h"

#include <stdio.h>

#include "core/support/macros.h"

const struct csr_row csr_rows[] = {
#define CSR(id, name, number, extension, help) {name, help, number, EXT_##extension},
#define ZERO_CSRS(...)
#include "core/isa/csrs.def"
#undef CSR
#undef ZERO_CSRS
};
const size_t csr_row_count = COUNT(csr_rows);

const struct csr_family csr_families[] = {
#define CSR(...)
#define ZERO_CSRS(...) {__VA_ARGS__},
#include "core/isa/csrs.def"
#undef CSR
#undef ZERO_CSRS
};
const size_t csr_family_count = COUNT(csr_families);

const char *const isa_x_names[REG_COUNT] = {
    "zero", "ra", "sp", "gp", "tp",  "t0",  "t1", "t2", "s0", "s1", "a0",
    "a1",   "a2", "a3", "a4", "a5",  "a6",  "a7", "s2", "s3", "s4", "s5",
    "s6",   "s7", "s8", "s9", "s10", "s11", "t3", "t4", "t5", "t6",
};

const char *const isa_f_names[REG_COUNT] = {
    "ft0", "ft1", "ft2", "ft3", "ft4",  "ft5",  "ft6", "ft7", "fs0",  "fs1",  "fa0",
    "fa1", "fa2", "fa3", "fa4", "fa5",  "fa6",  "fa7", "fs2", "fs3",  "fs4",  "fs5",
    "fs6", "fs7", "fs8", "fs9", "fs10", "fs11", "ft8", "ft9", "ft10", "ft11",
};

const char *const isa_rounding_names[8] = {"rne", "rtz", "rdn", "rup", "rmm", NULL, NULL, "dyn"};

const struct absent_csr supervisor_csrs[] = {
    {"sstatus", 0x100}, {"sie", 0x104},      {"stvec", 0x105}, {"scounteren", 0x106},
    {"senvcfg", 0x10a}, {"sscratch", 0x140}, {"sepc", 0x141},  {"scause", 0x142},
    {"stval", 0x143},   {"sip", 0x144},      {"satp", 0x180},  {"medeleg", 0x302},
    {"mideleg", 0x303},
};
const size_t supervisor_csr_count = COUNT(supervisor_csrs);

struct csr_name isa_csr_name(uint32_t number) {
    struct csr_name name;
    snprintf(name.text, sizeof name.text, "0x%x", number);
    for (size_t i = 0; i < csr_row_count; i++) {
        if (csr_rows[i].number == number)
            snprintf(name.text, sizeof name.text, "%s", csr_rows[i].name);
    }
    for (size_t i = 0; i < supervisor_csr_count; i++) {
        if (supervisor_csrs[i].number == number)
            snprintf(name.text, sizeof name.text, "%s", supervisor_csrs[i].name);
    }
    for (size_t i = 0; i < csr_family_count; i++) {
        const struct csr_family *family = &csr_families[i];
        uint32_t index = number - family->base;
        if (index >= family->first && index <= family->last)
            snprintf(name.text, sizeof name.text, "%s%u%s", family->prefix, index, family->suffix);
    }
    return name;
}
