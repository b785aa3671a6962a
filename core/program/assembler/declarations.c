/* Directives that say what a symbol is and who may see it. */
#include "core/program/assembler/directives.h"
#include "core/program/assembler/emit.h"
#include "core/program/assembler/symbols.h"

enum binding { BINDING_GLOBAL, BINDING_WEAK, BINDING_LOCAL };

static bool parse_symbol(struct assembly *as, struct as_symbol **symbol) {
    struct name name;
    if (!parse_name(as, "a name", &name))
        return false;
    *symbol = symbol_named(as, name);
    return true;
}

static bool bind(struct assembly *as, int binding) {
    do {
        struct as_symbol *symbol;
        if (!parse_symbol(as, &symbol))
            return false;
        symbol->is_local = binding == BINDING_LOCAL;
        symbol->is_global = !symbol->is_local;
        symbol->is_weak |= binding == BINDING_WEAK;
    } while (parse_more(as));
    return true;
}

static bool declare_type(struct assembly *as, int argument) {
    (void)argument;
    struct as_symbol *symbol;
    if (!parse_symbol(as, &symbol))
        return false;
    parse_more(as);
    if (!parse_accept(as, '@'))
        parse_accept(as, '%');
    struct name type = as->token->text;
    if (!parse_accept(as, TOKEN_NAME) && !parse_accept(as, TOKEN_STRING))
        return parse_expected(as, "@function or @object");
    symbol->is_function = name_among(type, "function \"function\" STT_FUNC");
    symbol->is_object = !symbol->is_function && !name_among(type, "notype STT_NOTYPE");
    return true;
}

static bool declare_size(struct assembly *as, int argument) {
    (void)argument;
    struct as_symbol *symbol;
    if (!parse_symbol(as, &symbol))
        return false;
    parse_more(as);
    return parse_expression(as, &symbol->declared_size);
}

/* Each file reserves the room, and the linker points all of them at the largest. */
static bool reserve_common(struct assembly *as, int is_local) {
    const struct token *name = as->token;
    struct as_symbol *symbol;
    int64_t size = 0, alignment = 0;
    if (!parse_symbol(as, &symbol))
        return false;
    parse_more(as);
    if (!parse_in_range(as, "a size", 0, UINT32_MAX, &size) ||
        !parse_optional(as, "an alignment", 0, 1 << 30, &alignment))
        return false;
    if (alignment & (alignment - 1))
        return ERROR(as, as->token[-1].where, "an alignment must be a power of two");
    if (symbol->is_common && size <= symbol->size)
        return true;
    if (alignment == 0)
        for (alignment = 1; alignment < size && alignment < 16;)
            alignment *= 2;
    struct piece *present = as->section.current;
    as->section.current = section_piece(as, ".bss.common");
    emit_alignment(as, (uint32_t)alignment, 0, UINT32_MAX);
    bool defined = symbol_define_label(as, name, emit_here(as));
    emit_copies(as, "", 1, (uint64_t)size);
    as->section.current = present;
    symbol->size = (uint32_t)size;
    symbol->data_type = DATA_BYTE;
    symbol->is_common = defined && !is_local && !symbol->is_local;
    symbol->is_global |= symbol->is_common;
    return defined;
}

/* To GNU as it means nothing. With a size, it is RARS's name for .comm. */
static bool declare_external(struct assembly *as, int argument) {
    const struct token *next = as->token + !parse_at_end(as);
    if (next[next->kind == ','].kind == TOKEN_NUMBER)
        return reserve_common(as, argument);
    parse_skip_rest(as);
    return true;
}

const struct directive symbol_directives[] = {
    {".globl .global", bind, BINDING_GLOBAL, .traits = TAKES_NAME},
    {".weak", bind, BINDING_WEAK, .traits = TAKES_NAME},
    {".local", bind, BINDING_LOCAL, .traits = TAKES_NAME},
    {".type", .run = declare_type},
    {".size", .run = declare_size},
    {".comm .common", reserve_common, .argument = false},
    {".lcomm", reserve_common, .argument = true},
    {".extern", declare_external, .argument = false},
    {0},
};
