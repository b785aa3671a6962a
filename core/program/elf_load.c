/* From an ELF file to its segments and sections. */
#include <stdlib.h>

#include "core/isa/extensions.h"
#include "core/program/storage.h"

#define DAMAGED "the ELF file is damaged (%s); copy or build it again"

static bool fits_in_memory(uint64_t address, uint64_t size) {
    return address + size <= (uint64_t)UINT32_MAX + 1;
}

static bool add_segment(struct program *program, const GElf_Phdr *header, struct error *error) {
    const struct program_storage *storage = program->storage;
    if (header->p_type == PT_INTERP || header->p_type == PT_DYNAMIC)
        return FAIL(error, DYNAMIC);
    if (header->p_type != PT_LOAD || header->p_memsz == 0)
        return true;
    if (header->p_filesz && header->p_offset + header->p_filesz > storage->size)
        return FAIL(error, TRUNCATED, "a segment goes", storage->size);
    if (header->p_filesz > header->p_memsz)
        return FAIL(error, DAMAGED, "a segment is larger in the file than in memory");
    if (!fits_in_memory(MAX(header->p_paddr, header->p_vaddr), header->p_memsz))
        return FAIL(error, "the segment at 0x%08x passes the end of memory; link it lower",
                    (uint32_t)MAX(header->p_paddr, header->p_vaddr));
    program->segments[program->segment_count++] = (struct segment){
        .load_address = (uint32_t)header->p_paddr,
        .run_address = (uint32_t)header->p_vaddr,
        .file_size = (uint32_t)header->p_filesz,
        .memory_size = (uint32_t)header->p_memsz,
        .bytes = storage->bytes + (header->p_filesz ? header->p_offset : 0),
        .writable = header->p_flags & PF_W,
        .executable = header->p_flags & PF_X,
    };
    return true;
}

static bool read_segments(struct program *program, struct error *error) {
    Elf *elf = program->storage->elf;
    size_t count;
    if (elf_getphdrnum(elf, &count) != 0)
        return FAIL(error, DAMAGED, elf_errmsg(-1));
    program->segments = calloc(count + 1, sizeof *program->segments);
    if (!program->segments)
        return FAIL(error, OUT_OF_MEMORY);
    for (size_t i = 0; i < count; i++) {
        GElf_Phdr header;
        if (!gelf_getphdr(elf, (int)i, &header))
            return FAIL(error, DAMAGED, elf_errmsg(-1));
        if (!add_segment(program, &header, error))
            return false;
    }
    if (program->segment_count == 0)
        return FAIL(error, "the program has nothing to load; check that the linker script keeps "
                           "its code");
    return true;
}

static bool add_section(struct program *program, const GElf_Shdr *header, const char *name,
                        struct error *error) {
    const struct program_storage *storage = program->storage;
    bool zeroed = header->sh_type == SHT_NOBITS;
    /* Zeroed thread-local data has an address, but the next section lies there. */
    if (!(header->sh_flags & SHF_ALLOC) || header->sh_size == 0 ||
        (zeroed && (header->sh_flags & SHF_TLS)))
        return true;
    if (!zeroed && header->sh_offset + header->sh_size > storage->size)
        return FAIL(error, TRUNCATED, "a section goes", storage->size);
    if (!fits_in_memory(header->sh_addr, header->sh_size))
        return FAIL(error, DAMAGED, "a section passes the end of memory");
    program->sections[program->section_count++] = (struct section){
        .name = name ? name : "",
        .address = (uint32_t)header->sh_addr,
        .size = (uint32_t)header->sh_size,
        .bytes = zeroed ? NULL : storage->bytes + header->sh_offset,
        .writable = header->sh_flags & SHF_WRITE,
        .executable = header->sh_flags & SHF_EXECINSTR,
    };
    return true;
}

static int compare_sections(const void *left, const void *right) {
    const struct section *a = left, *b = right;
    return (a->address > b->address) - (a->address < b->address);
}

static bool read_sections(struct program *program, struct error *error) {
    Elf *elf = program->storage->elf;
    size_t count, names;
    if (elf_getshdrnum(elf, &count) != 0 || elf_getshdrstrndx(elf, &names) != 0)
        return FAIL(error, DAMAGED, elf_errmsg(-1));
    program->sections = calloc(count + 1, sizeof *program->sections);
    if (!program->sections)
        return FAIL(error, OUT_OF_MEMORY);
    for (size_t i = 1; i < count; i++) {
        GElf_Shdr header;
        if (!gelf_getshdr(elf_getscn(elf, i), &header))
            return FAIL(error, DAMAGED, elf_errmsg(-1));
        if (!add_section(program, &header, elf_strptr(elf, names, header.sh_name), error))
            return false;
    }
    qsort(program->sections, program->section_count, sizeof *program->sections, compare_sections);
    return true;
}

static bool read_program(struct program *program, struct error *error) {
    struct program_storage *storage = program->storage;
    GElf_Ehdr header;
    elf_version(EV_CURRENT);
    storage->elf = elf_memory((char *)storage->bytes, storage->size);
    if (!storage->elf || !gelf_getehdr(storage->elf, &header))
        return FAIL(error, DAMAGED, "its header cannot be read");
    if (!read_segments(program, error) || !read_sections(program, error))
        return false;
    if (!program_read_symbols(program))
        return FAIL(error, OUT_OF_MEMORY);
    uint32_t float_abi = header.e_flags & EF_RISCV_FLOAT_ABI;
    program->entry = (uint32_t)header.e_entry;
    program->needs = (float_abi == EF_RISCV_FLOAT_ABI_SOFT ? 0U : EXT_F) |
                     (float_abi == EF_RISCV_FLOAT_ABI_DOUBLE ? EXT_D : 0U);
    program->embedded_abi = header.e_flags & EF_RISCV_RVE;
    return true;
}

struct program *program_from_elf(const uint8_t *bytes, size_t size, struct error *error) {
    if (!elf_check_header(bytes, size, error))
        return NULL;
    struct program *program = program_create(bytes, size, error);
    if (program && !read_program(program, error)) {
        program_destroy(program);
        return NULL;
    }
    return program;
}
