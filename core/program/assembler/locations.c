/* .file and .loc, with which a compiler says what source its output came from. */
#include "core/program/assembler/directives.h"
#include "core/program/assembler/emit.h"
#include "core/program/assembler/symbols.h"

enum { MAX_FILE_NUMBER = 65535 };

static bool name_file(struct assembly *as, int argument) {
    (void)argument;
    const char *path, *name;
    int64_t number = 0;
    if (as->token->kind == TOKEN_STRING)
        return parse_text(as, &path);
    if (!parse_in_range(as, "a file number", 0, MAX_FILE_NUMBER, &number) || !parse_text(as, &path))
        return false;
    if (as->token->kind == TOKEN_STRING) {
        if (!parse_text(as, &name))
            return false;
        path = name[0] == '/' || !path[0] ? name : pool_printf(as, "%s/%s", path, name);
    }
    struct paths *files = &as->unit->loc_files;
    while (files->count <= (size_t)number)
        PUSH(as, files, NULL);
    files->items[number] = path;
    parse_skip_rest(as);
    return true;
}

static bool parse_detail(struct assembly *as, struct row *row) {
    struct name word;
    int64_t number = 0;
    if (!parse_name(as, "a word such as is_stmt", &word))
        return false;
    if (name_among(word, "prologue_end epilogue_begin basic_block")) {
        row->ends_prologue |= name_is(word, "prologue_end");
        return true;
    }
    /* Views tell apart rows at one address, which debuggers do without. */
    if (name_is(word, "view") && as->token->kind == TOKEN_NAME)
        return symbol_equate(as, as->token++, (struct value){0}, true);
    if (!parse_constant(as, &number))
        return false;
    if (name_is(word, "is_stmt"))
        as->loc_is_minor = number == 0;
    return true;
}

static bool locate(struct assembly *as, int argument) {
    (void)argument;
    const char *where = as->token->where;
    const struct paths *files = &as->unit->loc_files;
    int64_t file = 0, line = 0, column = 0;
    if (!parse_constant(as, &file) || !parse_in_range(as, "a line", 0, INT32_MAX, &line) ||
        (as->token->kind == TOKEN_NUMBER && !parse_constant(as, &column)))
        return false;
    if ((uint64_t)file >= files->count || !files->items[file])
        return ERROR(as, where, "no .file directive has given this number");
    struct place here = emit_here(as);
    struct row row = {.offset = here.offset,
                      .stretches = here.stretches,
                      .file = (uint32_t)file,
                      .line = (uint32_t)line,
                      .column = (uint16_t)(column > UINT16_MAX ? 0 : column)};
    while (!parse_at_end(as)) {
        if (!parse_detail(as, &row))
            return false;
    }
    row.is_minor = as->loc_is_minor;
    PUSH(as, &here.piece->locs, row);
    return true;
}

const struct directive line_directives[] = {
    {".file", .run = name_file},
    {".loc", .run = locate},
    {0},
};
