#include "core/program/assembler/parse.h"

#include "core/program/assembler/hints.h"
#include "core/program/assembler/unicode.h"

bool parse_name(struct assembly *as, const char *what, struct name *name) {
    *name = as->token->text;
    return parse_accept(as, TOKEN_NAME) || parse_expected(as, what);
}

static bool append_escape(struct assembly *as, const char **next) {
    const char *backslash = (*next)++;
    int64_t code = lex_escape(next);
    if (code < 0) {
        as_report(as, SEVERITY_WARNING, backslash,
                  "unknown escape, so the backslash is dropped; write \\\\ for a backslash");
        *next = backslash + 1;
    } else if (backslash[1] == 'u') {
        unicode_encode(as, &as->scratch, (uint32_t)code);
    } else if (as_check_range(as, backslash, "a character", code, 0, UINT8_MAX)) {
        bytes_number(as, &as->scratch, (uint64_t)code, 1);
    } else {
        return false;
    }
    return true;
}

bool parse_string(struct assembly *as) {
    struct name text = as->token->text;
    if (!parse_accept(as, TOKEN_STRING))
        return parse_expected(as, "a string in double quotes");
    bool warned = false;
    for (const char *next = text.start + 1; next < text.start + text.length - 1;) {
        if (*next == '\\') {
            if (!append_escape(as, &next))
                return false;
            continue;
        }
        struct character character = unicode_decode(next);
        if (!character.is_utf8 && !warned) {
            as_report(as, SEVERITY_WARNING, next,
                      "this string is not UTF-8 (byte 0x%02x), and its bytes are kept as they are; "
                      "save the file as UTF-8 if it prints wrongly",
                      (uint8_t)*next);
            warned = true;
        }
        bytes_append(as, &as->scratch, next, character.length);
        next += character.length;
    }
    return true;
}

bool parse_text(struct assembly *as, const char **text) {
    as->scratch.count = 0;
    if (!parse_string(as))
        return false;
    *text = pool_copy(as, as->scratch.items, as->scratch.count);
    return true;
}

struct name parse_spelling(struct assembly *as, const struct token *first,
                           const struct token *end) {
    if (end == first + 1)
        return first->text;
    as->scratch.count = 0;
    for (const struct token *token = first; token < end; token++) {
        bytes_fill(as, &as->scratch, ' ', token > first && token->spaced);
        bytes_append(as, &as->scratch, token->text.start, token->text.length);
    }
    return (struct name){pool_copy(as, as->scratch.items, as->scratch.count), as->scratch.count};
}

void parse_report(struct assembly *as, const char *advice) {
    const struct token *token = as->stuck;
    const char *hint = hint_for_token(as, token, as->expected);
    advice = *hint ? hint : advice;
    if (token->kind == TOKEN_END) {
        const struct token *last = token - (token > as->tokens.items);
        bool in_place = last->where == last->text.start && last != token;
        as_report(as, SEVERITY_ERROR, in_place ? last->where + last->text.length : token->where,
                  "expected %s, but the line ends%s", as->expected, advice);
        return;
    }
    as_report(as, SEVERITY_ERROR, token->where, "expected %s, but found '%.*s'%s", as->expected,
              SHOW(token->text), advice);
}
