/* Taking a statement's tokens. A parser returns false after it has either reported an error or said
 * with parse_expected what it missed; the latter is reported only if no other reading succeeds. */
#ifndef CORE_PROGRAM_ASSEMBLER_PARSE_H
#define CORE_PROGRAM_ASSEMBLER_PARSE_H

#include "core/program/assembler/diagnostics.h"

static inline bool parse_expected(struct assembly *as, const char *what) {
    if (!as->stuck || as->token > as->stuck) {
        as->stuck = as->token;
        as->expected = what;
    }
    return false;
}

static inline bool parse_at_end(const struct assembly *as) {
    return as->token->kind == TOKEN_END;
}

/* Takes the next token if it is of this kind. */
static inline bool parse_accept(struct assembly *as, uint8_t kind) {
    bool found = as->token->kind == kind;
    as->token += found;
    return found;
}

/* Passes the commas between operands, which are optional; true if an operand follows. */
static inline bool parse_more(struct assembly *as) {
    while (as->token->kind == ',')
        as->token++;
    return !parse_at_end(as);
}

static inline bool parse_end(struct assembly *as) {
    return !parse_more(as) || parse_expected(as, "the end of the line");
}

static inline void parse_skip_rest(struct assembly *as) {
    as->token = &as->tokens.items[as->tokens.count - 1];
}

bool parse_name(struct assembly *as, const char *what, struct name *name);
/* Appends a string's bytes to as->scratch. */
bool parse_string(struct assembly *as);
/* A string, as a C string in the pool. */
bool parse_text(struct assembly *as, const char **text);
/* The tokens from `first` up to `end`, as they would be written. */
struct name parse_spelling(struct assembly *as, const struct token *first, const struct token *end);

/* Reports what parse_expected was told, followed by `advice`. */
void parse_report(struct assembly *as, const char *advice);

/* expression.c */
bool parse_expression(struct assembly *as, struct value *value);
/* The same in a list without commas, where "1 -2" is two values. */
bool parse_list_item(struct assembly *as, struct value *value);
/* An expression whose value is needed now. */
bool parse_constant(struct assembly *as, int64_t *number);
bool parse_in_range(struct assembly *as, const char *what, int64_t low, int64_t high,
                    int64_t *number);
/* The same after an optional comma; leaves `number` alone if the operand is left out. */
bool parse_optional(struct assembly *as, const char *what, int64_t low, int64_t high,
                    int64_t *number);
/* Cuts the ones that ~ set above `width` bytes from a constant that began at `first`. */
void parse_trim_complement(const struct assembly *as, const struct token *first, unsigned width,
                           struct value *value);
bool token_is_binary_operator(const struct token *token);

/* registers.c */
enum { FLOAT_REGISTER = 32, NO_REGISTER = -1 };
void registers_install(struct assembly *as);
/* 0-31, FLOAT_REGISTER plus 0-31, or NO_REGISTER. */
int register_named(const struct assembly *as, struct name name);
int token_register(const struct assembly *as, const struct token *token);
bool parse_register(struct assembly *as, bool is_float, uint8_t *number);
bool parse_csr(struct assembly *as, uint32_t *number);

#endif
