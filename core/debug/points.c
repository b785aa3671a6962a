/* Breakpoints and watchpoints. GDB removes and reinserts them all at every stop, so the engine
 * hears of a change only when it next runs, and only if one is left. */
#include <stdlib.h>

#include "core/debug/internal.h"

/* Marks cost a byte of RAM for each watched byte. Beyond this, every step is checked instead. */
enum { MOST_MARKED_BYTES = 16 << 20 };

bool machine_add_breakpoint(struct machine *machine, uint32_t address) {
    return engine_add_barrier(machine->engine, address) &&
           address_map_put(&machine->points.breakpoints, address, 1);
}

/* The barrier stays until the program runs into it. */
void machine_remove_breakpoint(struct machine *machine, uint32_t address) {
    address_map_remove(&machine->points.breakpoints, address);
}

static size_t index_of_watchpoint(const struct points *points, struct access watched) {
    size_t index = 0;
    while (index < points->watched.count &&
           memcmp(&points->watched.items[index], &watched, sizeof watched) != 0)
        index++;
    return index;
}

bool machine_add_watchpoint(struct machine *machine, struct access watched) {
    struct points *points = &machine->points;
    if (watched.size == 0 || watched.size > HART_MEMORY_SIZE - watched.address)
        return false;
    points->marks_are_stale = true;
    return index_of_watchpoint(points, watched) < points->watched.count ||
           ARRAY_PUSH(&points->watched, watched);
}

void machine_remove_watchpoint(struct machine *machine, struct access watched) {
    struct points *points = &machine->points;
    size_t index = index_of_watchpoint(points, watched);
    if (index < points->watched.count) {
        points->watched.items[index] = points->watched.items[--points->watched.count];
        points->marks_are_stale = true;
    }
}

void machine_remove_all_points(struct machine *machine) {
    address_map_free(&machine->points.breakpoints);
    engine_remove_all_barriers(machine->engine);
    machine->points.watched.count = 0;
    machine->points.marks_are_stale = true;
}

void machine_set_breakpoint_filter(struct machine *machine, struct breakpoint_filter filter) {
    machine->points.filter = filter;
}

void machine_catch_traps(struct machine *machine, bool enabled) {
    machine->points.catch_traps = enabled;
}

void points_release(struct points *points) {
    address_map_free(&points->breakpoints);
    free(points->watched.items);
    free(points->marked.items);
}

static bool is_finding_last_write(const struct machine *machine) {
    return machine->motion.resume.kind == RESUME_LAST_WRITE;
}

/* The watchpoints in force: a search for the last write has one of its own. */
static size_t watchpoint_count(const struct machine *machine) {
    return is_finding_last_write(machine) ? 1 : machine->points.watched.count;
}

static struct access watchpoint(const struct machine *machine, size_t index) {
    const struct resume *resume = &machine->motion.resume;
    if (!is_finding_last_write(machine))
        return machine->points.watched.items[index];
    return (struct access){resume->address,
                           (uint32_t)MIN(resume->length, HART_MEMORY_SIZE - resume->address),
                           ACCESS_WRITE};
}

static bool marks_match(const struct machine *machine) {
    const struct points *points = &machine->points;
    if (points->too_large_to_mark || points->marked.count != watchpoint_count(machine))
        return false;
    for (size_t i = 0; i < points->marked.count; i++) {
        struct access watched = watchpoint(machine, i);
        if (memcmp(&watched, &points->marked.items[i], sizeof watched) != 0)
            return false;
    }
    return true;
}

void points_mark(struct machine *machine, bool with_watchpoints) {
    struct points *points = &machine->points;
    points->marks_are_stale = !with_watchpoints || is_finding_last_write(machine);
    if (with_watchpoints && marks_match(machine))
        return;
    for (size_t i = 0; i < points->marked.count; i++)
        access_map_unmark(&machine->map, points->marked.items[i].address,
                          points->marked.items[i].size, points->marked.items[i].kind);
    machine->map.windows = points->special_windows;
    points->marked.count = 0;
    points->too_large_to_mark = false;
    uint64_t bytes = 0;
    for (size_t i = 0;
         with_watchpoints && i < watchpoint_count(machine) && !points->too_large_to_mark; i++) {
        struct access watched = watchpoint(machine, i);
        bytes += watched.size;
        points->too_large_to_mark =
            bytes > MOST_MARKED_BYTES || !ARRAY_PUSH(&points->marked, watched);
        if (!points->too_large_to_mark)
            access_map_mark(&machine->map, watched.address, watched.size, watched.kind);
    }
}

/* Makes the engine stop for every breakpoint and watchpoint. */
void points_arm(struct machine *machine) {
    struct points *points = &machine->points;
    if (points->marks_are_stale || is_finding_last_write(machine))
        points_mark(machine, true);
    if (!points->barriers_lifted || is_finding_last_write(machine))
        return;
    /* Each was in the engine's table before, so putting it back cannot run out of memory. */
    for (size_t i = 0; i < points->breakpoints.capacity; i++) {
        if (points->breakpoints.slots[i].value)
            engine_add_barrier(machine->engine, points->breakpoints.slots[i].address);
    }
    points->barriers_lifted = false;
}

bool points_stop_at_pc(struct machine *machine) {
    struct breakpoint_filter filter = machine->points.filter;
    uint32_t pc = machine->hart->pc;
    return address_map_get(&machine->points.breakpoints, pc) && !is_finding_last_write(machine) &&
           (!filter.should_stop ||
            filter.should_stop(filter.context, pc, machine->motion.pace == PACE_SEARCH));
}

bool points_find_watch(const struct machine *machine, struct access access, struct stop *stop) {
    for (size_t i = 0; access.size && i < watchpoint_count(machine); i++) {
        struct access watched = watchpoint(machine, i);
        bool starts_inside = access.address - watched.address < watched.size;
        if ((watched.kind & access.kind) &&
            (starts_inside || watched.address - access.address < access.size)) {
            *stop = (struct stop){.reason = STOP_WATCHPOINT,
                                  .signal = SIGNAL_TRAP,
                                  .watch_kind = watched.kind,
                                  .watch_address = starts_inside ? access.address : watched.address,
                                  .message = ""};
            return true;
        }
    }
    return false;
}
