/* Joining the files' symbols. */
#include "core/program/assembler/link.h"

#include "core/program/assembler/diagnostics.h"
#include "core/program/assembler/emit.h"
#include "core/program/assembler/symbols.h"
#include "core/program/program.h"

static int strength(const struct as_symbol *symbol) {
    return symbol->is_weak ? 0 : 2 - symbol->is_common;
}

static void export_symbol(struct assembly *as, struct as_symbol *symbol) {
    void **slot = table_slot(as, &as->globals, symbol->name);
    const struct as_symbol *rival = *slot;
    if (!rival || strength(symbol) > strength(rival) ||
        (symbol->is_common && rival->is_common && symbol->size > rival->size)) {
        *slot = symbol;
    } else if (strength(symbol) == 2) {
        as_report(as, SEVERITY_ERROR, symbol->where,
                  "'%.*s' is global in two files; rename one, or take away its .globl",
                  SHOW(symbol->name));
        as_report(as, SEVERITY_NOTE, rival->where, "the other definition is here");
    }
}

/* Layout gives these their values. */
static struct as_symbol *provide(struct assembly *as, const char *name) {
    struct as_symbol *symbol = NEW(as, struct as_symbol);
    symbol->name = name_of(name);
    symbol->kind = SYMBOL_EQUATE;
    symbol->is_global = true;
    void **slot = table_slot(as, &as->globals, symbol->name);
    if (!*slot) {
        *slot = symbol;
        PUSH(as, &as->provided, symbol);
    }
    return symbol;
}

static void provide_symbols(struct assembly *as) {
    enum { RARS_GP = 0x10008000, GP_REACH = 0x800 };
    uint32_t data = as->options->data_address;
    bool like_rars = data == assembler_default_options().data_address;
    provide(as, PROGRAM_GP_SYMBOL)->right.addend = like_rars ? RARS_GP : data + GP_REACH;
    as->exit = provide(as, PROGRAM_EXIT_SYMBOL);
    as->end = provide(as, "_end");
}

static void import_symbol(struct assembly *as, const struct unit *unit, struct as_symbol *symbol) {
    if (symbol->kind != SYMBOL_UNDEFINED && !symbol->is_global)
        return;
    struct as_symbol *definition = table_get(&as->globals, symbol->name);
    struct piece *section = definition ? NULL : table_get(&unit->sections, symbol->name);
    if (section)
        definition = symbol_at(as, (struct place){.piece = section});
    if (!definition || definition == symbol)
        return;
    symbol->elsewhere = definition;
    if (symbol->link)
        definition->link = symbol->link;
}

static struct as_symbol *find_label(const struct table *table, const char *name) {
    return value_label((struct value){table_get(table, name_of(name)), 0});
}

static struct as_symbol *label_first_instruction(struct assembly *as, const struct unit *unit) {
    for (size_t i = 0; i < unit->pieces.count; i++) {
        struct piece *piece = unit->pieces.items[i];
        for (size_t j = 0; j < piece->rows.count; j++) {
            const struct row *row = &piece->rows.items[j];
            if (!row->is_data)
                return symbol_at(as, (struct place){piece, row->offset, row->stretches});
        }
    }
    return NULL;
}

static struct as_symbol *find_entry(struct assembly *as) {
    struct as_symbol *entry = find_label(&as->globals, "_start");
    for (size_t i = 0; !entry && i < as->units.count; i++)
        entry = find_label(&as->units.items[i]->symbols, "_start");
    if (!entry)
        entry = find_label(&as->globals, "main");
    for (size_t i = 0; !entry && i < as->units.count; i++)
        entry = label_first_instruction(as, as->units.items[i]);
    return entry;
}

void link_symbols(struct assembly *as) {
    for (size_t i = 0; i < as->units.count; i++) {
        const struct unit *unit = as->units.items[i];
        for (size_t j = 0; j < unit->named.count; j++) {
            struct as_symbol *symbol = unit->named.items[j];
            if (symbol->is_global && symbol->kind != SYMBOL_UNDEFINED)
                export_symbol(as, symbol);
        }
    }
    provide_symbols(as);
    for (size_t i = 0; i < as->units.count; i++) {
        const struct unit *unit = as->units.items[i];
        for (size_t j = 0; j < unit->named.count; j++)
            import_symbol(as, unit, unit->named.items[j]);
    }
    as->entry = find_entry(as);
    if (!as->entry && as->error_count == 0)
        as_report(as, SEVERITY_ERROR, NULL,
                  "the program has no instructions; write some after a .text line");
}
