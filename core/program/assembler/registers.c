/* Operands that name a register or a CSR. */
#include "core/isa/names.h"
#include "core/program/assembler/parse.h"
#include "core/program/assembler/symbols.h"

static void install(struct assembly *as, struct table *table, const char *name, uint32_t number) {
    *table_slot(as, table, name_of(name)) = pool_copy(as, &number, sizeof number);
}

void registers_install(struct assembly *as) {
    as->registers.ignores_case = true;
    for (uint32_t i = 0; i < REG_COUNT; i++) {
        install(as, &as->registers, isa_x_names[i], i);
        install(as, &as->registers, pool_printf(as, "x%u", i), i);
        install(as, &as->registers, isa_f_names[i], FLOAT_REGISTER + i);
        install(as, &as->registers, pool_printf(as, "f%u", i), FLOAT_REGISTER + i);
    }
    install(as, &as->registers, "fp", REG_S0);
    install(as, &as->registers, "s0", REG_S0);
}

int register_named(const struct assembly *as, struct name name) {
    const uint32_t *number = table_get(&as->registers, name);
    return number ? (int)*number : NO_REGISTER;
}

int token_register(const struct assembly *as, const struct token *token) {
    if (token->kind != TOKEN_NAME)
        return NO_REGISTER;
    /* To GNU as, which knows only the lower-case names, a constant may be called A0. */
    if (token->text.start[0] < 'a') {
        const struct as_symbol *symbol = table_get(&as->unit->symbols, token->text);
        if (symbol && symbol->kind == SYMBOL_EQUATE)
            return NO_REGISTER;
    }
    return register_named(as, token->text);
}

bool parse_register(struct assembly *as, bool is_float, uint8_t *number) {
    int found = token_register(as, as->token);
    if (found == NO_REGISTER)
        return parse_expected(as, is_float ? "a floating-point register" : "a register");
    if ((found >= FLOAT_REGISTER) != is_float)
        return parse_expected(as, is_float ? "a floating-point register" : "an integer register");
    *number = (uint8_t)(found % FLOAT_REGISTER);
    as->token++;
    return true;
}

/* Put off until a program names one, which few do. */
static void install_csrs(struct assembly *as) {
    as->csrs.ignores_case = true;
    for (size_t i = 0; i < csr_row_count; i++)
        install(as, &as->csrs, csr_rows[i].name, csr_rows[i].number);
    for (size_t i = 0; i < supervisor_csr_count; i++)
        install(as, &as->csrs, supervisor_csrs[i].name, supervisor_csrs[i].number);
    for (const struct csr_family *family = csr_families; family < csr_families + csr_family_count;
         family++) {
        for (uint32_t i = family->first; i <= family->last; i++)
            install(as, &as->csrs, pool_printf(as, "%s%u%s", family->prefix, i, family->suffix),
                    family->base + i);
    }
}

bool parse_csr(struct assembly *as, uint32_t *number) {
    if (as->csrs.count == 0)
        install_csrs(as);
    if (as->token->kind == TOKEN_NAME) {
        const uint32_t *known = table_get(&as->csrs, as->token->text);
        if (known) {
            *number = *known;
            as->token++;
            return true;
        }
        if (!symbol_is_defined(table_get(&as->unit->symbols, as->token->text)))
            return parse_expected(as, "a CSR");
    }
    int64_t value = 0;
    bool parsed = parse_in_range(as, "a CSR number", 0, CSR_NUMBER_LIMIT - 1, &value);
    *number = (uint32_t)value;
    return parsed;
}
