/* Arithmetic on values, as GNU as does it: in 64 bits, and with -1 for a true comparison. */
#include "core/program/assembler/diagnostics.h"
#include "core/program/assembler/hints.h"
#include "core/program/assembler/symbols.h"

static uint64_t compute(uint8_t operation, int64_t left, int64_t right) {
    uint64_t a = (uint64_t)left, b = (uint64_t)right;
    switch (operation) {
    // clang-format off
    case '+':               return a + b;
    case '-':               return a - b;
    case '*':               return a * b;
    case '/':               return right == -1 ? -a : (uint64_t)(left / right);
    case '%':               return right == -1 ? 0 : (uint64_t)(left % right);
    case '&':               return a & b;
    case '|':               return a | b;
    case '^':               return a ^ b;
    case '!':               return a | ~b;
    case TOKEN_SHIFT_LEFT:  return a << b;
    case TOKEN_SHIFT_RIGHT: return a >> b;
    case TOKEN_EQUAL:       return -(uint64_t)(left == right);
    case TOKEN_UNEQUAL:     return -(uint64_t)(left != right);
    case '<':               return -(uint64_t)(left < right);
    case '>':               return -(uint64_t)(left > right);
    case TOKEN_AT_MOST:     return -(uint64_t)(left <= right);
    case TOKEN_AT_LEAST:    return -(uint64_t)(left >= right);
    case TOKEN_BOTH:        return a && b;
    default:                return a || b;
        // clang-format on
    }
}

static bool apply(struct assembly *as, const char *where, uint8_t operation, int64_t *left,
                  int64_t right) {
    if ((operation == '/' || operation == '%') && right == 0)
        return where && ERROR(as, where, "division by zero");
    if ((operation == TOKEN_SHIFT_LEFT || operation == TOKEN_SHIFT_RIGHT) && (uint64_t)right > 63)
        return where && as_check_range(as, where, "a shift", right, 0, 63);
    *left = (int64_t)compute(operation, *left, right);
    return true;
}

/* Two labels with nothing of unknown size between them. */
static bool are_a_known_distance_apart(const struct as_symbol *a, const struct as_symbol *b) {
    return a && b && a->kind == SYMBOL_LABEL && b->kind == SYMBOL_LABEL &&
           a->place.piece == b->place.piece && a->place.stretches == b->place.stretches;
}

bool value_combine(struct assembly *as, const char *where, uint8_t operation, struct value *left,
                   struct value right) {
    if (operation == '-' && are_a_known_distance_apart(left->symbol, right.symbol)) {
        int64_t distance = (int64_t)left->symbol->place.offset - right.symbol->place.offset;
        *left = (struct value){NULL, (int64_t)compute('+', left->addend, distance)};
        right.symbol = NULL;
    } else if (operation == '+' && !left->symbol) {
        left->symbol = right.symbol;
        right.symbol = NULL;
    }
    if (!right.symbol && (!left->symbol || operation == '+' || operation == '-'))
        return apply(as, where, operation, &left->addend, right.addend);
    struct as_symbol *node = NEW(as, struct as_symbol);
    node->kind = SYMBOL_OPERATION;
    node->operation = operation;
    node->left = *left;
    node->right = right;
    *left = (struct value){node, 0};
    return true;
}

struct as_symbol *value_label(struct value value) {
    struct as_symbol *symbol = value.symbol;
    for (unsigned depth = 0; symbol && depth < MAX_SYMBOL_DEPTH; depth++) {
        if (symbol->elsewhere)
            symbol = symbol->elsewhere;
        if (symbol->kind != SYMBOL_EQUATE)
            return symbol->kind == SYMBOL_LABEL ? symbol : NULL;
        symbol = symbol->right.symbol;
    }
    return NULL;
}

static bool resolve(struct assembly *as, struct value value, const char *where, unsigned depth,
                    int64_t *number);

static bool evaluate(struct assembly *as, struct as_symbol *symbol, const char *where,
                     unsigned depth) {
    if (symbol->evaluating)
        return where &&
               ERROR(as, where, "'%.*s' is defined in terms of itself", SHOW(symbol->name));
    if (depth > MAX_SYMBOL_DEPTH)
        return where && ERROR(as, where,
                              "this value passes through more than %d symbols and "
                              "operations, the limit",
                              MAX_SYMBOL_DEPTH);
    int64_t right = 0;
    symbol->evaluating = symbol->kind == SYMBOL_EQUATE;
    bool known = resolve(as, symbol->right, where, depth + 1, &right);
    symbol->evaluating = false;
    if (!known || symbol->kind == SYMBOL_EQUATE) {
        symbol->number = right;
        return known;
    }
    int64_t left = 0;
    known = resolve(as, symbol->left, where, depth + 1, &left) &&
            apply(as, where, symbol->operation, &left, right);
    symbol->number = left;
    return known;
}

static bool resolve(struct assembly *as, struct value value, const char *where, unsigned depth,
                    int64_t *number) {
    struct as_symbol *symbol = value.symbol;
    if (symbol && symbol->elsewhere)
        symbol = symbol->elsewhere;
    int64_t base = 0;
    if (symbol && symbol->kind == SYMBOL_LABEL) {
        base = place_address(symbol->place);
    } else if (symbol && symbol->kind != SYMBOL_UNDEFINED) {
        if (symbol->epoch != as->epoch && !evaluate(as, symbol, where, depth))
            return false;
        symbol->epoch = as->epoch;
        base = symbol->number;
    } else if (symbol && !symbol->is_weak) {
        if (where)
            hint_report_undefined(as, symbol, where);
        return false;
    }
    *number = (int64_t)compute('+', base, value.addend);
    return true;
}

bool value_resolve(struct assembly *as, struct value value, const char *where, int64_t *number) {
    return resolve(as, value, where, 0, number);
}
