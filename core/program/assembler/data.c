/* Directives that write numbers and strings. */
#include <errno.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>

#include "core/program/assembler/directives.h"
#include "core/program/assembler/emit.h"
#include "core/program/assembler/encode.h"

void data_begin(struct assembly *as, enum data_type type, uint64_t size) {
    struct as_symbol *label = as->section.current->data_label;
    if (label && label->data_type == DATA_NONE)
        label->data_type = (uint8_t)type;
    if (label)
        label->size += (uint32_t)size;
    const struct rows *rows = &as->section.current->rows;
    if (size && !(rows->count && rows->items[rows->count - 1].where == as->statement))
        emit_row(as, true);
}

/* RARS's VALUE:COUNT. */
static bool parse_count(struct assembly *as, int64_t *count) {
    struct value value = {NULL, 1};
    const struct token *first = as->token + 1;
    if (parse_accept(as, ':') && !parse_list_item(as, &value))
        return false;
    if (value.symbol)
        return ERROR(as, first->where, "the count must be a constant from an earlier line");
    *count = value.addend;
    return *count == 1 || as_check_range(as, first->where, "a count", *count, 0, UINT32_MAX);
}

static void write_copies(struct assembly *as, enum data_type type, uint64_t bits, int64_t count) {
    uint8_t bytes[sizeof bits];
    store_number(bytes, bits, sizeof bytes);
    data_begin(as, type, data_width(type) * (uint64_t)count);
    emit_copies(as, bytes, data_width(type), (uint64_t)count);
}

static bool write_integers(struct assembly *as, int argument) {
    enum data_type type = (enum data_type)argument;
    unsigned width = data_width(type);
    while (parse_more(as)) {
        const struct token *first = as->token;
        struct draft draft = {.where = first->where};
        int64_t count = 1;
        if (first->kind == TOKEN_STRING)
            return ERROR(as, first->where, "a string goes after .string or .ascii");
        if (!parse_list_item(as, &draft.value) || !parse_count(as, &count))
            return false;
        parse_trim_complement(as, first, width, &draft.value);
        if (!draft.value.symbol) {
            encode_check_data(as, draft.where, draft.value.addend, width);
            write_copies(as, type, (uint64_t)draft.value.addend, count);
            continue;
        }
        emit_check_limit(as, draft.where, width * (uint64_t)count);
        data_begin(as, type, width * (uint64_t)count);
        while (count--)
            emit_fixup(as, &draft, width);
    }
    return true;
}

/* A float is rounded once, straight from the digits. */
static bool convert_fraction(struct assembly *as, const struct token *token, bool is_double,
                             double *number) {
    char *end;
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        as_out_of_memory(as);
    const char *start = token->text.start;
    if (name_among((struct name){start, 2}, "0f 0d") && token->text.length > 2)
        start += 2;
    errno = 0;
    *number = is_double ? strtod_l(start, &end, plain) : strtof_l(start, &end, plain);
    bool out_of_range = errno == ERANGE && (isinf(*number) || *number == 0);
    freelocale(plain);
    /* To the lexer, .5e-3 is a name, a sign and a number. */
    if (end > token->text.start + token->text.length && !parse_at_end(as) &&
        as->token[1].kind != TOKEN_END)
        as->token += 2;
    if (end + (*end == 'f') != as->token[-1].text.start + as->token[-1].text.length)
        return ERROR(as, token->where, "'%.*s' is not a number; write one like 1.5 or 2e-3",
                     SHOW(token->text));
    return !out_of_range ||
           ERROR(as, token->where, "%.*s is out of range: the size of a %s", SHOW(token->text),
                 is_double ? "double is 5e-324 to 1.79e308" : "float is 1.4e-45 to 3.4e38");
}

static bool parse_fraction(struct assembly *as, bool is_double, double *number) {
    bool negative = parse_accept(as, '-');
    if (!negative)
        parse_accept(as, '+');
    const struct token *token = as->token;
    int64_t integer = 0;
    if (token->kind == TOKEN_OTHER_NUMBER || token->kind == TOKEN_NUMERIC_LABEL ||
        (token->kind == TOKEN_NUMBER && strspn(token->text.start, "0123456789") > 1) ||
        token_is_bare_fraction(token) ||
        (token->kind == TOKEN_NAME && name_among(token->text, "inf infinity nan"))) {
        if (!convert_fraction(as, as->token++, is_double, number))
            return false;
    } else if (parse_accept(as, TOKEN_NUMBER)) {
        *number = (double)(uint64_t)token->number;
    } else if (parse_constant(as, &integer)) {
        *number = (double)integer;
    } else {
        return false;
    }
    *number = negative ? -*number : *number;
    return true;
}

static bool write_fractions(struct assembly *as, int type) {
    while (parse_more(as)) {
        double number = 0;
        int64_t count = 1;
        if (!parse_fraction(as, type == DATA_DOUBLE, &number) || !parse_count(as, &count))
            return false;
        uint64_t bits;
        memcpy(&bits, &number, sizeof bits);
        if (type == DATA_FLOAT) {
            float single = (float)number;
            uint32_t single_bits;
            memcpy(&single_bits, &single, sizeof single_bits);
            bits = single_bits;
        }
        write_copies(as, (enum data_type)type, bits, count);
    }
    return true;
}

static bool write_strings(struct assembly *as, int terminated) {
    while (parse_more(as)) {
        as->scratch.count = 0;
        do {
            if (!parse_string(as))
                return false;
        } while (as->token->kind == TOKEN_STRING);
        bytes_fill(as, &as->scratch, 0, terminated != 0);
        data_begin(as, DATA_CHAR, as->scratch.count);
        emit_copies(as, as->scratch.items, as->scratch.count, 1);
    }
    return true;
}

static bool write_lebs(struct assembly *as, int kind) {
    while (parse_more(as)) {
        struct stretch stretch = {
            .kind = (uint8_t)kind, .size = 1, .draft.where = as->token->where};
        if (!parse_expression(as, &stretch.draft.value))
            return false;
        if (stretch.draft.value.symbol) {
            emit_stretch(as, stretch);
            continue;
        }
        uint8_t bytes[16];
        unsigned size = leb_size(stretch.draft.value.addend, kind == STRETCH_SLEB);
        store_leb(bytes, stretch.draft.value.addend, kind == STRETCH_SLEB, size);
        data_begin(as, DATA_BYTE, size);
        emit_copies(as, bytes, size, 1);
    }
    return true;
}

const struct directive data_directives[] = {
    {".byte", write_integers, DATA_BYTE, .traits = TAKES_LIST},
    {".half .hword .short .2byte", write_integers, DATA_HALF, .traits = TAKES_LIST},
    {".word .long .int .4byte .dtprelword", write_integers, DATA_WORD, .traits = TAKES_LIST},
    {".dword .quad .8byte", write_integers, DATA_DWORD, .traits = TAKES_LIST},
    {".float .single", write_fractions, DATA_FLOAT, .traits = TAKES_LIST},
    {".double", write_fractions, DATA_DOUBLE, .traits = TAKES_LIST},
    {".ascii", write_strings, false, .traits = TAKES_LIST},
    {".asciz .asciiz .string", write_strings, true, .traits = TAKES_LIST},
    {".uleb128", write_lebs, .argument = STRETCH_ULEB},
    {".sleb128", write_lebs, .argument = STRETCH_SLEB},
    {0},
};
