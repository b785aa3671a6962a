#include "gdbstub/monitor/marks.h"

#include <stdio.h>
#include <stdlib.h>

struct mark *marks_find(const struct marks *marks, const char *name) {
    for (size_t i = 0; i < marks->all.count; i++)
        if (strcmp(marks->all.items[i].name, name) == 0)
            return &marks->all.items[i];
    return NULL;
}

bool marks_set(struct marks *marks, const struct machine *machine, const char *name) {
    struct mark mark = {.step = machine_hart(machine)->steps};
    snprintf(mark.name, sizeof mark.name, "%s", name);
    marks->timeline = machine_history(machine).timeline;
    struct mark *old = marks_find(marks, name);
    if (old)
        *old = mark;
    return old || (marks->all.count < MARK_COUNT_LIMIT && ARRAY_PUSH(&marks->all, mark));
}

void marks_refresh(struct marks *marks, const struct machine *machine) {
    if (marks->all.count == 0)
        return;
    struct history_span span = machine_history(machine);
    if (span.timeline == marks->timeline)
        return;
    size_t kept = 0;
    for (size_t i = 0; i < marks->all.count; i++)
        if (marks->all.items[i].step <= span.unchanged_until)
            marks->all.items[kept++] = marks->all.items[i];
    marks->all.count = kept;
    marks->timeline = span.timeline;
}

void marks_free(struct marks *marks) {
    free(marks->all.items);
    *marks = (struct marks){0};
}
