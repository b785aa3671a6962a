/* From text to tokens, a statement at a time. */
#ifndef CORE_PROGRAM_ASSEMBLER_LEXER_H
#define CORE_PROGRAM_ASSEMBLER_LEXER_H

#include "core/program/assembler/table.h"

/* A file, or one expansion of a macro. It ends in a NUL and lasts as long as the run. */
struct text {
    const char *start, *end;
    const char *path;
    const char *origin; /* the statement that included or expanded it, or NULL */
    size_t unit;
    uint32_t file, first_line;
    bool is_expansion;
    bool in_macro; /* so the line table gives its code the line of the call */
    const char *counted_to;
    unsigned counted_lines;
};

struct reader {
    const struct text *text;
    const char *next, *end;
    uint32_t line;
    size_t outer_conditions; /* those that were open before it began */
};

/* ASCII punctuation is its own kind. */
enum token_kind {
    TOKEN_END, /* of the statement */
    TOKEN_NAME,
    TOKEN_NUMBER,        /* or a character in quotes */
    TOKEN_NUMERIC_LABEL, /* 1f or 1b */
    TOKEN_OTHER_NUMBER,  /* a fraction, or nonsense that starts with a digit */
    TOKEN_STRING,
    TOKEN_BAD, /* a foreign character, or a string or comment without an end */
    TOKEN_SHIFT_LEFT,
    TOKEN_SHIFT_RIGHT,
    TOKEN_EQUAL,
    TOKEN_UNEQUAL,
    TOKEN_AT_MOST,
    TOKEN_AT_LEAST,
    TOKEN_BOTH,
    TOKEN_EITHER,
};

struct token {
    struct name text;
    const char *where; /* text.start, unless .eqv put it here */
    int64_t number;
    uint32_t line;
    uint8_t kind;
    bool spaced; /* white space comes before it */
};

struct tokens {
    struct token *items;
    size_t count, capacity;
};

/* A TOKEN_END's text is the comment before it, if there is one. */
struct token lex_token(struct reader *reader);

/* Fills as->tokens with the reader's next statement and its TOKEN_END, and points as->token at the
 * first. Returns the first bad token's place, or NULL. */
const char *lex_statement(struct assembly *as);

bool lex_is_name_character(char character);

/* Such as .5, which is a name anywhere but in a list of fractions. */
static inline bool token_is_bare_fraction(const struct token *token) {
    const char *text = token->text.start;
    return token->kind == TOKEN_NAME && text[0] == '.' && text[1] >= '0' && text[1] <= '9';
}

/* Reads the escape after a backslash, moving `*text` on; -1 if it is none that is known. */
int64_t lex_escape(const char **text);

#endif
