/* What the sources are turned into before any address is known: pieces of sections, symbols, and
 * the holes that are filled once they are laid out. */
#ifndef CORE_PROGRAM_ASSEMBLER_OBJECT_H
#define CORE_PROGRAM_ASSEMBLER_OBJECT_H

#include "core/isa/compressed.h"
#include "core/program/assembler/table.h"

/* A point in a piece: after `offset` of its fixed bytes and `stretches` of its stretches. */
struct place {
    struct piece *piece;
    uint32_t offset, stretches;
};

/* A symbol plus a number; without a symbol, a constant. */
struct value {
    struct as_symbol *symbol;
    int64_t addend;
};

enum symbol_kind {
    SYMBOL_UNDEFINED,
    SYMBOL_LABEL,
    SYMBOL_EQUATE,    /* `left` is its latest value, and `right` its first */
    SYMBOL_OPERATION, /* `left`, `operation` and `right`; it has no name */
};

enum data_type {
    DATA_NONE,
    DATA_CHAR,
    DATA_BYTE,
    DATA_HALF,
    DATA_WORD,
    DATA_DWORD,
    DATA_FLOAT,
    DATA_DOUBLE,
    DATA_TYPE_COUNT
};

static inline unsigned data_width(enum data_type type) {
    static const uint8_t widths[DATA_TYPE_COUNT] = {1, 1, 1, 2, 4, 8, 4, 8};
    return widths[type];
}

struct as_symbol {
    struct name name;
    const char *where; /* its definition */
    union {
        struct place place;
        struct {
            struct value left, right;
        };
    };
    struct as_symbol *elsewhere; /* another file's definition, which stands in for this one */
    struct value declared_size;
    int64_t number; /* its value, if `epoch` is the assembly's */
    uint32_t epoch;
    uint32_t size;     /* of the data or function that it labels */
    uint8_t kind;      /* enum symbol_kind */
    uint8_t operation; /* enum token_kind */
    uint8_t data_type; /* enum data_type */
    uint8_t link;      /* the register that calls to it leave their return address in, or 0 */
    bool is_global, is_weak, is_common, is_local;
    bool is_function, is_object, is_used;
    bool evaluating;
};

enum modifier {
    MODIFIER_NONE,
    MODIFIER_HI,
    MODIFIER_PCREL_HI,
    MODIFIER_GOT_HI,
    MODIFIER_LO,
    MODIFIER_PCREL_LO,  /* the value labels the auipc */
    MODIFIER_PAIRED_LO, /* the value is the target, and the auipc comes just before */
};

/* An instruction whose immediate is still an expression. */
struct draft {
    struct value value;
    const char *where;  /* the immediate */
    struct insn insn;   /* its `bits` are flipped in the encoding, for .insn */
    uint8_t modifier;   /* enum modifier */
    uint8_t compressed; /* enum compressed_op; COMPRESSED_COUNT for none */
};

/* Bytes of a known size that wait for a value: data, if the draft's instruction is OP_ILLEGAL. */
struct fixup {
    struct draft draft;
    struct place place;
    uint8_t width;
};

enum stretch_kind {
    STRETCH_BRANCH,
    STRETCH_ALIGN,
    STRETCH_SPACE,
    STRETCH_ORG,
    STRETCH_ULEB,
    STRETCH_SLEB
};

enum { FILL_WITH_NOPS = -1 };

/* Bytes whose number depends on the layout. */
struct stretch {
    struct draft draft; /* for any but a branch, only the value and where it was written */
    uint64_t shift;     /* the size of this one and all before it in the piece */
    uint32_t offset, size;
    uint32_t bound; /* the most that an alignment may skip, or the offset that .org asks for */
    int16_t fill;
    uint8_t kind; /* enum stretch_kind */
};

/* A statement in a code section, or what a .loc says of one. */
struct row {
    const char *where;
    uint32_t offset, stretches;
    uint32_t file, line;
    uint16_t column;
    bool is_data, has_cfi, is_minor, ends_prologue;
};

struct rows {
    struct row *items;
    size_t count, capacity;
};

/* In the order of their addresses. */
enum content { CONTENT_CODE, CONTENT_DATA, CONTENT_CONSTANT, CONTENT_ZEROS, CONTENT_UNLOADED };

/* What one source file puts into one section. */
struct piece {
    struct name name;
    struct unit *unit;
    struct output *output;
    enum content content;
    bool content_is_guessed; /* so an instruction makes it code */
    bool warned_of_code;
    uint32_t subsection, alignment;
    size_t order;
    uint32_t size;      /* without the stretches */
    struct bytes bytes; /* likewise; zeros have none */
    ARRAY(struct stretch) stretches;
    struct rows rows, locs;
    struct as_symbol *data_label; /* the label that the data being written belongs to */
    uint64_t address;
    struct flow *flow;
};

/* A section of the ELF file. */
struct output {
    struct name name;
    const char *where;
    enum content content;
    bool has_fixed_address;
    uint32_t alignment, index;
    uint64_t address, size;
    ARRAY(struct piece *) pieces;
    struct bytes bytes;
    /* For its header. */
    uint32_t type, info, entry_size, name_offset, file_offset;
    const struct output *link;
};

/* The call-frame instructions that start at `start` in the assembly's `cfi_bytes`. */
struct cfi_step {
    struct place place;
    size_t start;
};

/* From .cfi_startproc to .cfi_endproc. */
struct procedure {
    const char *where;
    struct place begin;
    size_t first_step, last_step;
};

struct paths {
    const char **items;
    size_t count, capacity;
};

/* One source file, with all that it includes. */
struct unit {
    const char *path;
    const char *root; /* the source on the command line that led to it */
    struct text *text;
    struct table symbols, numeric_labels, aliases, macros, sections;
    struct table texts; /* by path: the first that was read from each file */
    ARRAY(struct as_symbol *) named;
    ARRAY(struct piece *) pieces;
    struct paths files;     /* that its rows refer to */
    struct paths loc_files; /* that its .loc directives refer to; may have gaps */
    bool is_compiled;       /* it has an .ident, as compilers write */
    bool warned_of_preprocessor;
};

static inline uint64_t piece_address(const struct piece *piece, uint32_t offset,
                                     uint32_t stretches) {
    return piece->address + offset + (stretches ? piece->stretches.items[stretches - 1].shift : 0);
}

static inline uint64_t piece_end(const struct piece *piece) {
    return piece_address(piece, piece->size, (uint32_t)piece->stretches.count);
}

static inline uint32_t place_address(struct place place) {
    return (uint32_t)piece_address(place.piece, place.offset, place.stretches);
}

static inline uint32_t row_address(const struct piece *piece, const struct row *row) {
    return (uint32_t)piece_address(piece, row->offset, row->stretches);
}

#endif
