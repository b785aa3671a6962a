/* The fetch-decode-execute cycle. */
#ifndef CORE_HART_STEP_H
#define CORE_HART_STEP_H

#include "core/hart/hart.h"

/* Runs the instruction at pc. If it faults, or is ecall or ebreak, `ms` is set and nothing else
 * changes. A hart whose `ms` is set stays as it is. */
void hart_step(struct hart *hart);

/* Steps `count` times, or until `ms` is set. */
void hart_run(struct hart *hart, uint64_t count);

/* The two halves of a step. */
struct insn hart_fetch(const struct hart *hart);
void hart_execute(struct hart *hart, struct insn insn);

enum access_kind { ACCESS_READ = 1, ACCESS_WRITE = 2 };

struct access {
    uint32_t address;
    uint32_t size;
    unsigned kind; /* set of enum access_kind; 0 for no access */
};

/* The data that the instruction would access if it ran now and did not fault. */
struct access hart_access_of(const struct hart *hart, struct insn insn);

#endif
