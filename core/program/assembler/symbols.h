/* Labels and constants, and the values made of them. */
#ifndef CORE_PROGRAM_ASSEMBLER_SYMBOLS_H
#define CORE_PROGRAM_ASSEMBLER_SYMBOLS_H

#include "core/program/assembler/assembly.h"

/* The present file's symbol of this name, made undefined if it has none. */
struct as_symbol *symbol_named(struct assembly *as, struct name name);
/* A label without a name. */
struct as_symbol *symbol_at(struct assembly *as, struct place place);
/* What 1f or 1b refers to. */
struct as_symbol *symbol_numeric(struct assembly *as, const struct token *reference);

/* NULL after an error. */
struct as_symbol *symbol_define_label(struct assembly *as, const struct token *name,
                                      struct place place);
void symbol_define_numeric(struct assembly *as, const struct token *number, struct place place);
/* What was read before a constant is given a new value keeps the old one. */
bool symbol_equate(struct assembly *as, const struct token *name, struct value value,
                   bool may_change);

/* Accepts NULL. */
bool symbol_is_defined(const void *symbol);

/* Whether it belongs in the symbol table, which the compiler's own labels do not. */
static inline bool symbol_is_listed(const struct as_symbol *symbol) {
    struct name name = symbol->name;
    return name.length && !(name.length >= 2 && memcmp(name.start, ".L", 2) == 0);
}

/* value.c */

/* Applies a binary operator now if it can, and otherwise once addresses are known. */
bool value_combine(struct assembly *as, const char *where, uint8_t operation, struct value *left,
                   struct value right);
/* The label that a value is an offset from, or NULL. */
struct as_symbol *value_label(struct value value);
/* The number, under the present layout. A failure is reported at `where`, unless that is NULL. */
bool value_resolve(struct assembly *as, struct value value, const char *where, int64_t *number);

#endif
