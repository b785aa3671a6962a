/* A program ready to be placed in memory: its segments, entry point, symbols and source lines. */
#ifndef CORE_PROGRAM_PROGRAM_H
#define CORE_PROGRAM_PROGRAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/support/error.h"

/* The built-in assembler defines this in every program: where the entry function returns to. */
#define PROGRAM_EXIT_SYMBOL "__rv32dbg_exit"
#define PROGRAM_GP_SYMBOL "__global_pointer$"

struct segment {
    uint32_t load_address; /* p_paddr: where the bytes are placed */
    uint32_t run_address;  /* p_vaddr: where the program expects them once it has started */
    uint32_t file_size, memory_size;
    const uint8_t *bytes;
    bool writable, executable;
};

struct symbol {
    const char *name;
    uint32_t address, size;
    bool is_global, is_function;
    bool in_code;      /* in an executable section */
    bool hand_written; /* by the built-in assembler, from source that no compiler made */
    bool is_absolute;  /* a number, not a place in a section */
};

struct section {
    const char *name;
    uint32_t address, size;
    const uint8_t *bytes; /* NULL for zeroed data */
    bool writable, executable;
};

struct source_line {
    const char *file; /* valid until the program is destroyed */
    unsigned line;
};

struct program {
    uint32_t entry;
    uint32_t needs;     /* the extensions that its ABI cannot do without: EXT_F, EXT_D */
    bool embedded_abi;  /* ilp32e */
    bool from_assembly; /* made by the built-in assembler */
    struct segment *segments;
    size_t segment_count;
    struct section *sections; /* those that occupy memory, by address */
    size_t section_count;
    struct symbol *symbols; /* by address */
    size_t symbol_count;
    struct program_storage *storage;
};

bool program_is_elf(const uint8_t *bytes, size_t size);

/* Both copy `bytes`, and return NULL with the cause and the remedy in `error`. */
struct program *program_from_elf(const uint8_t *bytes, size_t size, struct error *error);
struct program *program_from_raw(const uint8_t *bytes, size_t size, uint32_t address,
                                 struct error *error);

/* Accepts NULL. */
void program_destroy(struct program *program);

/* NULL if the address is in none. */
const struct section *program_section_at(const struct program *program, uint32_t address);

/* NULL if there is none. A global symbol wins over a local one. */
const struct symbol *program_find_symbol(const struct program *program, const char *name);

/* The best name for exactly this address, or NULL. */
const struct symbol *program_label_at(const struct program *program, uint32_t address);

/* The function, object or nearest label before `address` in the same section, or NULL. */
const struct symbol *program_symbol_at(const struct program *program, uint32_t address);

/* False if the program has no line information for the address. */
bool program_line_at(const struct program *program, uint32_t address, struct source_line *line);

#endif
