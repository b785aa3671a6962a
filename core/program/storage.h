/* What a program owns, shared by the files that fill it in. */
#ifndef CORE_PROGRAM_STORAGE_H
#define CORE_PROGRAM_STORAGE_H

#include <elfutils/libdw.h>
#include <gelf.h>

#include "core/program/program.h"

/* A symbol that names a place, and the latest function or object to start at or before it. */
struct landmark {
    const struct symbol *symbol, *sized;
};

struct program_storage {
    uint8_t *bytes;
    size_t size;
    Elf *elf;     /* NULL for a raw image */
    Dwarf *dwarf; /* opened when a line is first asked for */
    bool tried_dwarf;
    struct landmark *landmarks; /* by address */
    size_t landmark_count;
};

/* An empty program with a copy of the bytes. */
struct program *program_create(const uint8_t *bytes, size_t size, struct error *error);

/* Whether the header is that of a complete RV32 executable. */
bool elf_check_header(const uint8_t *bytes, size_t size, struct error *error);

/* False if memory ran out. */
bool program_read_symbols(struct program *program);

#define OUT_OF_MEMORY "there is not enough memory to load the program"
#define TRUNCATED "the ELF file is truncated: %s past its end (%zu bytes); copy or build it again"
#define DYNAMIC                                                                                    \
    "the program is dynamically linked or position-independent, and there is no dynamic loader; "  \
    "link it with -static -no-pie"

#endif
