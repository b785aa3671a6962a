/* The translating engine's main loop. Code starts out on the hart's own step; what turns out hot is
 * translated, and regions are linked as they first reach one another. */
#include <cpuid.h>
#include <stdlib.h>

#include "core/engine/x86/translator.h"

enum {
    DEFAULT_CACHE_SIZE = 64 << 20,
    SMALLEST_CACHE_SIZE = 8 << 10,
    LARGEST_CACHE_SIZE = 1 << 30,
    MOST_BYTES_PER_NODE = 512,
    DEFAULT_HOT_THRESHOLD = 16,
    /* Enough to get past a test of the counter at the very entry. */
    SHORTEST_RUN = LONGEST_UNCHECKED_PATH + 2,
};

static uint8_t *heat_of(struct translator *self, uint32_t pc) {
    return &self->heat[(pc >> 1) % COUNT(self->heat)];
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

static bool execute_for_region(void *context, uint32_t position) {
    struct translator *self = context;
    struct insn insn;
    memcpy(&insn, self->runtime.out.code + position, sizeof insn);
    return engine_step(&self->engine, insn);
}

static void link_exit(struct translator *self, struct exit_record *exit, struct block *block) {
    struct runtime *runtime = &self->runtime;
    emit_patch(&runtime->out, exit->origin,
               (uint32_t)((const uint8_t *)block->code - runtime->executable));
    exit->note = block->incoming;
    block->incoming = (uint32_t)((uint8_t *)exit - runtime->out.code);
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
    free(self);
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
    struct translator *self = calloc(1, sizeof *self);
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
