/* Errors and warnings. `where` points into the source text, or is NULL for the whole program. */
#ifndef CORE_PROGRAM_ASSEMBLER_DIAGNOSTICS_H
#define CORE_PROGRAM_ASSEMBLER_DIAGNOSTICS_H

#include "core/program/assembler/assembly.h"

PRINTF_LIKE(4)
void as_report(struct assembly *as, enum severity severity, const char *where, const char *format,
               ...);

/* Reports an error and yields false, for `return ERROR(as, where, ...)`. */
#define ERROR(as, ...) (as_report(as, SEVERITY_ERROR, __VA_ARGS__), as_failed())

static inline bool as_failed(void) {
    return false;
}

/* Reports an error after which it makes no sense to go on, and jumps back to `assemble`. */
PRINTF_LIKE(3)
_Noreturn void as_give_up(struct assembly *as, const char *where, const char *format, ...);

static inline _Noreturn void as_out_of_memory(struct assembly *as) {
    as_give_up(as, NULL, "there is not enough memory to assemble the program");
}

/* False, after an error that gives the range, if the value is outside it. */
bool as_check_range(struct assembly *as, const char *where, const char *what, int64_t value,
                    int64_t low, int64_t high);

/* Writes all that was reported, in the order of the source. */
void diagnostics_render(struct assembly *as, struct buffer *out);

#endif
