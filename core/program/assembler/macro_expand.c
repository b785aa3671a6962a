/* Putting arguments into a macro's body. */
#include <stdio.h>

#include "core/program/assembler/macro.h"

static void append(struct assembly *as, const char *from, const char *to) {
    bytes_append(as, &as->scratch, from, (size_t)(to - from));
    if (as->scratch.count > as->options->size_limit)
        text_check_limit(as, as->statement, as->scratch.count);
}

static void append_count(struct assembly *as, const char *prefix) {
    char text[16];
    append(as, text, text + snprintf(text, sizeof text, "%s%u", prefix, as->expansion_count));
}

static bool append_argument(struct assembly *as, const struct macro *macro,
                            const struct name *arguments, struct name name) {
    for (size_t i = 0; i < macro->parameters.count; i++) {
        if (name_equals(macro->parameters.items[i].name, name)) {
            if (arguments[i].length)
                append(as, arguments[i].start, arguments[i].start + arguments[i].length);
            return true;
        }
    }
    return false;
}

/* \name is an argument, even in a string; \@ counts expansions; \() only ends a name. */
static void substitute_gnu(struct assembly *as, const struct macro *macro,
                           const struct name *arguments) {
    const char *next = macro->body.next, *end = macro->body.end, *backslash;
    while ((backslash = memchr(next, '\\', (size_t)(end - next)))) {
        append(as, next, backslash);
        next = backslash + 1;
        struct name name = {next, 0};
        while (next + name.length < end && lex_is_name_character(next[name.length]))
            name.length++;
        if (*next == '@') {
            append_count(as, "");
            next++;
        } else if (next[0] == '(' && next[1] == ')') {
            next += 2;
        } else if (append_argument(as, macro, arguments, name)) {
            next += name.length;
        } else {
            append(as, backslash, next);
        }
    }
    append(as, next, end);
}

/* Whole tokens are replaced, and the body's labels get a suffix. */
static void substitute_rars(struct assembly *as, const struct macro *macro,
                            const struct name *arguments) {
    struct reader reader = macro->body;
    const char *copied = reader.next;
    while (reader.next < reader.end) {
        struct token token = lex_token(&reader);
        if (token.kind == '%' && reader.next < reader.end && lex_is_name_character(*reader.next))
            token.text.length += lex_token(&reader).text.length;
        else if (token.kind != TOKEN_NAME)
            continue;
        append(as, copied, token.where);
        copied = token.where + token.text.length;
        if (append_argument(as, macro, arguments, token.text))
            continue;
        append(as, token.where, copied);
        if (table_get(&macro->labels, token.text))
            append_count(as, "_M");
    }
    if (copied < reader.end)
        append(as, copied, reader.end);
}

void macro_expand(struct assembly *as, const struct macro *macro, const struct name *arguments,
                  const char *origin) {
    bool is_macro = macro->name.length != 0;
    as->scratch.count = 0;
    if (macro->is_rars)
        substitute_rars(as, macro, arguments);
    else
        substitute_gnu(as, macro, arguments);
    /* A body that shrinks to nothing has been read all the same. */
    size_t body_size = (size_t)(macro->body.end - macro->body.next);
    text_charge(as, origin, body_size - MIN(body_size, as->scratch.count));
    as->expansion_count += is_macro;
    text_run_expansion(as, &macro->body, origin, is_macro);
}
