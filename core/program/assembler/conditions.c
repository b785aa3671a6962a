/* Conditional assembly, and the directives that stop it with a message. */
#include "core/program/assembler/directives.h"
#include "core/program/assembler/symbols.h"

/* A test on a number is the set of signs that make it true. */
enum test {
    NEGATIVE = 1 << 0,
    ZERO = 1 << 1,
    POSITIVE = 1 << 2,
    DEFINED = 1 << 3,
    BLANK = 1 << 4,
    SAME_TEXT = 1 << 5,
    INVERTED = 1 << 6,
};

static struct name unquoted(struct name text) {
    bool quoted = text.length >= 2 && text.start[0] == '"' && text.start[text.length - 1] == '"';
    return quoted ? (struct name){text.start + 1, text.length - 2} : text;
}

static bool compare_texts(struct assembly *as, bool *holds) {
    /* The first text may be empty, and then its comma has been passed already. */
    const struct token *first = as->token - (as->token[-1].kind == ','), *comma = first;
    while (comma->kind != ',' && comma->kind != TOKEN_END)
        comma++;
    parse_skip_rest(as);
    if (comma->kind != ',')
        return parse_expected(as, "','");
    struct name left = unquoted(parse_spelling(as, first, comma));
    *holds = name_equals(left, unquoted(parse_spelling(as, comma + 1, as->token)));
    return true;
}

static bool evaluate(struct assembly *as, int test, bool *holds) {
    if (test & SAME_TEXT)
        return compare_texts(as, holds);
    if (test & BLANK) {
        *holds = parse_at_end(as);
        parse_skip_rest(as);
        return true;
    }
    if (test & DEFINED) {
        struct name name;
        if (!parse_name(as, "a name", &name))
            return false;
        *holds = symbol_is_defined(table_get(&as->unit->symbols, name)) ||
                 table_get(&as->unit->aliases, name);
        return true;
    }
    int64_t number = 0;
    if (!parse_constant(as, &number))
        return false;
    *holds = test & (number < 0 ? NEGATIVE : ZERO << (number > 0));
    return true;
}

/* After a mistake in the test the first branch is taken, so that its errors are found too. */
static bool enter_branch(struct assembly *as, int test) {
    bool holds = true;
    bool parsed = evaluate(as, test, &holds) && parse_end(as);
    if (parsed && holds == ((test & INVERTED) != 0))
        statements_skip_block(as, BLOCK_IF);
    else
        as->conditions.items[as->conditions.count - 1].taken = true;
    return parsed;
}

static bool begin_if(struct assembly *as, int test) {
    PUSH(as, &as->conditions, (struct condition){.where = as->statement});
    return enter_branch(as, test);
}

static bool check_inside_if(struct assembly *as) {
    return as->conditions.count > as->reader->outer_conditions ||
           ERROR(as, as->statement, "there is no .if for this");
}

/* Without a test, it is a plain .else. */
static bool begin_else(struct assembly *as, int test) {
    if (!check_inside_if(as))
        return false;
    struct condition *condition = &as->conditions.items[as->conditions.count - 1];
    if (condition->in_else)
        return ERROR(as, as->statement, "the .if has had its .else already");
    condition->in_else = !test;
    if (condition->taken)
        statements_skip_block(as, BLOCK_IF);
    else if (test)
        return enter_branch(as, test);
    return true;
}

static bool end_if(struct assembly *as, int argument) {
    (void)argument;
    if (!check_inside_if(as))
        return false;
    as->conditions.count--;
    return true;
}

static bool complain(struct assembly *as, int severity) {
    const char *message = "the source asks for this message";
    if (!parse_at_end(as) && !parse_text(as, &message))
        return false;
    as_report(as, (enum severity)severity, as->statement, "%s", message);
    return true;
}

static bool end_file(struct assembly *as, int argument) {
    (void)argument;
    parse_skip_rest(as);
    as->leaving_file = true;
    return true;
}

const struct directive condition_directives[] = {
    {".if .ifne", begin_if, NEGATIVE | POSITIVE, OPENS_BLOCK, BLOCK_IF},
    {".ifeq", begin_if, ZERO, OPENS_BLOCK, BLOCK_IF},
    {".ifgt", begin_if, POSITIVE, OPENS_BLOCK, BLOCK_IF},
    {".ifge", begin_if, POSITIVE | ZERO, OPENS_BLOCK, BLOCK_IF},
    {".iflt", begin_if, NEGATIVE, OPENS_BLOCK, BLOCK_IF},
    {".ifle", begin_if, NEGATIVE | ZERO, OPENS_BLOCK, BLOCK_IF},
    {".ifdef", begin_if, DEFINED, OPENS_BLOCK | TAKES_NAME, BLOCK_IF},
    {".ifndef .ifnotdef", begin_if, DEFINED | INVERTED, OPENS_BLOCK | TAKES_NAME, BLOCK_IF},
    {".ifb", begin_if, BLANK, OPENS_BLOCK, BLOCK_IF},
    {".ifnb", begin_if, BLANK | INVERTED, OPENS_BLOCK, BLOCK_IF},
    {".ifc .ifeqs", begin_if, SAME_TEXT, OPENS_BLOCK, BLOCK_IF},
    {".ifnc .ifnes", begin_if, SAME_TEXT | INVERTED, OPENS_BLOCK, BLOCK_IF},
    {".elseif", begin_else, NEGATIVE | POSITIVE, DIVIDES_BLOCK, BLOCK_IF},
    {".else", begin_else, 0, DIVIDES_BLOCK, BLOCK_IF},
    {".endif", end_if, 0, ENDS_BLOCK, BLOCK_IF},
    {".error .err", complain, .argument = SEVERITY_ERROR},
    {".warning", complain, .argument = SEVERITY_WARNING},
    {".print", complain, .argument = SEVERITY_NOTE},
    {".end", .run = end_file},
    {0},
};
