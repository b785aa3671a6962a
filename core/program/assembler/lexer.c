#include "core/program/assembler/lexer.h"

#include "core/program/assembler/assembly.h"
#include "core/program/assembler/unicode.h"

enum { NOT_A_DIGIT = 99 };

static bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

static char lower(char character) {
    return (char)(character | ('a' - 'A'));
}

bool lex_is_name_character(char character) {
    return (lower(character) >= 'a' && lower(character) <= 'z') || is_digit(character) ||
           character == '_' || character == '.' || character == '$';
}

static unsigned digit_value(char character) {
    if (is_digit(character))
        return (unsigned)(character - '0');
    char letter = lower(character);
    return letter >= 'a' && letter <= 'f' ? (unsigned)(letter - 'a' + 10) : NOT_A_DIGIT;
}

static int64_t read_digits(const char **text, unsigned base, unsigned most) {
    int64_t value = 0;
    unsigned count = 0;
    for (; count < most && digit_value(**text) < base; count++)
        value = value * base + digit_value(*(*text)++);
    return count ? value : -1;
}

int64_t lex_escape(const char **text) {
    static const char letters[] = "abefnrtv\\\"'?", meanings[] = "\a\b\033\f\n\r\t\v\\\"'?";
    char first = **text;
    if (digit_value(first) < 8)
        return read_digits(text, 8, 3);
    if (!first || first == '\n')
        return -1;
    ++*text;
    if (lower(first) == 'x' || first == 'u')
        return read_digits(text, 16, first == 'u' ? 4 : 8);
    const char *letter = strchr(letters, first);
    return letter ? meanings[letter - letters] : -1;
}

/* Stops at a comment that has no end. */
static const char *skip_space(struct reader *reader, const char *next) {
    while (next < reader->end) {
        if (*next == ' ' || *next == '\t' || *next == '\f' || *next == '\v') {
            next++;
        } else if (next[0] == '/' && next[1] == '*') {
            const char *close = memmem(next + 1, (size_t)(reader->end - next - 1), "*/", 2);
            if (close == next + 1)
                close = memmem(next + 2, (size_t)(reader->end - next - 2), "*/", 2);
            if (!close)
                break;
            for (; next < close + 2; next++)
                reader->line += *next == '\n';
        } else if ((uint8_t)*next >= 0x80 && unicode_is_space(unicode_decode(next).code)) {
            next += unicode_decode(next).length;
        } else {
            break;
        }
    }
    return next;
}

static const char *skip_name(const char *next) {
    for (;;) {
        while (lex_is_name_character(*next))
            next++;
        if ((uint8_t)*next < 0x80 || !unicode_is_letter(unicode_decode(next).code))
            return next;
        next += unicode_decode(next).length;
    }
}

static bool read_integer(const char *next, const char *end, int64_t *number) {
    unsigned base = 10;
    if (next[0] == '0' && end - next > 1) {
        base = lower(next[1]) == 'x' ? 16 : 8;
        if (lower(next[1]) == 'b')
            base = 2;
        next += base == 8 ? 1 : 2;
    }
    /* Headers shared with C bring their suffixes. */
    while (end - next > 1 && (lower(end[-1]) == 'u' || lower(end[-1]) == 'l'))
        end--;
    uint64_t value = 0;
    for (const char *digit = next; digit < end; digit++) {
        if (digit_value(*digit) >= base || __builtin_mul_overflow(value, base, &value) ||
            __builtin_add_overflow(value, digit_value(*digit), &value))
            return false;
    }
    *number = (int64_t)value;
    return next < end;
}

static const char *lex_number(const char *start, struct token *token) {
    const char *end = skip_name(start);
    bool is_hex = lower(start[1]) == 'x';
    if (lower(end[-1]) == (is_hex ? 'p' : 'e') && (*end == '-' || *end == '+'))
        end = skip_name(end + 1);
    if (read_integer(start, end, &token->number))
        token->kind = TOKEN_NUMBER;
    else if ((end[-1] == 'f' || end[-1] == 'b') && start + strspn(start, "0123456789") == end - 1)
        token->kind = TOKEN_NUMERIC_LABEL;
    else
        token->kind = TOKEN_OTHER_NUMBER;
    return end;
}

