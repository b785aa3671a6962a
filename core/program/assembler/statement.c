/* The loop over statements: labels, then a directive, a macro call or an instruction. */
#include "core/program/assembler/directives.h"
#include "core/program/assembler/emit.h"
#include "core/program/assembler/hints.h"
#include "core/program/assembler/instruction.h"
#include "core/program/assembler/macro.h"
#include "core/program/assembler/symbols.h"

void directives_install(struct assembly *as) {
    static const struct directive *const families[] = {
        cfi_directives,     condition_directives, data_directives,   equate_directives,
        include_directives, insn_directives,      line_directives,   macro_directives,
        option_directives,  padding_directives,   repeat_directives, section_directives,
        symbol_directives,
    };
    as->directives.ignores_case = true;
    for (size_t i = 0; i < COUNT(families); i++) {
        for (const struct directive *directive = families[i]; directive->names; directive++) {
            for (const char *next = directive->names; *next; next += strspn(next, " ")) {
                struct name name = {next, strcspn(next, " ")};
                *table_slot(as, &as->directives, name) = (void *)directive;
                next += name.length;
            }
        }
    }
}

const struct directive *token_directive(const struct assembly *as, const struct token *token) {
    bool possible = token->kind == TOKEN_NAME && token->text.start[0] == '.';
    return possible ? table_get(&as->directives, token->text) : NULL;
}

static bool is_label(const struct assembly *as, const struct token *token) {
    if (token->kind == TOKEN_END || token[1].kind != ':')
        return false;
    /* In a list that goes on from the line before, 0:10 is ten zeros. */
    if (token->kind == TOKEN_NUMBER || token_is_bare_fraction(token))
        return token->text.start[0] != '\'' && !(as->list && token[2].kind == TOKEN_NUMBER);
    return token->kind == TOKEN_NAME;
}

static void define_labels(struct assembly *as) {
    for (; is_label(as, as->token); as->token += 2) {
        if (as->token->kind == TOKEN_NUMBER) {
            symbol_define_numeric(as, as->token, emit_here(as));
            continue;
        }
        as->section.current->data_label = symbol_define_label(as, as->token, emit_here(as));
    }
}

/* A name goes on with a list only among data, so that in code a misspelt instruction is one. */
static bool continues_list(const struct assembly *as) {
    const struct token *token = as->token;
    if (!as->list || token->kind != TOKEN_NAME || token_is_bare_fraction(token))
        return as->list != NULL;
    return as->section.current->content != CONTENT_CODE && token->text.start[0] != '.' &&
           !token_directive(as, token + 1) && token_register(as, token + 1) == NO_REGISTER;
}

static bool run_directive(struct assembly *as, const struct directive *directive) {
    as->list = directive->traits & TAKES_LIST ? directive : NULL;
    as->changes += !as->list && directive->block != BLOCK_REPEAT;
    parse_more(as);
    return directive->run(as, directive->argument) && parse_end(as);
}

static bool dispatch(struct assembly *as) {
    const struct token *token = as->token;
    if (token->kind == TOKEN_NAME) {
        if (token[1].kind == '=') {
            as->changes++;
            return equate_assign(as) && parse_end(as);
        }
        const struct directive *directive = token_directive(as, token);
        if (directive) {
            as->token++;
            return run_directive(as, directive);
        }
        const struct form *forms = table_get(&as->mnemonics, token->text);
        const struct macro *macro = table_get(&as->unit->macros, token->text);
        if (macro && macro_is_meant(as, macro, forms != NULL))
            return macro_call(as, macro);
        if (forms) {
            as->list = NULL;
            return instruction_assemble(as, forms);
        }
    }
    if (continues_list(as))
        return run_directive(as, as->list);
    if (token->kind != TOKEN_NAME)
        return parse_expected(as, "an instruction, a directive or a label");
    hint_report_unknown(as);
    return false;
}

static void run_statement(struct assembly *as) {
    const char *bad = lex_statement(as);
    if (parse_at_end(as) && !preprocessor_read_comment(as, as->token->text))
        return;
    as->statement = as->token->where;
    if (as->unit->aliases.count)
        equate_substitute(as);
    define_labels(as);
    if (bad) {
        hint_report_bad_token(as, bad);
        return;
    }
    if (!parse_more(as))
        return;
    if (!as->reader->text->in_macro) {
        as->file = as->reader->text->file;
        as->line = as->token->line;
    }
    as->statement = as->token->where;
    as->stuck = NULL;
    size_t errors = as->error_count;
    if (!dispatch(as) && as->error_count == errors && as->stuck)
        parse_report(as, "");
}

static void leave_no_tokens(struct assembly *as) {
    as->tokens.count = 0;
    PUSH(as, &as->tokens, (struct token){.where = as->statement});
    as->token = as->tokens.items;
}

void statements_run(struct assembly *as, struct reader reader) {
    struct reader *outer = as->reader;
    reader.outer_conditions = as->conditions.count;
    as->reader = &reader;
    while (reader.next < reader.end && !as->leaving_macro && !as->leaving_file)
        run_statement(as);
    if (as->conditions.count > reader.outer_conditions && !as->leaving_macro && !as->leaving_file)
        as_report(as, SEVERITY_ERROR, as->conditions.items[as->conditions.count - 1].where,
                  "this has no .endif");
    as->conditions.count = reader.outer_conditions;
    as->reader = outer;
    leave_no_tokens(as);
}

const struct directive *statements_skip_block(struct assembly *as, enum block block) {
    struct reader *reader = as->reader;
    size_t depth = 0;
    bool may_be_directive = true;
    leave_no_tokens(as);
    while (reader->next < reader->end) {
        struct token token = lex_token(reader);
        const struct directive *directive = may_be_directive ? token_directive(as, &token) : NULL;
        may_be_directive = token.kind == TOKEN_END || token.kind == ':';
        if (!directive || directive->block != block)
            continue;
        if (directive->traits & OPENS_BLOCK) {
            depth++;
        } else if (depth == 0) {
            reader->next = token.where;
            return directive;
        } else if (directive->traits & ENDS_BLOCK) {
            depth--;
        }
    }
    return NULL;
}

const struct directive *statements_take_block(struct assembly *as, enum block block,
                                              struct reader *body) {
    *body = *as->reader;
    const struct directive *last = statements_skip_block(as, block);
    if (!last) {
        as_report(as, SEVERITY_ERROR, as->statement, "this has no %s",
                  block == BLOCK_MACRO ? ".endm or .end_macro" : ".endr");
        return NULL;
    }
    body->end = as->reader->next;
    lex_statement(as);
    leave_no_tokens(as);
    return last;
}
