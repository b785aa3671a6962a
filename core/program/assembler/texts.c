/* Making the texts that are read: files, and expansions within their limits. */
#include "core/program/assembler/directives.h"
#include "core/program/assembler/unicode.h"

static struct text *add_text(struct assembly *as, struct text model) {
    struct text *text = pool_copy(as, &model, sizeof model);
    PUSH(as, &as->texts, text);
    return text;
}

static void number_file(struct assembly *as, struct text *text) {
    struct paths *files = &as->unit->files;
    void **first = table_slot(as, &as->unit->texts, name_of(text->path));
    if (*first) {
        text->file = ((const struct text *)*first)->file;
        return;
    }
    *first = text;
    /* DWARF 5 has the main file as number 0, and its older readers want it as number 1. */
    if (files->count == 0)
        PUSH(as, files, text->path);
    text->file = (uint32_t)files->count;
    PUSH(as, files, text->path);
}

struct text *text_from_file(struct assembly *as, const char *path, const uint8_t *bytes,
                            size_t size, const char *origin) {
    struct name contents = unicode_normalise(as, bytes, size);
    if (!contents.start) {
        as_report(as, SEVERITY_ERROR, origin,
                  "%s is neither assembly source nor an ELF file; for a flat image, give --raw "
                  "ADDRESS",
                  path);
        return NULL;
    }
    struct text *text = add_text(as, (struct text){.start = contents.start,
                                                   .end = contents.start + contents.length,
                                                   .path = path,
                                                   .origin = origin,
                                                   .unit = as->units.count,
                                                   .first_line = 1});
    number_file(as, text);
    return text;
}

void text_check_limit(struct assembly *as, const char *where, uint64_t size) {
    if (size > as->options->size_limit - as->expansion_size)
        as_give_up(as, where,
                   "macros, repetitions and includes expand to more than %u MiB of text, the limit",
                   as->options->size_limit >> 20);
}

void text_charge(struct assembly *as, const char *where, uint64_t size) {
    text_check_limit(as, where, size);
    as->expansion_size += size;
}

void text_run_nested(struct assembly *as, struct reader reader, const char *origin) {
    if (++as->macro_depth > MAX_MACRO_DEPTH)
        as_give_up(as, origin,
                   "macros and repetitions are nested more than %d deep, the limit; does one call "
                   "itself without end?",
                   MAX_MACRO_DEPTH);
    statements_run(as, reader);
    as->macro_depth--;
}

void text_run_expansion(struct assembly *as, const struct reader *body, const char *origin,
                        bool is_macro) {
    /* Even an empty expansion costs its bookkeeping. */
    enum { OVERHEAD = 16 };
    size_t length = as->scratch.count;
    as->inner_expansions = as->reader->text->is_expansion ? as->inner_expansions + 1 : 0;
    if (as->inner_expansions > MAX_INNER_EXPANSIONS)
        as_give_up(as, origin, "one macro call leads to more than %d others, the limit",
                   MAX_INNER_EXPANSIONS);
    text_charge(as, origin, length + OVERHEAD);
    const char *start = pool_copy(as, as->scratch.items, length);
    struct text *text = add_text(as, (struct text){.start = start,
                                                   .end = start + length,
                                                   .path = body->text->path,
                                                   .origin = origin,
                                                   .file = body->text->file,
                                                   .first_line = body->line,
                                                   .is_expansion = true,
                                                   .in_macro = is_macro || body->text->in_macro});
    text_run_nested(as, text_reader(text), origin);
}
