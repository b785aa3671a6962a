/* Sets of ISA extensions, and the strings that name them. */
#ifndef CORE_ISA_EXTENSIONS_H
#define CORE_ISA_EXTENSIONS_H

#include <stdbool.h>
#include <stdint.h>

#include "core/support/error.h"

/* A single-letter extension has the bit that it has in misa. */
enum isa_extension {
    EXT_A = 1 << 0,
    EXT_C = 1 << 2,
    EXT_D = 1 << 3,
    EXT_E = 1 << 4, /* set together with EXT_I, whose registers x16-x31 it takes away */
    EXT_F = 1 << 5,
    EXT_I = 1 << 8,
    EXT_M = 1 << 12,
    EXT_LETTERS = (1 << 16) - 1,
    EXT_ZICSR = 1 << 16,
    EXT_ZIFENCEI = 1 << 17,
    EXT_ZICNTR = 1 << 18,
    EXT_ZBA = 1 << 19,
    EXT_ZBB = 1 << 20,
    EXT_ZBS = 1 << 21,
    EXT_DEFAULT = EXT_I | EXT_M | EXT_A | EXT_F | EXT_D | EXT_C | EXT_ZICSR | EXT_ZIFENCEI |
                  EXT_ZICNTR | EXT_ZBA | EXT_ZBB | EXT_ZBS,
};

struct isa_string {
    char text[64];
};

/* Reads a string such as rv32imac_zicsr or rv32gc, in any case and with or without versions. */
bool isa_parse(const char *text, uint32_t *extensions, struct error *error);

/* The canonical string for a set, with the extensions that its members depend on. */
struct isa_string isa_to_string(uint32_t extensions);

/* The manual's name for one extension, such as "M" or "Zba". */
const char *isa_extension_name(uint32_t extension);

#endif
