/* Matching a call's arguments to a macro's parameters. */
#include "core/program/assembler/macro.h"

/* Whether the space before a token separates two arguments, as in "a -1" but not in "a - 1". */
static bool starts_argument(const struct token *token) {
    if (!token->spaced || token_is_binary_operator(token - 1) || token[-1].kind == '~')
        return false;
    bool is_prefix = token->kind == '-' || token->kind == '%';
    return !token_is_binary_operator(token) || (is_prefix && !token[1].spaced);
}

const struct token *macro_argument_end(const struct token *first, const struct token *end) {
    const struct token *token = first;
    for (int depth = 0; token < end; token++) {
        if (depth <= 0 && (token->kind == ',' || (token > first && starts_argument(token))))
            break;
        depth += (token->kind == '(') - (token->kind == ')');
    }
    return token;
}

static const struct token *statement_end(const struct assembly *as) {
    return &as->tokens.items[as->tokens.count - 1];
}

struct name macro_take_argument(struct assembly *as) {
    const struct token *first = as->token, *end = macro_argument_end(first, statement_end(as));
    as->token = end;
    parse_accept(as, ',');
    if (end == first + 1 && first->kind == TOKEN_STRING)
        return (struct name){first->text.start + 1, first->text.length - 2};
    return parse_spelling(as, first, end);
}

struct call {
    const struct token *first[MAX_MACRO_PARAMETERS], *end[MAX_MACRO_PARAMETERS];
    size_t count; /* may be more than were kept */
};

static void split_rars_call(const struct assembly *as, struct call *call) {
    const struct token *next = as->token + 1, *end = statement_end(as);
    /* "(-1)" from .eqv is an argument, and not the brackets of the call. */
    if (next->kind == '(' && next->where == next->text.start && end[-1].kind == ')') {
        next++;
        end--;
    }
    for (call->count = 0;; call->count++) {
        while (next < end && next->kind == ',')
            next++;
        if (next >= end)
            return;
        size_t kept = MIN(call->count, MAX_MACRO_PARAMETERS - 1);
        call->first[kept] = next;
        next = macro_argument_end(next, end);
        call->end[kept] = next;
    }
}

/* Prefers the one whose letter case is the call's. */
static const struct macro *choose(const struct assembly *as, const struct macro *macro,
                                  size_t count) {
    const struct macro *chosen = NULL;
    for (; macro; macro = macro->older) {
        if (macro->parameters.count == count &&
            (!chosen || name_equals(macro->name, as->token->text)))
            chosen = macro;
    }
    return chosen;
}

bool macro_is_meant(const struct assembly *as, const struct macro *macro, bool is_instruction) {
    if (!is_instruction || !macro->is_rars)
        return true;
    struct call call;
    split_rars_call(as, &call);
    const struct macro *chosen = choose(as, macro, call.count);
    return chosen && name_equals(chosen->name, as->token->text);
}

static bool refuse_count(struct assembly *as, const struct macro *macro, const char *where) {
    size_t count = macro->parameters.count;
    return ERROR(as, where, "the macro '%.*s' takes %zu argument%s", SHOW(macro->name), count,
                 count == 1 ? "" : "s");
}

/* Not inlined, so that `call` is off the stack while the body runs. */
__attribute__((noinline)) static const struct macro *
match_rars(struct assembly *as, const struct macro *macros, struct name *arguments) {
    struct call call;
    split_rars_call(as, &call);
    const struct macro *macro = choose(as, macros, call.count);
    if (!macro) {
        refuse_count(as, macros, as->statement);
        return NULL;
    }
    for (size_t i = 0; i < call.count; i++)
        arguments[i] = parse_spelling(as, call.first[i], call.end[i]);
    return macro;
}

static size_t find_parameter(const struct macro *macro, struct name name) {
    size_t i = 0;
    while (i < macro->parameters.count && !name_equals(macro->parameters.items[i].name, name))
        i++;
    return i;
}

static bool match_gnu(struct assembly *as, const struct macro *macro, struct name *arguments) {
    const struct parameter *parameters = macro->parameters.items;
    size_t count = macro->parameters.count;
    memset(arguments, 0, count * sizeof *arguments);
    as->token++;
    for (size_t position = 0; !parse_at_end(as);) {
        const struct token *first = as->token;
        bool by_name = first->kind == TOKEN_NAME && first[1].kind == '=';
        size_t i = by_name ? find_parameter(macro, first->text) : position++;
        if (i >= count && by_name)
            return ERROR(as, first->where, "the macro has no parameter '%.*s'", SHOW(first->text));
        if (i >= count)
            return refuse_count(as, macro, first->where);
        as->token += by_name ? 2 : 0;
        if (parameters[i].takes_rest) {
            arguments[i] = parse_spelling(as, as->token, statement_end(as));
            parse_skip_rest(as);
        } else {
            arguments[i] = macro_take_argument(as);
        }
    }
    for (size_t i = 0; i < count; i++) {
        if (arguments[i].length == 0 && parameters[i].required)
            return ERROR(as, as->statement, "the macro '%.*s' needs a value for '%.*s'",
                         SHOW(macro->name), SHOW(parameters[i].name));
        if (arguments[i].length == 0)
            arguments[i] = parameters[i].fallback;
    }
    return true;
}

bool macro_call(struct assembly *as, const struct macro *macro) {
    struct name arguments[MAX_MACRO_PARAMETERS];
    if (macro->is_rars)
        macro = match_rars(as, macro, arguments);
    else if (!match_gnu(as, macro, arguments))
        macro = NULL;
    if (!macro)
        return false;
    macro_expand(as, macro, arguments, as->statement);
    as->leaving_macro = false;
    return true;
}
