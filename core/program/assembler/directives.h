/* Directives. Each family has a file, with a table that ends in a row without a name. */
#ifndef CORE_PROGRAM_ASSEMBLER_DIRECTIVES_H
#define CORE_PROGRAM_ASSEMBLER_DIRECTIVES_H

#include "core/program/assembler/parse.h"

enum block { BLOCK_NONE, BLOCK_IF, BLOCK_MACRO, BLOCK_REPEAT };

enum directive_trait {
    OPENS_BLOCK = 1 << 0,
    ENDS_BLOCK = 1 << 1,
    DIVIDES_BLOCK = 1 << 2,
    TAKES_NAME = 1 << 3, /* .eqv does not replace its first operand */
    TAKES_LIST = 1 << 4, /* which may go on over the following lines */
};

struct directive {
    const char *names; /* its spellings, separated by spaces */
    /* Reads the operands, as parse.h describes. The caller checks that nothing is left over. */
    bool (*run)(struct assembly *as, int argument);
    int argument;
    unsigned traits;
    enum block block;
};

extern const struct directive cfi_directives[], condition_directives[], data_directives[],
    include_directives[], insn_directives[], line_directives[], macro_directives[],
    option_directives[], padding_directives[], repeat_directives[], section_directives[],
    symbol_directives[];

/* statement.c */
void directives_install(struct assembly *as);
/* NULL if the token is none. */
const struct directive *token_directive(const struct assembly *as, const struct token *token);
/* Assembles the statements of a text, or of a part of one. */
void statements_run(struct assembly *as, struct reader reader);
/* Moves the reader to the next directive that ends or divides the present block, and returns it;
 * NULL, at the end of the text, if there is none. It leaves no tokens. */
const struct directive *statements_skip_block(struct assembly *as, enum block block);
/* Passes the rest of a block and its last statement. Returns that one's directive, with a reader
 * for what came before it; NULL after an error. */
const struct directive *statements_take_block(struct assembly *as, enum block block,
                                              struct reader *body);

/* texts.c */
/* NULL, after an error at `origin`, if the bytes are not text. */
struct text *text_from_file(struct assembly *as, const char *path, const uint8_t *bytes,
                            size_t size, const char *origin);
/* Assembles as->scratch, which was made from `body`, as the expansion of the statement `origin`. */
void text_run_expansion(struct assembly *as, const struct reader *body, const char *origin,
                        bool is_macro);
/* Assembles text that a macro or a repetition stands for, within the limit on their depth. */
void text_run_nested(struct assembly *as, struct reader reader, const char *origin);
/* Gives up if `size` more bytes would pass the limit on text that the sources make up. */
void text_check_limit(struct assembly *as, const char *where, uint64_t size);
/* The same, and counts them. */
void text_charge(struct assembly *as, const char *where, uint64_t size);

static inline struct reader text_reader(const struct text *text) {
    return (struct reader){text, text->start, text->end, text->first_line, 0};
}

/* include.c */
void unit_add(struct assembly *as, const char *root, const char *path, const uint8_t *bytes,
              size_t size);

/* equates.c */
extern const struct directive equate_directives[];
/* NAME = VALUE */
bool equate_assign(struct assembly *as);
/* Replaces the names that .eqv defined in the statement's tokens. */
void equate_substitute(struct assembly *as);

/* preprocessor.c: warns of a line such as #include. For Venus it turns #define into the tokens of
 * an .eqv instead, and returns true. */
bool preprocessor_read_comment(struct assembly *as, struct name comment);

/* padding.c: .org, with the same arguments as a directive. */
bool padding_move_to(struct assembly *as, int argument);

/* data.c: says that `size` bytes of this type are about to follow the latest label. */
void data_begin(struct assembly *as, enum data_type type, uint64_t size);

/* cfi.c: checks that a file leaves no procedure open. */
void cfi_end_unit(struct assembly *as);

#endif
