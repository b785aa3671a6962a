/* The state of one run of the assembler.
 *
 * Each source is read once (statement.c), into the pieces of object.h. Then link.c joins the files'
 * symbols, layout.c gives everything an address, resolve.c fills the holes, the dwarf_ files
 * describe the result and elf_write.c writes it. */
#ifndef CORE_PROGRAM_ASSEMBLER_ASSEMBLY_H
#define CORE_PROGRAM_ASSEMBLER_ASSEMBLY_H

#include <setjmp.h>

#include "core/program/assembler.h"
#include "core/program/assembler/lexer.h"
#include "core/program/assembler/object.h"

enum {
    MAX_MACRO_DEPTH = 256,         /* macros and repetitions inside each other */
    MAX_INNER_EXPANSIONS = 100000, /* that one expansion leads to */
    MAX_INCLUDE_DEPTH = 32,
    MAX_INCLUDES = 10000,
    MAX_EXPRESSION_DEPTH = 256,
    MAX_SYMBOL_DEPTH = 2000, /* operations and symbols that one value passes through */
    MAX_SECTIONS = 1000,
    MAX_DIAGNOSTICS = 1000,
    MAX_WORKING_MEMORY = 1 << 30,
};

enum severity { SEVERITY_ERROR, SEVERITY_WARNING, SEVERITY_NOTE };

struct diagnostic {
    enum severity severity;
    const char *where, *message;
    const char *cause; /* where, or for a note, where the error is that it follows */
    size_t unit, offset, order;
};

/* What .option push saves. */
struct mode {
    uint32_t extensions; /* that the source says it is written for */
    bool compress;
};

struct condition {
    const char *where;
    bool taken, in_else;
};

struct section_choice {
    struct piece *current, *previous;
};

struct assembly {
    const struct assembler_options *options;
    struct pool pool;
    jmp_buf give_up;
    struct table mnemonics, directives, registers, csrs;

    ARRAY(struct diagnostic) diagnostics;
    size_t error_count, names_compared;
    struct error last_words; /* of as_give_up, which cannot allocate */
    const char *last_where;

    /* Reading. */
    ARRAY(struct text *) texts;
    ARRAY(struct unit *) units;
    struct table units_by_path;
    struct unit *unit;
    struct reader *reader;
    struct tokens tokens, substituted;
    const struct token *token;    /* the next one of the statement */
    const char *statement;        /* where it starts */
    const struct token *stuck;    /* the furthest token that was not what a parser expected */
    const char *expected;         /* what would have done there */
    const struct directive *list; /* the data directive that a line of bare values continues */
    uint32_t file, line;          /* that the line table gives the statement */
    unsigned macro_depth, include_depth, include_count, expansion_count;
    size_t expansion_size, output_size;
    size_t inner_expansions; /* since the outermost one began */
    size_t changes;          /* statements so far that may alter what later text expands to */
    bool leaving_macro, leaving_file;
    bool is_venus; /* an option or an .import says so */
    struct bytes scratch;
    struct buffer included; /* the file that was read last */
    ARRAY(struct condition) conditions;
    struct mode mode;
    ARRAY(struct mode) saved_modes;
    struct section_choice section;
    ARRAY(struct section_choice) saved_sections;
    struct piece *plain_sections[CONTENT_UNLOADED]; /* what .text, .data and .bss go back to */
    bool loc_is_minor, any_compressed;

    /* Call-frame directives. */
    ARRAY(struct procedure) procedures;
    ARRAY(struct cfi_step) cfi_steps;
    struct bytes cfi_bytes;
    ARRAY(int64_t) cfa_offsets; /* the present one, after those remembered; none outside one */

    /* Linking. */
    ARRAY(struct fixup) fixups;
    struct table globals, outputs_by_name;
    ARRAY(struct output *) outputs;
    uint32_t epoch; /* changes whenever addresses do */
    struct as_symbol *entry, *exit, *end;
    ARRAY(struct as_symbol *) provided; /* the symbols that no source defines */
};

#endif
