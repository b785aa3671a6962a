/* .rept, .irp and .irpc. */
#include "core/program/assembler/macro.h"

static bool goes_on(const struct assembly *as) {
    return !as->leaving_macro && !as->leaving_file;
}

/* The body is passed even after a mistake in the heading, which has to be reported first. */
static bool take_body(struct assembly *as, bool parsed, size_t errors, struct reader *body) {
    if (!parsed && as->error_count == errors)
        parse_report(as, "");
    return statements_take_block(as, BLOCK_REPEAT, body) && parsed;
}

static bool repeat(struct assembly *as, int argument) {
    (void)argument;
    const char *origin = as->statement;
    size_t errors = as->error_count;
    int64_t count = 0;
    struct reader body;
    bool parsed = parse_in_range(as, "a repeat count", 0, UINT32_MAX, &count) && parse_end(as);
    if (!take_body(as, parsed, errors, &body))
        return false;
    text_charge(as, origin, (uint64_t)count * (uint64_t)(body.end - body.next + 1));
    for (size_t last_cost = 0; count > 0 && goes_on(as) && as->error_count == errors; count--) {
        size_t before = as->expansion_size, changes = as->changes;
        text_run_nested(as, body, origin);
        /* Rounds that are alike will stay so, and need not be run to see that they are too many. */
        size_t cost = as->expansion_size - before;
        if (cost == last_cost && as->changes == changes)
            text_check_limit(as, origin, (uint64_t)(count - 1) * cost);
        last_cost = cost;
    }
    return true;
}

static bool repeat_for_each(struct assembly *as, int by_character) {
    const char *origin = as->statement;
    size_t errors = as->error_count;
    struct parameter parameter = {0};
    struct macro macro = {.parameters = {&parameter, 1, 1}};
    ARRAY(struct name) values = {0};
    bool parsed = parse_name(as, "the name of a parameter", &parameter.name);
    parse_accept(as, ',');
    while (parsed && !parse_at_end(as)) {
        struct name value = macro_take_argument(as);
        for (size_t i = 0; by_character && i < value.length; i++)
            PUSH(as, &values, (struct name){value.start + i, 1});
        if (!by_character)
            PUSH(as, &values, value);
    }
    if (values.count == 0)
        PUSH(as, &values, name_of(""));
    if (!take_body(as, parsed, errors, &macro.body))
        return false;
    for (size_t i = 0; i < values.count && goes_on(as); i++)
        macro_expand(as, &macro, &values.items[i], origin);
    return true;
}

static bool stray_end(struct assembly *as, int argument) {
    (void)argument;
    return ERROR(as, as->statement, "there is no .rept or .irp for this to end");
}

const struct directive repeat_directives[] = {
    {".rept .rep", repeat, 0, OPENS_BLOCK, BLOCK_REPEAT},
    {".irp", repeat_for_each, false, OPENS_BLOCK | TAKES_NAME, BLOCK_REPEAT},
    {".irpc", repeat_for_each, true, OPENS_BLOCK | TAKES_NAME, BLOCK_REPEAT},
    {".endr", stray_end, 0, ENDS_BLOCK, BLOCK_REPEAT},
    {0},
};
