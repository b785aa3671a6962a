#include "net/cli/dump.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/support/spelling.h"
#include "net/cli/values.h"

/* A label in assembly has no size of its own. */
static uint64_t extent_of(const struct program *program, const struct symbol *symbol) {
    if (symbol->size > 0)
        return symbol->size;
    uint64_t end = (uint64_t)symbol->address + sizeof(uint32_t);
    for (size_t i = 0; i < program->section_count; i++) {
        const struct section *section = &program->sections[i];
        if (symbol->address - section->address < section->size)
            end = (uint64_t)section->address + section->size;
    }
    for (size_t i = 0; i < program->symbol_count; i++)
        if (program->symbols[i].address > symbol->address)
            end = MIN(end, program->symbols[i].address);
    return end - symbol->address;
}

static bool locate_start(const struct program *program, const char *name, uint64_t *address,
                         uint64_t *size, struct error *error) {
    if (isdigit((unsigned char)name[0]))
        return parse_number(name, UINT32_MAX, address) ||
               FAIL(error, "--dump %s: an address is from 0 to 0xffffffff", name);
    const struct symbol *symbol = program_find_symbol(program, name);
    if (symbol) {
        *address = symbol->address;
        *size = extent_of(program, symbol);
        return true;
    }
    struct near_miss near = near_miss_for(name, strlen(name));
    for (size_t i = 0; i < program->symbol_count; i++)
        near_miss_consider(&near, program->symbols[i].name);
    if (near.best)
        return FAIL(error, "--dump: the program has no symbol '%s'; did you mean '%s'?", name,
                    near.best);
    return FAIL(error, "--dump: the program has no symbol '%s'", name);
}

bool dump_locate(const struct program *program, const char *what, struct dump *dump,
                 struct error *error) {
    size_t name_length = strcspn(what, ":");
    char *name = strndup(what, name_length);
    uint64_t address = 0;
    uint64_t size = sizeof(uint32_t);
    bool found =
        name ? locate_start(program, name, &address, &size, error) : FAIL(error, "out of memory");
    free(name);
    if (!found)
        return false;
    if (what[name_length] && !parse_number(what + name_length + 1, UINT64_MAX, &size))
        return FAIL(error, "--dump %s: a number of bytes must follow the colon", what);
    if (size > DUMP_MAX_SIZE)
        return FAIL(error, "--dump %s: a dump holds at most %d bytes; give a size, as in %.*s:64",
                    what, DUMP_MAX_SIZE, (int)name_length, what);
    if (address + size > HART_MEMORY_SIZE)
        return FAIL(error, "--dump %s: that passes the end of memory", what);
    *dump = (struct dump){(uint32_t)address, (uint32_t)size};
    return true;
}
