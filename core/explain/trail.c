/* The last steps, with what each changed. History is replayed twice: to measure, then to write. */
#include <inttypes.h>

#include "core/explain/explain.h"
#include "core/explain/registers.h"
#include "core/explain/wording.h"

enum column { STEP, ADDRESS, PLACE, INSTRUCTION, COLUMN_COUNT };

struct trail {
    const struct machine *machine;
    struct buffer *out; /* NULL while measuring */
    int widths[COLUMN_COUNT];
    uint64_t count;
    size_t changes; /* on the present line */
};

static void append_cells(struct trail *trail, const struct phrase cells[COLUMN_COUNT]) {
    for (int column = 0; column < COLUMN_COUNT; column++) {
        int *width = &trail->widths[column];
        *width = MAX(*width, (int)strlen(cells[column].text));
        if (trail->out)
            buffer_printf(trail->out, column == STEP ? "%*s  " : "%-*s  ", *width,
                          cells[column].text);
    }
}

static void append_change(struct trail *trail, struct phrase change) {
    buffer_printf(trail->out, "%s%s", trail->changes++ ? "; " : "", change.text);
}

static void append_write(struct trail *trail, struct phrase what, struct phrase value,
                         struct phrase old) {
    if (strcmp(value.text, old.text) == 0)
        append_change(trail, phrase("%s <- %s, as it was", what.text, value.text));
    else
        append_change(trail, phrase("%s <- %s, was %s", what.text, value.text, old.text));
}

static void append_memory(struct trail *trail, const struct step_record *record) {
    const struct machine *machine = trail->machine;
    struct access access = record->access;
    if (!(access.kind & ACCESS_WRITE))
        return;
    if (record->kind == STEP_HOST_CALL)
        append_change(trail,
                      phrase("wrote %u byte%s at %s", access.size, access.size == 1 ? "" : "s",
                             word_address(machine, access.address).text));
    else if (is_device(machine, access.address))
        append_change(trail, phrase("device %s <- %s", word_location(machine, access).text,
                                    word_contents(machine, record->new_value, access.size).text));
    else
        append_write(trail, word_location(machine, access),
                     word_contents(machine, record->new_value, access.size),
                     word_contents(machine, record->old_value, access.size));
}

static void append_control(struct trail *trail, const struct step_record *record) {
    const struct hart *after = machine_hart(trail->machine);
    uint8_t role = isa_rows[record->insn.op].role;
    struct phrase target = word_line(trail->machine, after->pc);
    if (record->kind == STEP_EXCEPTION || record->kind == STEP_INTERRUPT)
        append_change(trail,
                      phrase("%s: trap to %s", trap_cause_name(after->csr.mcause), target.text));
    else if (role == ROLE_BRANCH && branch_is_taken(record->before, record->insn))
        append_change(trail, phrase("taken, to %s", target.text));
    else if (role == ROLE_BRANCH)
        append_change(trail, phrase("not taken"));
    else if (role == ROLE_JUMP || record->insn.op == OP_MRET)
        append_change(trail, phrase("to %s", target.text));
    else if (record->kind == STEP_HOST_CALL)
        append_change(trail, phrase("host call"));
    if (after->csr.privilege != record->before->csr.privilege)
        append_change(trail, phrase("now in %s mode", word_privilege(after->csr.privilege)));
}

static void append_changes(struct trail *trail, const struct step_record *record) {
    const struct machine *machine = trail->machine;
    const struct hart *after = machine_hart(machine);
    struct register_list written = registers_written(after, record);
    trail->changes = 0;
    append_control(trail, record);
    for (size_t i = 0; i < written.count; i++) {
        uint32_t number = written.numbers[i];
        append_write(trail, word_register_name(number), word_register(machine, after, number),
                     word_register(machine, record->before, number));
    }
    append_memory(trail, record);
    buffer_append_text(trail->out, trail->changes ? "\n" : "nothing\n");
}

static void note_step(void *context, const struct step_record *record) {
    struct trail *trail = context;
    uint32_t pc = record->before->pc;
    struct phrase cells[COLUMN_COUNT] = {
        [STEP] = phrase("%" PRIu64, record->before->steps),
        [ADDRESS] = phrase("0x%08x", pc),
        [PLACE] = word_line(trail->machine, pc),
        [INSTRUCTION] = record->kind == STEP_INTERRUPT
                            ? phrase("(interrupt)")
                            : word_instruction(trail->machine, record->insn, pc),
    };
    if (strcmp(cells[PLACE].text, cells[ADDRESS].text) == 0)
        cells[PLACE] = phrase("?");
    append_cells(trail, cells);
    if (trail->out)
        append_changes(trail, record);
    else
        trail->count++;
}

void explain_trail(struct machine *machine, uint64_t count, struct buffer *out) {
    static const struct phrase headings[COLUMN_COUNT] = {
        {"step"}, {"address"}, {"place"}, {"instruction"}};
    struct trail trail = {.machine = machine};
    struct observer observer = {&trail, note_step};
    count = MIN(count, TRAIL_MAX_STEPS);
    if (machine_options(machine)->history_limit == 0) {
        buffer_append_text(out, "History is off, so there is no trail; leave out --history 0.\n");
        return;
    }
    machine_review(machine, count, observer);
    if (trail.count == 0) {
        buffer_append_text(out, "History begins here: there is no earlier step to show.\n");
        return;
    }
    if (trail.count < machine_hart(machine)->steps && trail.count < count)
        buffer_append_text(out, "History reaches back no further than this.\n");
    trail.out = out;
    append_cells(&trail, headings);
    buffer_append_text(out, "effect\n");
    machine_review(machine, count, observer);
}
