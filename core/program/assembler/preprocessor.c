/* Comments that are meant for the C preprocessor. */
#include <ctype.h>

#include "core/program/assembler/directives.h"

/* Strict, since "#define the array" and "#if x is zero" are comments that people write. */
static bool is_for_preprocessor(struct token word, struct reader rest) {
    struct token first = lex_token(&rest), second = lex_token(&rest);
    if (name_is(word.text, "include"))
        return first.kind == TOKEN_STRING || first.kind == '<';
    if (first.kind != TOKEN_NAME)
        return false;
    if (name_among(word.text, "ifdef ifndef"))
        return second.kind == TOKEN_END;
    return name_is(word.text, "define") &&
           (!islower((uint8_t)first.text.start[0]) || second.kind == TOKEN_NUMBER ||
            second.kind == '(' || second.kind == '-');
}

bool preprocessor_read_comment(struct assembly *as, struct name comment) {
    if (comment.length < sizeof "#ifdef" || comment.start[0] != '#' ||
        (comment.start[1] != 'i' && comment.start[1] != 'd'))
        return false;
    struct reader rest = {.next = comment.start + 1, .end = comment.start + comment.length};
    struct token word = lex_token(&rest);
    if (!is_for_preprocessor(word, rest))
        return false;
    if (as->is_venus && name_is(word.text, "define")) {
        word.text = name_of(".eqv");
        as->tokens.items[0] = word;
        do
            PUSH(as, &as->tokens, lex_token(&rest));
        while (as->tokens.items[as->tokens.count - 1].kind != TOKEN_END);
        as->token = as->tokens.items;
        return true;
    }
    if (!as->unit->warned_of_preprocessor)
        as_report(as, SEVERITY_WARNING, comment.start,
                  "lines for the C preprocessor are only comments here; use .eqv, .include and "
                  ".ifdef, or run the file through 'cpp -P' first");
    as->unit->warned_of_preprocessor = true;
    return false;
}
