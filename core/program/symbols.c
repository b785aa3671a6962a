/* A program's symbols, by name and by address. */
#include <stdlib.h>
#include <string.h>

#include "core/program/storage.h"

/* Leaves out the compiler's own labels, and the marks that tell code from data. */
static bool is_worth_naming(const GElf_Sym *entry, const char *name) {
    unsigned type = GELF_ST_TYPE(entry->st_info);
    return name && name[0] && entry->st_shndx != SHN_UNDEF &&
           (type == STT_NOTYPE || type == STT_FUNC || type == STT_OBJECT) &&
           strncmp(name, ".L", 2) != 0 && strncmp(name, "$x", 2) != 0 && strcmp(name, "$d") != 0;
}

static struct symbol convert(Elf *elf, const GElf_Sym *entry, const char *name) {
    GElf_Shdr section;
    bool placed = entry->st_shndx < SHN_LORESERVE &&
                  gelf_getshdr(elf_getscn(elf, entry->st_shndx), &section) &&
                  (section.sh_flags & SHF_ALLOC);
    return (struct symbol){
        .name = name,
        .address = (uint32_t)entry->st_value,
        .size = (uint32_t)entry->st_size,
        .is_global = GELF_ST_BIND(entry->st_info) != STB_LOCAL,
        .is_function = GELF_ST_TYPE(entry->st_info) == STT_FUNC,
        .in_code = placed && (section.sh_flags & SHF_EXECINSTR),
        .hand_written = GELF_ST_VISIBILITY(entry->st_other) != STV_PROTECTED,
        .is_absolute = !placed,
    };
}

static int rank(const struct symbol *symbol) {
    return 8 * symbol->is_function + 4 * (symbol->size != 0) + 2 * (symbol->name[0] != '_') +
           symbol->is_global;
}

/* Of several names for one address, the best comes last. */
static int compare_symbols(const void *left, const void *right) {
    const struct symbol *a = left, *b = right;
    if (a->address != b->address)
        return a->address < b->address ? -1 : 1;
    return rank(a) != rank(b) ? rank(a) - rank(b) : strcmp(b->name, a->name);
}

static void find_landmarks(struct program *program) {
    struct program_storage *storage = program->storage;
    const struct symbol *sized = NULL;
    for (size_t i = 0; i < program->symbol_count; i++) {
        const struct symbol *symbol = &program->symbols[i];
        if (symbol->is_absolute)
            continue;
        if (symbol->size)
            sized = symbol;
        storage->landmarks[storage->landmark_count++] = (struct landmark){symbol, sized};
    }
}

bool program_read_symbols(struct program *program) {
    Elf *elf = program->storage->elf;
    Elf_Scn *table = elf_nextscn(elf, NULL);
    GElf_Shdr header;
    while (table && !(gelf_getshdr(table, &header) && header.sh_type == SHT_SYMTAB))
        table = elf_nextscn(elf, table);
    Elf_Data *data = table ? elf_getdata(table, NULL) : NULL;
    if (!data)
        return true;
    size_t count = data->d_size / sizeof(Elf32_Sym);
    program->symbols = calloc(count + 1, sizeof *program->symbols);
    program->storage->landmarks = calloc(count + 1, sizeof(struct landmark));
    if (!program->symbols || !program->storage->landmarks)
        return false;
    GElf_Sym entry;
    for (size_t i = 0; i < count && gelf_getsym(data, (int)i, &entry); i++) {
        const char *name = elf_strptr(elf, header.sh_link, entry.st_name);
        if (is_worth_naming(&entry, name))
            program->symbols[program->symbol_count++] = convert(elf, &entry, name);
    }
    qsort(program->symbols, program->symbol_count, sizeof *program->symbols, compare_symbols);
    find_landmarks(program);
    program->from_assembly = program_find_symbol(program, PROGRAM_EXIT_SYMBOL) != NULL;
    for (size_t i = 0; i < program->symbol_count; i++)
        program->symbols[i].hand_written &= program->from_assembly;
    return true;
}

const struct symbol *program_find_symbol(const struct program *program, const char *name) {
    const struct symbol *found = NULL;
    for (size_t i = 0; i < program->symbol_count; i++) {
        const struct symbol *symbol = &program->symbols[i];
        if (strcmp(symbol->name, name) == 0 && (!found || (symbol->is_global && !found->is_global)))
            found = symbol;
    }
    return found;
}

/* The last one at or before the address, or NULL. */
static const struct landmark *find_landmark(const struct program *program, uint32_t address) {
    const struct landmark *landmarks = program->storage->landmarks;
    size_t low = 0, high = program->storage->landmark_count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (landmarks[middle].symbol->address <= address)
            low = middle + 1;
        else
            high = middle;
    }
    return low ? &landmarks[low - 1] : NULL;
}

const struct symbol *program_label_at(const struct program *program, uint32_t address) {
    const struct landmark *nearest = find_landmark(program, address);
    return nearest && nearest->symbol->address == address ? nearest->symbol : NULL;
}

const struct symbol *program_symbol_at(const struct program *program, uint32_t address) {
    const struct landmark *nearest = find_landmark(program, address);
    const struct section *section = program_section_at(program, address);
    if (!nearest || !section)
        return NULL;
    if (nearest->sized && address - nearest->sized->address < nearest->sized->size)
        return nearest->sized;
    return nearest->symbol->address >= section->address ? nearest->symbol : NULL;
}
