#include "core/program/program.h"

#include <stdlib.h>
#include <string.h>

#include "core/program/storage.h"

struct program *program_create(const uint8_t *bytes, size_t size, struct error *error) {
    struct program *program = calloc(1, sizeof *program);
    if (program)
        program->storage = calloc(1, sizeof *program->storage);
    if (program && program->storage)
        program->storage->bytes = malloc(size);
    if (!program || !program->storage || !program->storage->bytes) {
        program_destroy(program);
        error_set(error, OUT_OF_MEMORY);
        return NULL;
    }
    memcpy(program->storage->bytes, bytes, size);
    program->storage->size = size;
    return program;
}

static bool check_raw(size_t size, uint32_t address, struct error *error) {
    if (size == 0)
        return FAIL(error, "the image is empty; build it again");
    if (size > UINT32_MAX || address + (uint64_t)size > (uint64_t)UINT32_MAX + 1)
        return FAIL(error, "%zu bytes at 0x%08x pass the end of memory; give --raw a lower address",
                    size, address);
    if (address % 2)
        return FAIL(error, "code cannot start at the odd address 0x%08x; give --raw an even one",
                    address);
    return true;
}

struct program *program_from_raw(const uint8_t *bytes, size_t size, uint32_t address,
                                 struct error *error) {
    struct program *program =
        check_raw(size, address, error) ? program_create(bytes, size, error) : NULL;
    if (!program)
        return NULL;
    program->segments = malloc(sizeof *program->segments);
    program->sections = malloc(sizeof *program->sections);
    if (!program->segments || !program->sections) {
        program_destroy(program);
        error_set(error, OUT_OF_MEMORY);
        return NULL;
    }
    const uint8_t *copy = program->storage->bytes;
    uint32_t length = (uint32_t)size;
    program->entry = address;
    program->segments[0] = (struct segment){address, address, length, length, copy, true, true};
    program->sections[0] = (struct section){".text", address, length, copy, true, true};
    program->segment_count = program->section_count = 1;
    return program;
}

void program_destroy(struct program *program) {
    if (!program)
        return;
    if (program->storage) {
        dwarf_end(program->storage->dwarf);
        elf_end(program->storage->elf);
        free(program->storage->landmarks);
        free(program->storage->bytes);
    }
    free(program->storage);
    free(program->segments);
    free(program->sections);
    free(program->symbols);
    free(program);
}

const struct section *program_section_at(const struct program *program, uint32_t address) {
    for (size_t i = 0; i < program->section_count; i++) {
        if (address - program->sections[i].address < program->sections[i].size)
            return &program->sections[i];
    }
    return NULL;
}
