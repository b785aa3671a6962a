/* The translating engine's main loop. Code starts out on the hart's own step, which also records
 * what runs and how it accesses memory; what turns out hot is translated, and regions are linked as
 * they first reach one another. */
#include <cpuid.h>
#include <stdlib.h>

#include "core/engine/x86/translate.h"
#include "core/hart/csr.h"
#include "core/hart/softfloat.h"
#include "core/support/reserve.h"

enum {
    DEFAULT_CACHE_SIZE = 64 << 20,
    SMALLEST_CACHE_SIZE = 8 << 10,
    LARGEST_CACHE_SIZE = 1 << 30,
    MOST_BYTES_PER_NODE = 512,
    DEFAULT_HOT_THRESHOLD = 16,
    /* Enough to get past a test of the counter at the very entry. */
    SHORTEST_RUN = LONGEST_UNCHECKED_PATH + 2,
    BYTES_PER_PATIENCE = 512, /* a larger region costs more to redo, and waits longer */
    ERRATIC_CHANGES = 4,      /* of direction, in a branch's last 16 outcomes */
    SOON = 2000,              /* steps */
    MXCSR_ALL_MASKED = 0x1f80,
    MXCSR_ROUNDING_SHIFT = 13,
};

struct translator {
    struct engine engine;
    struct runtime runtime;
    uint32_t hot_threshold;
    int region_limit;
    uint64_t flushes;
    uint32_t paused_at;
    bool keep_heat;             /* of the regions being dropped */
    uint8_t heat[1 << 16];      /* arrivals, by a hash of the address */
    uint16_t outcomes[1 << 14]; /* the latest of a branch, a bit each, by the same hash */
    struct translation translation;
};

static uint8_t *heat_of(struct translator *self, uint32_t pc) {
    return &self->heat[(pc >> 1) % COUNT(self->heat)];
}

static uint16_t *outcomes_of(struct translator *self, uint32_t pc) {
    return &self->outcomes[(pc >> 1) % COUNT(self->outcomes)];
}

static void find_erratic_branches(struct translator *self) {
    struct region *region = &self->translation.region;
    for (struct node *node = region->nodes; node < region->nodes + region->count; node++) {
        unsigned outcomes =
            isa_rows[node->insn.op].role == ROLE_BRANCH ? *outcomes_of(self, node->pc) : 0;
        node->is_erratic = __builtin_popcount(outcomes ^ outcomes >> 1) >= ERRATIC_CHANGES;
    }
}

static void mark_code(struct translator *self) {
    const struct region *region = &self->translation.region;
    for (int first = 0, last = 0; first < region->count; first = ++last) {
        while (last + 1 < region->count && region->nodes[last].next == last + 1)
            last++;
        uint32_t start = region->nodes[first].pc;
        access_map_mark(self->engine.map, start,
                        region->nodes[last].pc + region->nodes[last].insn.length - start,
                        MARK_CODE);
    }
}

static bool add_entries(struct translator *self, struct block block) {
    bool added = engine_add_block(&self->engine, block);
    for (size_t i = 0; added && i < self->translation.side_entry_count; i++) {
        block.entry = self->translation.side_entries[i].pc;
        block.code =
            (void *)(self->runtime.executable + self->translation.side_entries[i].position);
        added =
            engine_find_block(&self->engine, block.entry) || engine_add_block(&self->engine, block);
    }
    return added;
}

static struct block *translate(struct translator *self, uint32_t entry) {
    struct engine *engine = &self->engine;
    struct region *region = &self->translation.region;
    region_discover(region, engine, entry, self->region_limit);
    region_allocate(region);
    find_erratic_branches(self);
    engine->effort += (uint64_t)region->count * EFFORT_TO_TRANSLATE;
    struct block block = {.entry = entry,
                          .first = region->nodes[0].pc,
                          .last = region->nodes[region->count - 1].pc + 3};
    block.code = (void *)(self->runtime.executable + translate_region(&self->translation));
    if (self->runtime.out.overflowed || !add_entries(self, block)) {
        engine_flush(engine);
        return NULL;
    }
    mark_code(self);
    return engine_find_block(engine, entry);
}

