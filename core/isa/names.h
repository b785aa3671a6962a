/* The names of registers, CSRs and rounding modes. */
#ifndef CORE_ISA_NAMES_H
#define CORE_ISA_NAMES_H

#include <stddef.h>

#include "core/isa/isa.h"

enum csr_number {
#define CSR(id, name, number, ...) CSR_##id = (number),
#define ZERO_CSRS(...)
#include "core/isa/csrs.def"
#undef CSR
#undef ZERO_CSRS
    CSR_NUMBER_LIMIT = 0x1000
};

struct csr_row {
    const char *name;
    const char *help;
    uint32_t number;
    uint32_t extension;
};

struct csr_family {
    const char *prefix, *suffix;
    uint32_t first, last; /* indices */
    uint32_t base;        /* the number that index 0 would have */
};

/* One of supervisor mode, which the hart lacks. Start-up code for larger harts names them. */
struct absent_csr {
    const char *name;
    uint32_t number;
};

extern const struct csr_row csr_rows[];
extern const size_t csr_row_count;
extern const struct csr_family csr_families[];
extern const size_t csr_family_count;
extern const struct absent_csr supervisor_csrs[];
extern const size_t supervisor_csr_count;

extern const char *const isa_x_names[REG_COUNT];
extern const char *const isa_f_names[REG_COUNT];
extern const char *const isa_rounding_names[8]; /* NULL for a reserved mode */

struct csr_name {
    char text[20];
};

/* The name of a CSR in the table or of supervisor mode; for any other, its number in hex. */
struct csr_name isa_csr_name(uint32_t number);

#endif
