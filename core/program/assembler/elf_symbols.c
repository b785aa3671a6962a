/* The ELF symbol table. */
#include <elf.h>

#include "core/program/assembler/link.h"
#include "core/program/assembler/symbols.h"

struct symbol_table {
    struct assembly *as;
    struct bytes *entries, *names;
};

static void add(struct symbol_table *table, struct name name, Elf32_Sym entry) {
    struct assembly *as = table->as;
    bytes_number(as, table->entries, table->names->count, 4);
    bytes_append(as, table->names, name.start, name.length);
    bytes_number(as, table->names, 0, 1);
    bytes_number(as, table->entries, entry.st_value, 4);
    bytes_number(as, table->entries, entry.st_size, 4);
    bytes_number(as, table->entries, entry.st_info, 1);
    bytes_number(as, table->entries, entry.st_other, 1);
    bytes_number(as, table->entries, entry.st_shndx, 2);
}

static uint32_t size_of(struct assembly *as, const struct as_symbol *symbol) {
    int64_t size = 0;
    value_resolve(as, symbol->declared_size, NULL, &size);
    return size ? (uint32_t)size : symbol->size;
}

static void add_symbol(struct symbol_table *table, struct as_symbol *symbol) {
    struct value value =
        symbol->kind == SYMBOL_EQUATE && symbol->where ? symbol->left : (struct value){symbol, 0};
    int64_t number = 0;
    if (!symbol_is_listed(symbol) || symbol->kind == SYMBOL_UNDEFINED || symbol->elsewhere ||
        !value_resolve(table->as, value, NULL, &number))
        return;
    const struct as_symbol *label = value_label(value);
    const struct piece *piece = label ? label->place.piece : NULL;
    unsigned binding = symbol->is_weak ? STB_WEAK : STB_GLOBAL;
    unsigned type = symbol->is_object || symbol->data_type != DATA_NONE ? STT_OBJECT : STT_NOTYPE;
    add(table, symbol->name,
        (Elf32_Sym){
            .st_value = (uint32_t)number,
            .st_size = size_of(table->as, symbol),
            .st_info = (uint8_t)ELF32_ST_INFO(symbol->is_global ? binding : STB_LOCAL,
                                              symbol->is_function ? STT_FUNC : type),
            /* This means nothing in an executable, so it can tell the loader who wrote the code. */
            .st_other = piece && piece->unit->is_compiled ? STV_PROTECTED : STV_DEFAULT,
            .st_shndx = piece && piece->output->index ? (uint16_t)piece->output->index : SHN_ABS,
        });
}

/* $d and $x tell a disassembler where data lies among the code. */
static void mark_data(struct symbol_table *table, const struct piece *piece, bool *in_data) {
    for (size_t i = 0; i < piece->rows.count && piece->output->index; i++) {
        const struct row *row = &piece->rows.items[i];
        if (row->is_data == *in_data)
            continue;
        *in_data = row->is_data;
        add(table, name_of(row->is_data ? "$d" : "$x"),
            (Elf32_Sym){.st_value = row_address(piece, row),
                        .st_shndx = (uint16_t)piece->output->index});
    }
}

static void add_units(struct symbol_table *table, bool global) {
    for (size_t i = 0; i < table->as->units.count; i++) {
        const struct unit *unit = table->as->units.items[i];
        if (!global)
            add(table, name_of(unit->path), (Elf32_Sym){.st_info = STT_FILE, .st_shndx = SHN_ABS});
        for (size_t j = 0; j < unit->named.count; j++) {
            if (unit->named.items[j]->is_global == global)
                add_symbol(table, unit->named.items[j]);
        }
    }
}

void elf_add_symbols(struct assembly *as) {
    struct output *symbols = layout_unloaded_section(as, ".symtab");
    struct output *names = layout_unloaded_section(as, ".strtab");
    struct symbol_table table = {as, &symbols->bytes, &names->bytes};
    add(&table, name_of(""), (Elf32_Sym){0});
    add_units(&table, false);
    for (size_t i = 0; i < as->outputs.count; i++) {
        bool in_data = false;
        for (size_t j = 0; j < as->outputs.items[i]->pieces.count; j++)
            mark_data(&table, as->outputs.items[i]->pieces.items[j], &in_data);
    }
    symbols->info = (uint32_t)(symbols->bytes.count / sizeof(Elf32_Sym));
    add_units(&table, true);
    for (size_t i = 0; i < as->provided.count; i++)
        add_symbol(&table, as->provided.items[i]);
    symbols->type = SHT_SYMTAB;
    symbols->entry_size = sizeof(Elf32_Sym);
    symbols->alignment = 4;
    symbols->link = names;
    names->type = SHT_STRTAB;
}