static const char *lex_string(const char *next, struct token *token) {
    for (next++; *next && *next != '\n' && *next != '"'; next++)
        next += next[0] == '\\' && next[1] && next[1] != '\n';
    token->kind = *next == '"' ? TOKEN_STRING : TOKEN_BAD;
    return next + (*next == '"');
}

/* GNU as does not ask for the closing quote. */
static const char *lex_character(const char *next, struct token *token) {
    token->number = -1;
    if (*++next == '\\') {
        next++;
        token->number = lex_escape(&next);
    } else if (*next && *next != '\n') {
        struct character character = unicode_decode(next);
        token->number = character.code;
        next += character.length;
    }
    bool runs_on = lex_is_name_character(*next) || (uint8_t)*next >= 0x80;
    token->kind = token->number < 0 || runs_on ? TOKEN_BAD : TOKEN_NUMBER;
    return next + (*next == '\'');
}

static const char *lex_punctuation(const char *next, struct token *token) {
    static const struct {
        char text[3];
        uint8_t kind;
    } pairs[] = {{"<<", TOKEN_SHIFT_LEFT}, {">>", TOKEN_SHIFT_RIGHT}, {"==", TOKEN_EQUAL},
                 {"!=", TOKEN_UNEQUAL},    {"<>", TOKEN_UNEQUAL},     {"<=", TOKEN_AT_MOST},
                 {">=", TOKEN_AT_LEAST},   {"&&", TOKEN_BOTH},        {"||", TOKEN_EITHER}};
    if ((uint8_t)*next <= ' ' || (uint8_t)*next > '~') {
        token->kind = TOKEN_BAD;
        return next + unicode_decode(next).length;
    }
    for (size_t i = 0; *next != ',' && i < COUNT(pairs); i++) {
        if (next[0] == pairs[i].text[0] && next[1] == pairs[i].text[1]) {
            token->kind = pairs[i].kind;
            return next + 2;
        }
    }
    token->kind = (uint8_t)*next;
    return next + 1;
}

static void lex_end(struct reader *reader, struct token *token) {
    const char *end = token->where;
    if (end < reader->end && *end != ';' && *end != '\n')
        end = MIN(strchrnul(end, '\n'), reader->end);
    token->text.length = (size_t)(end - token->where);
    reader->line += end < reader->end && *end == '\n';
    reader->next = end + (end < reader->end);
}

/* In place: copying a token just after its fields were stored stalls the processor. */
static void lex_into(struct reader *reader, struct token *token) {
    const char *start = skip_space(reader, reader->next), *end;
    *token = (struct token){
        .text.start = start, .where = start, .line = reader->line, .spaced = start != reader->next};
    char first = *start;
    if (start >= reader->end || first == '\n' || first == ';' || first == '#' ||
        (first == '/' && start[1] == '/')) {
        lex_end(reader, token);
        return;
    }
    if (is_digit(first)) {
        end = lex_number(start, token);
    } else if (first == '"') {
        end = lex_string(start, token);
    } else if (first == '\'') {
        end = lex_character(start, token);
    } else if (first == '/' && start[1] == '*') {
        token->kind = TOKEN_BAD;
        end = reader->end;
    } else {
        token->kind = TOKEN_NAME;
        end = skip_name(start);
        if (end == start)
            end = lex_punctuation(start, token);
    }
    token->text.length = (size_t)(end - start);
    reader->next = end;
}

struct token lex_token(struct reader *reader) {
    struct token token;
    lex_into(reader, &token);
    return token;
}

const char *lex_statement(struct assembly *as) {
    const char *bad = NULL;
    struct token *token;
    as->tokens.count = 0;
    do {
        PUSH(as, &as->tokens, (struct token){0});
        token = &as->tokens.items[as->tokens.count - 1];
        lex_into(as->reader, token);
        if (token->kind == TOKEN_BAD && !bad)
            bad = token->where;
    } while (token->kind != TOKEN_END);
    as->token = as->tokens.items;
    return bad;
}
