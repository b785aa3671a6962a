/* Guessing what a mistake was meant to be. A hint is "" or starts with "; ", to end a message. */
#ifndef CORE_PROGRAM_ASSEMBLER_HINTS_H
#define CORE_PROGRAM_ASSEMBLER_HINTS_H

#include "core/program/assembler/assembly.h"

const char *hint_for_token(struct assembly *as, const struct token *token, const char *expected);

/* What is wrong with a TOKEN_OTHER_NUMBER, as the rest of a sentence. */
const char *hint_for_number(struct name number);

/* For the statement's next token, which is no instruction, directive or macro. */
void hint_report_unknown(struct assembly *as);
void hint_report_undefined(struct assembly *as, const struct as_symbol *symbol, const char *where);
void hint_report_bad_token(struct assembly *as, const char *where);

#endif
