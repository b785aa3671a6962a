#include "core/program/assembler/symbols.h"

#include "core/program/assembler/diagnostics.h"

struct numeric_label {
    struct as_symbol *behind, *ahead;
};

struct as_symbol *symbol_named(struct assembly *as, struct name name) {
    void **slot = table_slot(as, &as->unit->symbols, name);
    if (!*slot) {
        struct as_symbol *symbol = NEW(as, struct as_symbol);
        symbol->name = name;
        PUSH(as, &as->unit->named, symbol);
        *slot = symbol;
    }
    return *slot;
}

struct as_symbol *symbol_at(struct assembly *as, struct place place) {
    struct as_symbol *symbol = NEW(as, struct as_symbol);
    symbol->kind = SYMBOL_LABEL;
    symbol->place = place;
    return symbol;
}

bool symbol_is_defined(const void *symbol) {
    return symbol && ((const struct as_symbol *)symbol)->kind != SYMBOL_UNDEFINED;
}

static struct numeric_label *numeric_label(struct assembly *as, struct name digits) {
    void **slot = table_slot(as, &as->unit->numeric_labels, digits);
    if (!*slot)
        *slot = NEW(as, struct numeric_label);
    return *slot;
}

struct as_symbol *symbol_numeric(struct assembly *as, const struct token *reference) {
    struct name digits = {reference->text.start, reference->text.length - 1};
    struct numeric_label *label = numeric_label(as, digits);
    struct as_symbol **symbol = digits.start[digits.length] == 'b' ? &label->behind : &label->ahead;
    if (!*symbol) {
        *symbol = NEW(as, struct as_symbol);
        (*symbol)->name = reference->text;
    }
    return *symbol;
}

void symbol_define_numeric(struct assembly *as, const struct token *number, struct place place) {
    struct numeric_label *label = numeric_label(as, number->text);
    label->behind = label->ahead ? label->ahead : NEW(as, struct as_symbol);
    label->ahead = NULL;
    label->behind->kind = SYMBOL_LABEL;
    label->behind->place = place;
}

static bool refuse_redefinition(struct assembly *as, const struct token *name,
                                const struct as_symbol *first) {
    as_report(as, SEVERITY_ERROR, name->where, "'%.*s' is already defined; choose another name",
              SHOW(name->text));
    if (first->where != name->where)
        as_report(as, SEVERITY_NOTE, first->where, "the first definition is here");
    return false;
}

struct as_symbol *symbol_define_label(struct assembly *as, const struct token *name,
                                      struct place place) {
    struct as_symbol *symbol = symbol_named(as, name->text);
    if (symbol->kind != SYMBOL_UNDEFINED) {
        refuse_redefinition(as, name, symbol);
        return NULL;
    }
    symbol->kind = SYMBOL_LABEL;
    symbol->where = name->where;
    symbol->place = place;
    return symbol;
}

bool symbol_equate(struct assembly *as, const struct token *name, struct value value,
                   bool may_change) {
    struct as_symbol *symbol = symbol_named(as, name->text);
    if (symbol->kind == SYMBOL_LABEL || (symbol->kind == SYMBOL_EQUATE && !may_change))
        return refuse_redefinition(as, name, symbol);
    /* A use after a definition takes the value itself. Only uses before the first hold the symbol,
     * and get the first value. */
    if (symbol->kind == SYMBOL_UNDEFINED) {
        symbol->right = value;
        symbol->where = name->where;
    }
    symbol->kind = SYMBOL_EQUATE;
    symbol->left = value;
    return true;
}