/* The region that starts at pc, which is translated now if this arrival makes it hot. */
static struct block *find_region(struct translator *self, uint32_t pc) {
    struct block *block = engine_find_block(&self->engine, pc);
    uint8_t *heat = heat_of(self, pc);
    struct insn insn;
    /* Where a time slice happened to end is no place for an entry. */
    if (!block && pc == self->paused_at)
        self->paused_at = 1;
    else if (!block && *heat < self->hot_threshold)
        ++*heat;
    else if (!block && engine_decode(&self->engine, pc, &insn))
        block = translate(self, pc);
    if (block)
        *runtime_jump_entry(&self->runtime, pc) = (struct jump_entry){pc, block->code};
    return block;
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

/* Steps until the next jump, or just once. False if an instruction is not the engine's. */
static bool step_cold(struct translator *self, uint64_t end, bool once) {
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

static bool execute_for_region(void *context, uint32_t position) {
    struct translator *self = context;
    struct insn insn;
    memcpy(&insn, self->runtime.out.code + position, sizeof insn);
    return engine_step(&self->engine, insn);
}

static uint32_t fflags_of(uint32_t mxcsr) {
    return (mxcsr & 0x01 ? FLAG_INVALID : 0U) | (mxcsr & 0x04 ? FLAG_DIVIDE_BY_ZERO : 0U) |
           (mxcsr & 0x08 ? FLAG_OVERFLOW : 0U) | (mxcsr & 0x10 ? FLAG_UNDERFLOW : 0U) |
           (mxcsr & 0x20 ? FLAG_INEXACT : 0U);
}

static struct exit_record *enter_with_fpu(struct translator *self, const void *code) {
    static const uint32_t host_rounding[] = {
        [RM_RNE] = 0, [RM_RDN] = 1, [RM_RUP] = 2, [RM_RTZ] = 3};
    struct hart_csrs *csr = &self->engine.hart->csr;
    bool ready = self->translation.uses_fpu && (csr->mstatus & MSTATUS_FS) == MSTATUS_FS &&
                 csr->frm < COUNT(host_rounding);
    self->runtime.frame->fpu_is_ready = ready;
    if (!ready)
        return runtime_enter(&self->runtime, code);
    uint32_t host_mxcsr = __builtin_ia32_stmxcsr();
    __builtin_ia32_ldmxcsr(MXCSR_ALL_MASKED | host_rounding[csr->frm] << MXCSR_ROUNDING_SHIFT);
    struct exit_record *exit = runtime_enter(&self->runtime, code);
    csr->fflags |= fflags_of(__builtin_ia32_stmxcsr());
    __builtin_ia32_ldmxcsr(host_mxcsr);
    return exit;
}

static struct exit_record *run_region(struct translator *self, const void *code,
                                      uint64_t steps_left) {
    struct hart *hart = self->engine.hart;
    struct frame *frame = self->runtime.frame;
    uint64_t start = hart->steps;
    int64_t counter = frame->counter =
        (int64_t)MIN(steps_left, (uint64_t)LONGEST_RUN) - LONGEST_UNCHECKED_PATH;
    struct exit_record *exit = enter_with_fpu(self, code);
    for (unsigned slot = 0; slot < SLOT_COUNT; slot++)
        write_x(hart, exit->guests[slot], frame->slots[slot]);
    hart->pc = exit->kind == EXIT_INDIRECT ? frame->rax & ~1U : exit->pc;
    hart->steps = start + (uint64_t)(counter - frame->counter + exit->uncounted);
    return exit;
}

static void link_exit(struct translator *self, struct exit_record *exit, struct block *block) {
    struct runtime *runtime = &self->runtime;
    emit_patch(&runtime->out, exit->origin,
               (uint32_t)((const uint8_t *)block->code - runtime->executable));
    exit->note = block->incoming;
    block->incoming = (uint32_t)((uint8_t *)exit - runtime->out.code);
}

/* A path that the region lacks has become common enough to be worth having. */
static void note_outside_exit(struct translator *self, struct exit_record *exit) {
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
static void note_hoisted_exit(struct translator *self, struct exit_record *exit) {
    uint32_t now = (uint32_t)self->engine.hart->steps, last = exit->note;
    exit->note = now;
    if (last && now - last < SOON) {
        self->engine.map->marks[exit->pc] |= MARK_UNHOISTED;
        retranslate(self, exit->pc);
    }
}

enum next_move { FIND_REGION, STEP_ONCE, STEP_TO_JUMP };

static enum next_move after_exit(struct translator *self, struct exit_record *exit) {
    switch (exit->kind) {
    case EXIT_STEP:
        return STEP_ONCE;
    case EXIT_HOISTED:
        note_hoisted_exit(self, exit);
        return STEP_TO_JUMP;
    case EXIT_OUTSIDE:
        note_outside_exit(self, exit);
        return STEP_TO_JUMP;
    case EXIT_BUDGET:
        self->paused_at = exit->pc;
        return FIND_REGION;
    default:
        return FIND_REGION;
    }
}

static void adopt_windows(struct translator *self) {
    struct load_windows windows = self->engine.map->windows;
    struct load_windows *assumed = &self->translation.windows;
    bool narrower =
        windows.low_start > assumed->low_start || windows.high_is_marked > assumed->high_is_marked;
    if (narrower && self->engine.blocks.count)
        engine_flush(&self->engine);
    if (!self->engine.blocks.count)
        *assumed = windows;
}

static void run(struct engine *engine, uint64_t limit) {
    struct translator *self = (struct translator *)engine;
    struct hart *hart = engine->hart;
    uint64_t end = hart->steps + limit, least_effort = (uint64_t)SHORTEST_RUN * EFFORT_OF_A_STEP;
    struct exit_record *link = NULL;
    enum next_move move = FIND_REGION;
    adopt_windows(self);
    while (hart->steps < end && engine->effort <= limit + least_effort) {
        uint64_t steps_left = end - hart->steps, flushes = self->flushes;
        /* The last few steps are slow, and needless if the limit was only a time slice. */
        if (steps_left < SHORTEST_RUN && limit > least_effort) {
            engine->effort += steps_left;
            return;
        }
        struct block *block =
            move == FIND_REGION && steps_left >= SHORTEST_RUN ? find_region(self, hart->pc) : NULL;
        if (block && link && flushes == self->flushes)
            link_exit(self, link, block);
        if (!block && !step_cold(self, end, move == STEP_ONCE))
            return;
        struct exit_record *exit = block ? run_region(self, block->code, steps_left) : NULL;
        link = exit && exit->kind == EXIT_LINK ? exit : NULL;
        move = exit ? after_exit(self, exit) : FIND_REGION;
        engine->effort += EFFORT_OF_A_STEP;
    }
}

static void drop(struct engine *engine, struct block *block) {
    struct translator *self = (struct translator *)engine;
    struct runtime *runtime = &self->runtime;
    for (uint32_t position = block->incoming; position;) {
        const struct exit_record *exit = (const struct exit_record *)(runtime->out.code + position);
        emit_patch(&runtime->out, exit->origin, position - EXIT_CALL_SIZE);
        position = exit->note;
    }
    runtime_forget_jump(runtime, block->entry);
    /* Code that keeps changing must earn its translation each time. */
    if (!self->keep_heat)
        *heat_of(self, block->entry) = 0;
}

static void flush(struct engine *engine) {
    struct translator *self = (struct translator *)engine;
    if (self->runtime.out.position == self->runtime.first_region)
        return;
    runtime_flush(&self->runtime);
    memset(self->heat, 0, sizeof self->heat);
    self->translation.uses_fpu = false;
    self->flushes++;
}

static void destroy(struct engine *engine) {
    struct translator *self = (struct translator *)engine;
    runtime_release(&self->runtime);
    reserve_release(self, sizeof *self);
}

static struct cpu_features detect_features(void) {
    unsigned eax, ebx, ecx = 0, edx;
    __get_cpuid(0x80000001, &eax, &ebx, &ecx, &edx);
    return (struct cpu_features){
        .bmi2 = __builtin_cpu_supports("bmi2"),
        .bit_counts =
            (ecx & bit_LZCNT) && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("popcnt"),
        .fma = __builtin_cpu_supports("fma"),
    };
}

struct engine *translator_create(const struct engine_options *options, struct hart *hart,
                                 struct access_map *map) {
    static const struct backend backend = {ENGINE_JIT, run, drop, flush, destroy};
    /* Mostly tables that a short run never touches. */
    struct translator *self = reserve_zeroed(sizeof *self);
    if (!self)
        return NULL;
    size_t size = options->code_cache_size ? options->code_cache_size : DEFAULT_CACHE_SIZE;
    size = MIN(MAX(size, (size_t)SMALLEST_CACHE_SIZE), (size_t)LARGEST_CACHE_SIZE);
    if (!runtime_init(&self->runtime, hart, size)) {
        destroy(&self->engine);
        return NULL;
    }
    self->engine.backend = &backend;
    self->hot_threshold = options->hot_threshold
                              ? MIN(options->hot_threshold - 1, (uint32_t)UINT8_MAX)
                              : DEFAULT_HOT_THRESHOLD;
    self->region_limit = (int)MIN(size / MOST_BYTES_PER_NODE, (size_t)REGION_LIMIT);
    self->runtime.frame->marks = map->marks;
    self->runtime.frame->context = self;
    self->runtime.frame->execute = execute_for_region;
    self->translation.runtime = &self->runtime;
    self->translation.out = &self->runtime.out;
    self->translation.hart = hart;
    if (!options->baseline_cpu)
        self->translation.cpu = detect_features();
    return &self->engine;
}
