#include "core/program/assembler/diagnostics.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/program/assembler/unicode.h"

enum { SHOWN_BEFORE_CARET = 120, SHOWN_AFTER_CARET = 80, MAX_ORIGINS_SHOWN = 4 };

void as_report(struct assembly *as, enum severity severity, const char *where, const char *format,
               ...) {
    as->error_count += severity == SEVERITY_ERROR;
    size_t count = as->diagnostics.count;
    const struct diagnostic *last = count ? &as->diagnostics.items[count - 1] : NULL;
    if (last && where && last->where == where && last->severity == severity)
        return;
    if (count >= MAX_DIAGNOSTICS && severity == SEVERITY_WARNING)
        return;
    if (as->error_count > MAX_DIAGNOSTICS && count >= MAX_DIAGNOSTICS)
        as_give_up(as, NULL, "stopping after %d errors", MAX_DIAGNOSTICS);
    struct diagnostic diagnostic = {
        .severity = severity,
        .where = where,
        .cause = severity == SEVERITY_NOTE && last ? last->cause : where,
        .order = count,
    };
    va_list arguments;
    va_start(arguments, format);
    diagnostic.message = pool_vprintf(as, format, arguments);
    va_end(arguments);
    PUSH(as, &as->diagnostics, diagnostic);
}

void as_give_up(struct assembly *as, const char *where, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(as->last_words.message, sizeof as->last_words.message, format, arguments);
    va_end(arguments);
    as->last_where = where;
    as->error_count++;
    longjmp(as->give_up, 1);
}

bool as_check_range(struct assembly *as, const char *where, const char *what, int64_t value,
                    int64_t low, int64_t high) {
    return (value >= low && value <= high) ||
           ERROR(as, where,
                 "%" PRId64 " is out of range for %s: it must be %" PRId64 " to %" PRId64, value,
                 what, low, high);
}

static int compare_texts(const void *left, const void *right) {
    uintptr_t a = (uintptr_t)(*(struct text *const *)left)->start;
    uintptr_t b = (uintptr_t)(*(struct text *const *)right)->start;
    return (a > b) - (a < b);
}

/* Needs the texts sorted by address. */
static struct text *text_at(const struct assembly *as, const char *where) {
    size_t low = 0, high = as->texts.count;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        if ((uintptr_t)as->texts.items[middle]->start <= (uintptr_t)where)
            low = middle;
        else
            high = middle;
    }
    return as->texts.items[low];
}

/* Counts on from the last place asked for, since diagnostics come in order. */
static unsigned line_at(struct text *text, const char *where) {
    if (!text->counted_to || where < text->counted_to) {
        text->counted_to = text->start;
        text->counted_lines = 0;
    }
    for (; text->counted_to < where; text->counted_to++)
        text->counted_lines += *text->counted_to == '\n';
    return text->first_line + text->counted_lines;
}

/* Source text must not drive the terminal. */
static void append_printable(struct buffer *out, const char *from, const char *to) {
    while (from < to) {
        struct character character = unicode_decode(from);
        if (character.code == '\t' || (character.is_utf8 && !unicode_is_control(character.code)))
            buffer_append(out, from, character.length);
        else
            buffer_append_byte(out, '?');
        from += character.length;
    }
}

static void render_excerpt(struct buffer *out, const char *line_start, const char *where,
                           unsigned line) {
    const char *from = line_start, *to = where;
    while (where - from > SHOWN_BEFORE_CARET)
        from += unicode_decode(from).length;
    while (*to && *to != '\n' && to - where < SHOWN_AFTER_CARET)
        to += unicode_decode(to).length;
    size_t margin = out->length;
    buffer_printf(out, "%5u", line);
    margin = out->length - margin;
    buffer_append_text(out, " | ");
    append_printable(out, from, to);
    buffer_printf(out, "\n%*s | ", (int)margin, "");
    for (; from < where; from += unicode_decode(from).length)
        buffer_append_byte(out, *from == '\t' ? '\t' : ' ');
    buffer_append_text(out, "^\n");
}

static void render_heading(struct buffer *out, enum severity severity, const char *message) {
    static const char *const names[] = {"error", "warning", "note"};
    buffer_printf(out, "%s: ", names[severity]);
    append_printable(out, message, message + strlen(message));
    buffer_append_byte(out, '\n');
}

static void render_at(struct assembly *as, struct buffer *out, enum severity severity,
                      const char *where, const char *message) {
    struct text *text = text_at(as, where);
    const char *newline = memrchr(text->start, '\n', (size_t)(where - text->start));
    const char *line_start = newline ? newline + 1 : text->start;
    unsigned line = line_at(text, where), column = 1;
    for (const char *next = line_start; next < where; next += unicode_decode(next).length)
        column++;
    append_printable(out, text->path, text->path + strlen(text->path));
    buffer_printf(out, ":%u:%u: ", line, column);
    render_heading(out, severity, message);
    render_excerpt(out, line_start, where, line);
}

static void render(struct assembly *as, struct buffer *out, enum severity severity,
                   const char *where, const char *message) {
    if (!where) {
        buffer_printf(out, "%s: ", as->units.count ? as->units.items[0]->path : "assembler");
        render_heading(out, severity, message);
        return;
    }
    render_at(as, out, severity, where, message);
    unsigned shown = 0;
    for (const struct text *text = text_at(as, where); text->origin;) {
        const struct text *outer = text_at(as, text->origin);
        if (++shown < MAX_ORIGINS_SHOWN || !outer->origin)
            render_at(as, out, SEVERITY_NOTE, text->origin,
                      text->is_expansion ? "expanded from here" : "included from here");
        text = outer;
    }
}

static void find_position(const struct assembly *as, struct diagnostic *diagnostic) {
    const char *where = diagnostic->cause;
    diagnostic->unit = SIZE_MAX;
    while (where) {
        const struct text *text = text_at(as, where);
        diagnostic->unit = text->unit;
        diagnostic->offset = (size_t)(where - text->start);
        where = text->origin;
    }
}

static int compare_diagnostics(const void *left, const void *right) {
    const struct diagnostic *a = left, *b = right;
    if (a->unit != b->unit)
        return a->unit < b->unit ? -1 : 1;
    if (a->offset != b->offset)
        return a->offset < b->offset ? -1 : 1;
    return a->order < b->order ? -1 : 1;
}

/* A repeated block makes the same mistake each time round. */
static bool is_repeat(const struct diagnostic *all, size_t index) {
    for (size_t i = index; i-- > 0 && all[i].offset == all[index].offset;) {
        if (all[i].where == all[index].where && all[i].cause == all[index].cause &&
            strcmp(all[i].message, all[index].message) == 0)
            return true;
    }
    return false;
}

void diagnostics_render(struct assembly *as, struct buffer *out) {
    struct diagnostic *all = as->diagnostics.items;
    size_t count = as->diagnostics.count;
    if (as->texts.count && (count || as->last_where))
        qsort(as->texts.items, as->texts.count, sizeof(struct text *), compare_texts);
    for (size_t i = 0; i < count; i++)
        find_position(as, &all[i]);
    if (count)
        qsort(all, count, sizeof *all, compare_diagnostics);
    for (size_t i = 0; i < count; i++) {
        if (!is_repeat(all, i))
            render(as, out, all[i].severity, all[i].where, all[i].message);
    }
    if (as->last_words.message[0])
        render(as, out, SEVERITY_ERROR, as->last_where, as->last_words.message);
}
