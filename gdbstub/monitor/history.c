/* Monitor commands that look at history and move through it. */
#include <inttypes.h>

#include "core/explain/wording.h"
#include "gdbstub/monitor/monitor.h"

static uint64_t now(const struct gdb_stub *stub) {
    return machine_hart(stub->machine)->steps;
}

static bool require_history(struct gdb_stub *stub) {
    bool on = machine_options(stub->machine)->history_limit != 0;
    if (!on)
        relay_say(stub, "History is off. Start the server without --history 0.");
    return on;
}

enum answer monitor_icount(struct gdb_stub *stub, UNUSED char *line) {
    relay_say(stub, "%" PRIu64, now(stub));
    return ANSWER_OK;
}

enum answer monitor_history(struct gdb_stub *stub, UNUSED char *line) {
    if (!require_history(stub))
        return ANSWER_OK;
    struct history_span span = machine_history(stub->machine);
    relay_say(stub,
              "History reaches from instruction %" PRIu64 " to %" PRIu64 "; now at %" PRIu64 ".",
              span.begin, span.end, now(stub));
    relay_say(stub, "It uses %" PRIu64 " of %" PRIu64 " KiB, in %zu checkpoint%s.",
              span.bytes >> 10, machine_options(stub->machine)->history_limit >> 10,
              span.checkpoints, span.checkpoints == 1 ? "" : "s");
    return ANSWER_OK;
}

static enum answer report_arrival(struct gdb_stub *stub) {
    relay_say(stub, "Now at instruction %" PRIu64 ", %s.", now(stub),
              word_code_address(stub->machine, machine_hart(stub->machine)->pc).text);
    monitor_moved(stub);
    return ANSWER_OK;
}

/* A distance that leads out of the range of counts gives UINT64_MAX, which no history reaches. */
static bool parse_moment(const struct gdb_stub *stub, const char *word, uint64_t *step) {
    struct history_span span = machine_history(stub->machine);
    const struct mark *mark = marks_find(&stub->marks, word);
    uint64_t distance;
    if (mark)
        *step = mark->step;
    else if (strcmp(word, "begin") == 0)
        *step = span.begin;
    else if (strcmp(word, "end") == 0)
        *step = span.end;
    else if (*word == '+' && parse_integer(word + 1, &distance))
        *step = now(stub) + MIN(distance, UINT64_MAX - now(stub));
    else if (*word == '-' && parse_integer(word + 1, &distance))
        *step = distance <= now(stub) ? now(stub) - distance : UINT64_MAX;
    else
        return parse_integer(word, step);
    return true;
}

enum answer monitor_goto(struct gdb_stub *stub, char *line) {
    const char *word = take_word(&line);
    if (!*word || *take_word(&line))
        return ANSWER_MALFORMED;
    if (!require_history(stub))
        return ANSWER_REFUSED;
    uint64_t step;
    if (!parse_moment(stub, word, &step)) {
        relay_say(stub, "\"%.64s\" is neither a count nor a mark. `monitor marks` lists those.",
                  word);
        return ANSWER_REFUSED;
    }
    struct history_span span = machine_history(stub->machine);
    if (step < span.begin || step > span.end) {
        relay_say(stub,
                  "%.64s is outside history, which reaches from instruction %" PRIu64 " to %" PRIu64
                  ".",
                  word, span.begin, span.end);
        return ANSWER_REFUSED;
    }
    return monitor_travel(stub, (struct resume){.kind = RESUME_SEEK, .target = step},
                          report_arrival);
}

enum answer monitor_mark(struct gdb_stub *stub, char *line) {
    const char *name = take_word(&line);
    if (!*name || *take_word(&line))
        return ANSWER_MALFORMED;
    if (!require_history(stub))
        return ANSWER_REFUSED;
    if (strchr("+-0123456789", *name) || strlen(name) > MARK_NAME_LIMIT ||
        strcmp(name, "begin") == 0 || strcmp(name, "end") == 0) {
        relay_say(stub,
                  "A mark's name has at most %d characters, does not start like a number, and is "
                  "not begin or end.",
                  MARK_NAME_LIMIT);
        return ANSWER_REFUSED;
    }
    if (!marks_set(&stub->marks, stub->machine, name)) {
        relay_say(stub, "There is no room for another mark: use an old name again.");
        return ANSWER_REFUSED;
    }
    relay_say(stub, "Mark %s is at instruction %" PRIu64 ".", name, now(stub));
    return ANSWER_OK;
}

enum answer monitor_marks(struct gdb_stub *stub, UNUSED char *line) {
    uint64_t begin = machine_history(stub->machine).begin;
    if (stub->marks.all.count == 0)
        relay_say(stub, "There are no marks. `monitor mark NAME` makes one.");
    for (size_t i = 0; i < stub->marks.all.count; i++) {
        const struct mark *mark = &stub->marks.all.items[i];
        relay_say(stub, "%-16s %" PRIu64 "%s", mark->name, mark->step,
                  mark->step < begin ? " (no longer in history)" : "");
    }
    return ANSWER_OK;
}

static enum answer report_last_write(struct gdb_stub *stub) {
    struct last_write write = machine_last_write(stub->machine);
    if (!write.found)
        relay_say(stub, "Not written since instruction %" PRIu64 ", where history begins.",
                  machine_history(stub->machine).begin);
    else if (write.by_debugger)
        relay_say(stub, "Last written by the debugger, at instruction %" PRIu64 ".", write.step);
    else
        relay_say(stub, "Last written at instruction %" PRIu64 " (%" PRIu64 " ago) by `%s`, %s.",
                  write.step, now(stub) - write.step,
                  word_instruction(stub->machine, write.insn, write.pc).text,
                  word_code_address(stub->machine, write.pc).text);
    return ANSWER_OK;
}

enum answer monitor_last_write(struct gdb_stub *stub, char *line) {
    const char *where = take_word(&line), *how_much = take_word(&line);
    uint64_t length = 0;
    if (!*where || *take_word(&line) ||
        (*how_much && (!parse_integer(how_much, &length) || !length)))
        return ANSWER_MALFORMED;
    struct place place;
    if (!require_history(stub) || !parse_place(stub, where, &place))
        return ANSWER_REFUSED;
    length = length ? length : MAX(place.size, 1);
    if (length > MIN(HART_MEMORY_SIZE - place.address, UINT32_MAX)) {
        relay_say(stub, "That range passes the end of memory.");
        return ANSWER_REFUSED;
    }
    struct resume search = {
        .kind = RESUME_LAST_WRITE, .address = place.address, .length = (uint32_t)length};
    return monitor_travel(stub, search, report_last_write);
}
