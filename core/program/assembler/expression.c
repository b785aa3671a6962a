/* Expressions, with the operators and precedence of GNU as. */
#include "core/program/assembler/emit.h"
#include "core/program/assembler/hints.h"
#include "core/program/assembler/parse.h"
#include "core/program/assembler/symbols.h"

// clang-format off
static const uint8_t precedence[128] = {
    [TOKEN_EITHER] = 1,
    [TOKEN_BOTH] = 2,
    [TOKEN_EQUAL] = 3, [TOKEN_UNEQUAL] = 3, ['<'] = 3, ['>'] = 3,
    [TOKEN_AT_MOST] = 3, [TOKEN_AT_LEAST] = 3,
    ['+'] = 4, ['-'] = 4,
    ['|'] = 5, ['&'] = 5, ['^'] = 5, ['!'] = 5,
    ['*'] = 6, ['/'] = 6, ['%'] = 6, [TOKEN_SHIFT_LEFT] = 6, [TOKEN_SHIFT_RIGHT] = 6,
};
// clang-format on

bool token_is_binary_operator(const struct token *token) {
    return precedence[token->kind] != 0;
}

static bool parse_binary(struct assembly *as, unsigned weakest, unsigned depth, bool in_list,
                         struct value *value);

static struct value named_value(struct assembly *as, struct name name) {
    if (name.length == 1 && name.start[0] == '.')
        return (struct value){symbol_at(as, emit_here(as)), 0};
    struct as_symbol *symbol = symbol_named(as, name);
    symbol->is_used = true;
    /* Compilers mark a call that a dynamic linker could redirect. */
    if (as->token->kind == '@' && name_is(as->token[1].text, "plt"))
        as->token += 2;
    return symbol->kind == SYMBOL_EQUATE && !symbol->is_weak ? symbol->left
                                                             : (struct value){symbol, 0};
}

static bool apply_unary(struct assembly *as, const struct token *sign, struct value *value) {
    switch (sign->kind) {
    case '-':
        return value_combine(as, sign->where, '*', value, (struct value){NULL, -1});
    case '~':
        return value_combine(as, sign->where, '^', value, (struct value){NULL, -1});
    case '!':
        return value_combine(as, sign->where, TOKEN_EQUAL, value, (struct value){NULL, 0}) &&
               value_combine(as, sign->where, '&', value, (struct value){NULL, 1});
    default:
        return true;
    }
}

static bool parse_operand(struct assembly *as, unsigned depth, struct value *value) {
    const struct token *token = as->token++;
    *value = (struct value){0};
    if (depth > MAX_EXPRESSION_DEPTH)
        return ERROR(as, token->where, "the expression is nested more than %d deep, the limit",
                     MAX_EXPRESSION_DEPTH);
    switch (token->kind) {
    case TOKEN_NUMBER:
        value->addend = token->number;
        return true;
    case TOKEN_NAME:
        *value = named_value(as, token->text);
        return true;
    case TOKEN_NUMERIC_LABEL:
        value->symbol = symbol_numeric(as, token);
        return true;
    case TOKEN_OTHER_NUMBER:
        return ERROR(as, token->where, "'%.*s' %s", SHOW(token->text),
                     hint_for_number(token->text));
    case '(':
        return parse_binary(as, 1, depth + 1, false, value) &&
               (parse_accept(as, ')') || parse_expected(as, "')'"));
    case '+':
    case '-':
    case '~':
    case '!':
        return parse_operand(as, depth + 1, value) && apply_unary(as, token, value);
    default:
        as->token = token;
        return parse_expected(as, "a number or a label");
    }
}

static bool starts_signed_item(const struct token *token) {
    return (token->kind == '-' || token->kind == '+') && token->spaced &&
           token[-1].kind == TOKEN_NUMBER && token[1].kind == TOKEN_NUMBER && !token[1].spaced;
}

static bool parse_binary(struct assembly *as, unsigned weakest, unsigned depth, bool in_list,
                         struct value *value) {
    if (!parse_operand(as, depth, value))
        return false;
    while (precedence[as->token->kind] >= weakest && !(in_list && starts_signed_item(as->token))) {
        const struct token *sign = as->token++;
        struct value right;
        if (!parse_binary(as, precedence[sign->kind] + 1U, depth, in_list, &right) ||
            !value_combine(as, sign->where, sign->kind, value, right))
            return false;
    }
    return true;
}

bool parse_expression(struct assembly *as, struct value *value) {
    return parse_binary(as, 1, 0, false, value);
}

bool parse_list_item(struct assembly *as, struct value *value) {
    return parse_binary(as, 1, 0, true, value);
}

/* Constants that were defined in terms of later ones, all of which are known by now. */
static bool is_known_by_now(const struct as_symbol *symbol, unsigned *budget) {
    if (!symbol)
        return true;
    if (*budget == 0 || symbol->kind == SYMBOL_UNDEFINED || symbol->kind == SYMBOL_LABEL)
        return false;
    --*budget;
    return is_known_by_now(symbol->right.symbol, budget) &&
           (symbol->kind == SYMBOL_EQUATE || is_known_by_now(symbol->left.symbol, budget));
}

bool parse_constant(struct assembly *as, int64_t *number) {
    const char *where = as->token->where;
    struct value value;
    unsigned budget = MAX_SYMBOL_DEPTH;
    if (!parse_expression(as, &value))
        return false;
    if (is_known_by_now(value.symbol, &budget))
        return value_resolve(as, value, where, number);
    if (value.symbol->kind == SYMBOL_UNDEFINED)
        return ERROR(as, where, "the value of '%.*s' is needed here; define it on an earlier line",
                     SHOW(value.symbol->name));
    return ERROR(as, where,
                 "a constant is needed here, but this depends on an address or on a "
                 "later line");
}

bool parse_in_range(struct assembly *as, const char *what, int64_t low, int64_t high,
                    int64_t *number) {
    const char *where = as->token->where;
    return parse_constant(as, number) && as_check_range(as, where, what, *number, low, high);
}

bool parse_optional(struct assembly *as, const char *what, int64_t low, int64_t high,
                    int64_t *number) {
    parse_accept(as, ',');
    return parse_at_end(as) || as->token->kind == ',' ||
           parse_in_range(as, what, low, high, number);
}

void parse_trim_complement(const struct assembly *as, const struct token *first, unsigned width,
                           struct value *value) {
    if (value->symbol || width >= 8 || value->addend >> (8 * width) != -1)
        return;
    for (const struct token *token = first; token < as->token; token++) {
        if (token->kind == '~')
            value->addend &= ((int64_t)1 << (8 * width)) - 1;
    }
}
