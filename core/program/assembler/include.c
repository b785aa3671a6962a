/* Directives that bring in other files. */
#include "core/program/assembler/directives.h"
#include "core/program/assembler/emit.h"

static const char *language_of(const char *path) {
    const char *dot = strrchr(path, '.');
    if (dot && name_among(name_of(dot), ".c .cc .cpp .cxx"))
        return "C or C++";
    return dot && strcmp(dot, ".rs") == 0 ? "Rust" : NULL;
}

/* Drops "./" and "folder/../", so that one file has one name. */
static struct name simplify(struct assembly *as, const char *path) {
    char *result = pool_allocate(as, strlen(path) + 1);
    size_t length = 0, fixed = 0;
    for (const char *next = path; *next;) {
        size_t size = strcspn(next, "/");
        size += next[size] == '/';
        bool goes_up = size == 3 && memcmp(next, "../", 3) == 0;
        if (goes_up && length > fixed) {
            for (length--; length > fixed && result[length - 1] != '/';)
                length--;
        } else if (!(size == 2 && memcmp(next, "./", 2) == 0)) {
            memcpy(result + length, next, size);
            length += size;
            fixed = goes_up || *next == '/' ? length : fixed;
        }
        next += size;
    }
    return (struct name){result, length};
}

void unit_add(struct assembly *as, const char *root, const char *path, const uint8_t *bytes,
              size_t size) {
    struct unit *present = as->unit, *unit = NEW(as, struct unit);
    unit->path = path;
    unit->root = root;
    unit->macros.ignores_case = true;
    as->unit = unit;
    if (language_of(path))
        as_report(as, SEVERITY_ERROR, NULL,
                  "%s is %s source, not assembly; build it with a cross compiler for rv32 first",
                  path, language_of(path));
    else
        unit->text = text_from_file(as, path, bytes, size, NULL);
    PUSH(as, &as->units, unit);
    *table_slot(as, &as->units_by_path, simplify(as, path)) = unit;
    as->unit = present;
}

/* Venus takes the name without quotes. */
static bool parse_path(struct assembly *as, const char **name) {
    const struct token *first = as->token;
    if (first->kind == TOKEN_STRING || first->kind == TOKEN_END)
        return parse_text(as, name);
    parse_skip_rest(as);
    struct name spelling = parse_spelling(as, first, as->token);
    *name = pool_copy(as, spelling.start, spelling.length);
    return true;
}

static const char *path_beside(struct assembly *as, const char *file, const char *name) {
    const char *slash = strrchr(file, '/');
    int folder = slash && name[0] != '/' ? (int)(slash + 1 - file) : 0;
    return pool_printf(as, "%.*s%s", folder, file, name);
}

/* Looks beside the file that asks, beside the main source, and as GNU as does, in the working
 * directory. Returns the path. The lines after a missing file would only give errors that follow
 * from it, so that ends the run. */
static const char *read_file(struct assembly *as, const char *where, const char *name) {
    const struct assembler_files *files = &as->options->files;
    const char *const neighbours[] = {as->reader->text->path, as->unit->root, ""};
    struct error first = {"no files can be read here"}, later;
    if (++as->include_count > MAX_INCLUDES)
        as_give_up(as, where, "more than %d files are included, the limit", MAX_INCLUDES);
    for (size_t i = 0; files->read && i < COUNT(neighbours); i++) {
        const char *path = path_beside(as, neighbours[i], name);
        buffer_clear(&as->included);
        if (!files->read(files->context, as->unit->root, path, &as->included, i ? &later : &first))
            continue;
        if (as->included.failed)
            as_out_of_memory(as);
        text_charge(as, where, as->included.length);
        return path;
    }
    as_give_up(as, where, "%s", first.message);
}

static bool include(struct assembly *as, int argument) {
    (void)argument;
    const char *where = as->token->where, *path;
    if (!parse_path(as, &path) || !parse_end(as))
        return false;
    if (++as->include_depth > MAX_INCLUDE_DEPTH)
        as_give_up(as, where,
                   "includes are nested more than %d deep, the limit; does a file include itself?",
                   MAX_INCLUDE_DEPTH);
    path = read_file(as, where, path);
    const struct text *text =
        text_from_file(as, path, as->included.data, as->included.length, where);
    if (text)
        statements_run(as, text_reader(text));
    as->include_depth--;
    return true;
}

/* Venus's way to name another file to link. */
static bool import(struct assembly *as, int argument) {
    (void)argument;
    const char *where = as->token->where, *path;
    if (!parse_path(as, &path))
        return false;
    as->is_venus = true;
    path = read_file(as, where, path);
    if (!table_get(&as->units_by_path, simplify(as, path)))
        unit_add(as, as->unit->root, path, as->included.data, as->included.length);
    return true;
}

static bool include_bytes(struct assembly *as, int argument) {
    (void)argument;
    const char *where = as->token->where, *path;
    if (!parse_path(as, &path))
        return false;
    read_file(as, where, path);
    int64_t size = (int64_t)as->included.length, skip = 0;
    if (!parse_optional(as, "the bytes to skip", 0, size, &skip))
        return false;
    int64_t count = size - skip;
    if (!parse_optional(as, "the bytes to take", 0, count, &count))
        return false;
    data_begin(as, DATA_BYTE, (uint64_t)count);
    emit_copies(as, buffer_text(&as->included) + skip, (size_t)count, 1);
    return true;
}

const struct directive include_directives[] = {
    {".include", .run = include},
    {".import", .run = import},
    {".incbin", .run = include_bytes},
    {0},
};
