#include "core/explain/jumps.h"

#include <stdlib.h>

#include "core/explain/wording.h"

enum { SHOWN_JUMPS = 8, LONGEST_CYCLE = 6 };

/* `length` jumps from `first` on, which were made `times` times in a row. */
struct cycle {
    size_t first, length, times;
};

static const char *kind_of(const struct hart *after, const struct step_record *record) {
    struct insn insn = record->insn;
    if (record->kind == STEP_EXCEPTION || record->kind == STEP_INTERRUPT)
        return record->kind == STEP_INTERRUPT ? "interrupt" : "trap";
    if (insn.op == OP_MRET)
        return "mret";
    if (isa_rows[insn.op].role != ROLE_JUMP)
        return after->pc != record->before->pc + insn.length ? "branch" : NULL;
    if (insn.rd != REG_ZERO)
        return "call";
    return insn.op == OP_JALR && insn.rs1 == REG_RA ? "return" : "jump";
}

void jumps_note(struct jumps *jumps, const struct hart *after, const struct step_record *record) {
    struct jump jump = {kind_of(after, record), record->before->pc, after->pc};
    if (jump.kind && !ARRAY_PUSH(&jumps->list, jump)) {
        /* Without memory, the newest ones are those to keep. */
        jumps->list.count = 0;
        jumps->is_partial = true;
    }
}

/* The cycle that covers most of the jumps before `end`. */
static struct cycle cycle_before(const struct jump *list, size_t end) {
    struct cycle best = {end - 1, 1, 1};
    for (size_t length = 1; length <= LONGEST_CYCLE && 2 * length <= end; length++) {
        size_t start = end - length;
        while (start > 0 && list[start - 1].from == list[start - 1 + length].from &&
               list[start - 1].to == list[start - 1 + length].to)
            start--;
        size_t times = (end - start) / length;
        /* A multiple of a cycle's length never covers more than the cycle itself. */
        if (times > 1 && times * length > best.times * best.length)
            best = (struct cycle){end - times * length, length, times};
    }
    return best;
}

static void append_cycle(const struct jumps *jumps, struct cycle cycle,
                         const struct machine *machine, struct buffer *out) {
    bool may_be_more = jumps->is_partial && cycle.first < cycle.length;
    struct phrase times = phrase("%s%zu times", may_be_more ? "at least " : "", cycle.times);
    if (cycle.length > 1)
        buffer_printf(out, "    %s:\n", times.text);
    for (size_t i = 0; i < cycle.length; i++) {
        const struct jump *jump = &jumps->list.items[cycle.first + i];
        buffer_printf(out, "    %s%-6s %s -> %s", cycle.length > 1 ? "  " : "", jump->kind,
                      word_place(machine, jump->from).text, word_place(machine, jump->to).text);
        if (cycle.length == 1 && cycle.times > 1)
            buffer_printf(out, ", %s", times.text);
        buffer_append_byte(out, '\n');
    }
}

void jumps_append(const struct jumps *jumps, const struct machine *machine, struct buffer *out) {
    struct cycle cycles[SHOWN_JUMPS];
    size_t count = 0, shown = 0;
    for (size_t end = jumps->list.count; end > 0; end = cycles[count++].first) {
        struct cycle cycle = cycle_before(jumps->list.items, end);
        shown += cycle.length;
        if (shown > SHOWN_JUMPS)
            break;
        cycles[count] = cycle;
    }
    if (count > 0)
        buffer_append_text(out, "  last jumps, oldest first:\n");
    while (count > 0)
        append_cycle(jumps, cycles[--count], machine, out);
}

void jumps_release(struct jumps *jumps) {
    free(jumps->list.items);
}
