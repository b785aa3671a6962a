/* Macros of both dialects: GNU's (\name, .endm) and RARS's (%name, .end_macro). */
#ifndef CORE_PROGRAM_ASSEMBLER_MACRO_H
#define CORE_PROGRAM_ASSEMBLER_MACRO_H

#include "core/program/assembler/directives.h"

enum { MAX_MACRO_PARAMETERS = 100 };

struct parameter {
    struct name name, fallback;
    bool required, takes_rest;
};

struct macro {
    struct name name;
    struct reader body;
    ARRAY(struct parameter) parameters;
    bool is_rars;
    struct table labels; /* under RARS's rules, each expansion has its own */
    struct macro *older; /* RARS tells macros of one name apart by their number of arguments */
};

/* Whether the statement calls one of these macros, rather than the instruction of the same name. */
bool macro_is_meant(const struct assembly *as, const struct macro *macro, bool is_instruction);
bool macro_call(struct assembly *as, const struct macro *macro);

/* The token after the argument that starts at `first`: arguments end at commas and at spaces. */
const struct token *macro_argument_end(const struct token *first, const struct token *end);
/* Takes one argument as GNU as does, without any quotes around it, and the comma after it. */
struct name macro_take_argument(struct assembly *as);

/* macro_expand.c: assembles the body with an argument for each parameter. */
void macro_expand(struct assembly *as, const struct macro *macro, const struct name *arguments,
                  const char *origin);

#endif
