/* What the translator learns about code: from stepping it, and from the exits that it takes. */
#include "core/engine/x86/translator.h"

enum {
    ERRATIC_CHANGES = 4,      /* of direction, in a branch's last 16 outcomes */
    BYTES_PER_PATIENCE = 512, /* a larger region costs more to redo, and waits longer */
    SOON = 2000,              /* steps */
};

static uint16_t *outcomes_of(struct translator *self, uint32_t pc) {
    return &self->outcomes[(pc >> 1) % COUNT(self->outcomes)];
}

void find_erratic_branches(struct translator *self) {
    struct region *region = &self->translation.region;
    for (struct node *node = region->nodes; node < region->nodes + region->count; node++) {
        unsigned outcomes =
            isa_rows[node->insn.op].role == ROLE_BRANCH ? *outcomes_of(self, node->pc) : 0;
        node->is_erratic = __builtin_popcount(outcomes ^ outcomes >> 1) >= ERRATIC_CHANGES;
    }
}

/* The regions over an address come back, with what has been learnt, when they are next reached. */
static void retranslate(struct translator *self, uint32_t address) {
    self->keep_heat = true;
    engine_drop_blocks(&self->engine, address, 1);
    self->keep_heat = false;
}

static void profile(struct translator *self, struct insn insn) {
    const struct hart *hart = self->engine.hart;
    struct access_map *map = self->engine.map;
    uint8_t *marks = &map->marks[hart->pc];
    if (!(*marks & MARK_SEEN))
        access_map_mark(map, hart->pc, 1, MARK_SEEN);
    if (!isa_rows[insn.op].access_size || isa_rows[insn.op].extension == EXT_A ||
        (*marks & MARK_CAREFUL))
        return;
    if (!access_passes_quickly(map, hart->pc, read_x(hart, insn.rs1), hart_access_of(hart, insn))) {
        *marks |= MARK_CAREFUL;
        if (*marks & MARK_CODE)
            retranslate(self, hart->pc);
    }
}

bool step_cold(struct translator *self, uint64_t end, bool once) {
    struct hart *hart = self->engine.hart;
    struct insn insn;
    uint32_t next;
    do {
        if (!engine_decode(&self->engine, hart->pc, &insn))
            return false;
        profile(self, insn);
        uint16_t *outcomes = outcomes_of(self, hart->pc);
        next = hart->pc + insn.length;
        if (!engine_step(&self->engine, insn))
            return false;
        if (isa_rows[insn.op].role == ROLE_BRANCH)
            *outcomes = (uint16_t)(*outcomes << 1 | (hart->pc != next));
    } while (!once && hart->pc == next && hart->steps < end);
    return true;
}

/* A path that the region lacks has become common enough to be worth having. */
void note_outside_exit(struct translator *self, struct exit_record *exit) {
    struct insn insn;
    const struct block *region = engine_find_block(&self->engine, exit->origin);
    uint32_t size = region ? region->last - region->first : 0;
    if (++exit->note > self->hot_threshold * (1 + size / BYTES_PER_PATIENCE) / 4) {
        exit->note = 0;
        if (engine_decode(&self->engine, exit->pc, &insn))
            retranslate(self, exit->origin);
    }
}

/* A page that is waiting to be saved fails the test once. Failing again soon is a false alarm. */
void note_hoisted_exit(struct translator *self, struct exit_record *exit) {
    uint32_t now = (uint32_t)self->engine.hart->steps, last = exit->note;
    exit->note = now;
    if (last && now - last < SOON) {
        self->engine.map->marks[exit->pc] |= MARK_UNHOISTED;
        retranslate(self, exit->pc);
    }
}
