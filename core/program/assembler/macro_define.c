/* Defining macros. */
#include "core/program/assembler/macro.h"

static bool parse_qualifier(struct assembly *as, struct parameter *parameter) {
    parameter->required = name_is(as->token->text, "req");
    parameter->takes_rest = name_is(as->token->text, "vararg");
    if (!parameter->required && !parameter->takes_rest)
        return parse_expected(as, "req or vararg");
    as->token++;
    return true;
}

static bool parse_parameter(struct assembly *as, struct macro *macro) {
    struct parameter parameter = {0};
    const struct token *first = as->token;
    if (macro->parameters.count == MAX_MACRO_PARAMETERS)
        return ERROR(as, first->where, "a macro can have at most %d parameters",
                     MAX_MACRO_PARAMETERS);
    if (parse_accept(as, '%')) {
        macro->is_rars = true;
        if (as->token->kind == TOKEN_END || !lex_is_name_character(as->token->text.start[0]))
            return parse_expected(as, "the name of a parameter");
        parameter.name = parse_spelling(as, first, ++as->token);
    } else if (!parse_name(as, "the name of a parameter", &parameter.name)) {
        return false;
    }
    if (parse_accept(as, ':') && !parse_qualifier(as, &parameter))
        return false;
    if (parse_accept(as, '='))
        parameter.fallback = macro_take_argument(as);
    PUSH(as, &macro->parameters, parameter);
    return true;
}

static bool parse_heading(struct assembly *as, struct macro *macro) {
    if (!parse_name(as, "the name of the macro", &macro->name))
        return false;
    while (parse_more(as)) {
        if (!parse_accept(as, '(') && !parse_accept(as, ')') && !parse_parameter(as, macro))
            return false;
    }
    return true;
}

static void find_labels(struct assembly *as, struct macro *macro) {
    struct reader reader = macro->body;
    struct token before = {0}, last = {0};
    while (reader.next < reader.end) {
        struct token token = lex_token(&reader);
        if (token.kind == ':' && last.kind == TOKEN_NAME &&
            (before.kind == TOKEN_END || before.kind == ':'))
            *table_slot(as, &macro->labels, last.text) = macro;
        before = last;
        last = token;
    }
}

static bool begin_macro(struct assembly *as, int argument) {
    (void)argument;
    struct macro *macro = NEW(as, struct macro);
    size_t errors = as->error_count;
    bool parsed = parse_heading(as, macro);
    if (!parsed && as->error_count == errors)
        parse_report(as, "");
    const struct directive *last = statements_take_block(as, BLOCK_MACRO, &macro->body);
    if (!parsed || !last)
        return false;
    /* Parameters without a % can only be GNU's, however the macro ends. */
    macro->is_rars |= last->argument && (macro->parameters.count == 0 ||
                                         macro->parameters.items[0].name.start[0] == '$');
    void **slot = table_slot(as, &as->unit->macros, macro->name);
    if (*slot && !macro->is_rars)
        return ERROR(as, as->statement, "the macro '%.*s' is already defined; .purgem removes one",
                     SHOW(macro->name));
    /* A file of macros is often included twice, so a new definition replaces its like. */
    macro->older = *slot;
    *slot = macro;
    for (struct macro *newer = macro; newer->older; newer = newer->older) {
        if (newer->older->parameters.count == macro->parameters.count &&
            name_equals(newer->older->name, macro->name)) {
            newer->older = newer->older->older;
            break;
        }
    }
    if (macro->is_rars)
        find_labels(as, macro);
    return true;
}

static bool stray_end(struct assembly *as, int is_rars) {
    (void)is_rars;
    return ERROR(as, as->statement, "there is no .macro for this to end");
}

static bool exit_macro(struct assembly *as, int argument) {
    (void)argument;
    as->leaving_macro = as->reader->text->in_macro;
    return as->leaving_macro || ERROR(as, as->statement, "there is no macro to leave here");
}

static bool purge_macro(struct assembly *as, int argument) {
    (void)argument;
    struct name name;
    if (!parse_name(as, "the name of a macro", &name))
        return false;
    *table_slot(as, &as->unit->macros, name) = NULL;
    return true;
}

const struct directive macro_directives[] = {
    {".macro", begin_macro, 0, OPENS_BLOCK | TAKES_NAME, BLOCK_MACRO},
    {".endm .endmacro", stray_end, false, ENDS_BLOCK, BLOCK_MACRO},
    {".end_macro", stray_end, true, ENDS_BLOCK, BLOCK_MACRO},
    {".exitm", .run = exit_macro},
    {".purgem", .run = purge_macro},
    {0},
};
