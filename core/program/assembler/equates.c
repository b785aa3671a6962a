/* Names for values (.equ, .set, =) and for any text (.eqv). */
#include "core/program/assembler/directives.h"
#include "core/program/assembler/symbols.h"

static void define_alias(struct assembly *as, struct name name, bool bracketed) {
    struct tokens *alias = NEW(as, struct tokens);
    if (bracketed)
        PUSH(as, alias, (struct token){.kind = '(', .text = name_of("(")});
    for (; !parse_at_end(as); as->token++)
        PUSH(as, alias, *as->token);
    if (bracketed)
        PUSH(as, alias, (struct token){.kind = ')', .text = name_of(")")});
    *table_slot(as, &as->unit->aliases, name) = alias;
}

static bool define_value(struct assembly *as, const struct token *name, bool may_change) {
    struct value value;
    if (token_register(as, as->token) != NO_REGISTER && as->token[1].kind == TOKEN_END &&
        !symbol_is_defined(table_get(&as->unit->symbols, as->token->text))) {
        define_alias(as, name->text, false);
        return true;
    }
    if (table_get(&as->unit->aliases, name->text))
        *table_slot(as, &as->unit->aliases, name->text) = NULL;
    return parse_expression(as, &value) && symbol_equate(as, name, value, may_change);
}

static bool equate(struct assembly *as, int may_change) {
    const struct token *name = as->token;
    if (!parse_accept(as, TOKEN_NAME))
        return parse_expected(as, "a name");
    if (!parse_more(as) && name_among(name->text, "noreorder reorder noat at"))
        return ERROR(as, name->where, "that is MIPS; RISC-V has no delay slots, so leave it out");
    return name_is(name->text, ".") ? padding_move_to(as, 0) : define_value(as, name, may_change);
}

bool equate_assign(struct assembly *as) {
    const struct token *name = as->token;
    as->token += 2;
    return name_is(name->text, ".") ? padding_move_to(as, 0) : define_value(as, name, true);
}

/* Whether the rest of the statement has the shape of one integer expression. */
static bool is_expression(const struct assembly *as) {
    bool after_operand = false;
    int depth = 0;
    for (const struct token *token = as->token; token->kind != TOKEN_END; token++) {
        uint8_t kind = token->kind;
        bool is_operand = kind == TOKEN_NUMBER ||
                          (kind == TOKEN_NAME && token_register(as, token) == NO_REGISTER);
        bool fits = after_operand ? kind == ')' || token_is_binary_operator(token)
                                  : is_operand || (kind > ' ' && strchr("(+-~!", kind));
        depth += (kind == '(') - (kind == ')');
        if (!fits || depth < 0)
            return false;
        after_operand = is_operand || kind == ')';
    }
    return after_operand && depth == 0;
}

/* RARS replaces the name by the text, and GNU as by the expression. Bracketed text is both. An
 * expression becomes a symbol too, for the lines before it and for the debugger. */
static bool equate_text(struct assembly *as, int argument) {
    (void)argument;
    const struct token *name = as->token;
    if (!parse_accept(as, TOKEN_NAME))
        return parse_expected(as, "a name");
    if (!parse_more(as))
        return parse_expected(as, "what the name stands for");
    const struct token *first = as->token;
    struct value value;
    bool has_value = is_expression(as);
    if (has_value && !(parse_expression(as, &value) && symbol_equate(as, name, value, true)))
        return false;
    as->token = first;
    define_alias(as, name->text, has_value && first[1].kind != TOKEN_END);
    return true;
}

static bool is_being_named(const struct assembly *as, const struct token *token) {
    if (token[1].kind == '=')
        return true;
    if (token == as->tokens.items)
        return false;
    const struct directive *directive = token_directive(as, token - 1);
    return (directive && directive->traits & TAKES_NAME) ||
           (token[-1].kind == '%' && !token->spaced && (token[1].kind == '(' || token[-1].spaced));
}

void equate_substitute(struct assembly *as) {
    const struct directive *directive = token_directive(as, as->token);
    if (directive && directive->block == BLOCK_MACRO)
        return;
    struct tokens *out = &as->substituted;
    out->count = 0;
    for (const struct token *token = as->token; token < as->token + as->tokens.count; token++) {
        const struct tokens *alias =
            token->kind == TOKEN_NAME ? table_get(&as->unit->aliases, token->text) : NULL;
        if (!alias || is_being_named(as, token)) {
            PUSH(as, out, *token);
            continue;
        }
        text_charge(as, token->where, (alias->count - 1) * sizeof *token / 4);
        for (size_t i = 0; i < alias->count; i++) {
            struct token copy = alias->items[i];
            copy.where = token->where;
            copy.line = token->line;
            copy.spaced = i == 0 ? token->spaced : copy.spaced;
            PUSH(as, out, copy);
        }
    }
    struct tokens original = as->tokens;
    as->tokens = *out;
    *out = original;
    as->token = as->tokens.items;
}

const struct directive equate_directives[] = {
    {".equ .set", equate, true, .traits = TAKES_NAME},
    {".equiv", equate, false, .traits = TAKES_NAME},
    {".eqv", equate_text, .traits = TAKES_NAME},
    {0},
};
