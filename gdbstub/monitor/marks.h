/* Names for moments in history. */
#ifndef GDBSTUB_MONITOR_MARKS_H
#define GDBSTUB_MONITOR_MARKS_H

#include "core/debug/machine.h"
#include "core/support/buffer.h"

enum { MARK_NAME_LIMIT = 63, MARK_COUNT_LIMIT = 1024 };

struct mark {
    char name[MARK_NAME_LIMIT + 1];
    uint64_t step;
};

struct marks {
    ARRAY(struct mark) all;
    uint64_t timeline;
};

/* NULL if there is none. */
struct mark *marks_find(const struct marks *marks, const char *name);

/* Names the present moment, moving the name if it is in use. False if there is no room. */
bool marks_set(struct marks *marks, const struct machine *machine, const char *name);

/* Drops the marks in a future that has been dropped. Call it after whatever may do that. */
void marks_refresh(struct marks *marks, const struct machine *machine);

/* Leaves no marks. */
void marks_free(struct marks *marks);

#endif
