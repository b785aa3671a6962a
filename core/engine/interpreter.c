/* The portable engine: threaded code over decoded instructions, with the hart's own semantic
 * functions inlined into the handlers. A trace runs on through branches that are not taken. */
#include <stdlib.h>

#include "core/engine/backend.h"
#include "core/hart/semantics.h"
#include "core/support/reserve.h"

enum { TRACE_LIMIT = 64, DEFAULT_CACHE_SIZE = 32 << 20 };

/* Handlers beside those of the instructions. */
enum { DO_NOTHING = OP_COUNT, DO_NEXT_TRACE, DO_RELINK, HANDLER_COUNT };

struct slot {
    const void *handler;
    struct slot *link; /* the trace that it last jumped to */
    uint32_t pc, imm;
    uint8_t rd, rs1, rs2, rs3, rm, length;
    uint8_t position; /* instructions before it in its trace */
};

struct interpreter {
    struct engine engine;
    const void *const *handlers;
    struct slot unlinked; /* where a link points until it is first followed */
    struct slot *slots;
    size_t used, capacity;
    struct slot *recent[1024]; /* traces by a hash of their entry, for indirect jumps */
};

static struct slot **recent_trace(struct interpreter *self, uint32_t pc) {
    return &self->recent[(pc >> 1) % COUNT(self->recent)];
}

static bool only_writes_rd(enum isa_op op) {
    return isa_rows[op].role == ROLE_COMPUTE && !(isa_rows[op].extension & (EXT_F | EXT_D));
}

static void append_slot(struct interpreter *self, unsigned handler, uint32_t pc, struct insn insn,
                        unsigned position) {
    self->slots[self->used++] = (struct slot){self->handlers[handler],
                                              &self->unlinked,
                                              pc,
                                              insn.imm,
                                              insn.rd,
                                              insn.rs1,
                                              insn.rs2,
                                              insn.rs3,
                                              insn.rm,
                                              insn.length,
                                              (uint8_t)position};
}

/* NULL if the first instruction is not the engine's, or if the cache had to be flushed. */
static struct slot *decode_trace(struct interpreter *self, uint32_t entry) {
    struct engine *engine = &self->engine;
    if (self->capacity - self->used <= TRACE_LIMIT) {
        engine_flush(engine);
        return NULL;
    }
    struct slot *trace = &self->slots[self->used];
    uint32_t pc = entry;
    unsigned count = 0;
    struct insn insn = {0};
    while (count < TRACE_LIMIT && (count == 0 || isa_rows[insn.op].role != ROLE_JUMP) &&
           engine_decode(engine, pc, &insn)) {
        bool no_effect = only_writes_rd((enum isa_op)insn.op) && insn.rd == REG_ZERO;
        append_slot(self, no_effect ? DO_NOTHING : insn.op, pc, insn, count++);
        pc += insn.length;
    }
    if (count == 0)
        return NULL;
    append_slot(self, DO_NEXT_TRACE, pc, (struct insn){0}, count);
    engine->effort += (uint64_t)count * EFFORT_TO_DECODE;
    if (!engine_add_block(
            engine,
            (struct block){.entry = entry, .first = entry, .last = pc - 1, .code = trace})) {
        engine_flush(engine);
        return NULL;
    }
    access_map_mark(engine->map, entry, pc - entry, MARK_CODE);
    return trace;
}

static struct slot *find_trace(struct interpreter *self, uint32_t pc) {
    struct slot **recent = recent_trace(self, pc);
    if (*recent && (*recent)->pc == pc)
        return *recent;
    struct block *block = engine_find_block(&self->engine, pc);
    struct slot *trace = block ? block->code : decode_trace(self, pc);
    *recent = trace;
    return trace;
}

ALWAYS_INLINE void assume(bool fact) {
    if (!fact)
        __builtin_unreachable();
}

/* The slot's instruction, with what decoding it established, so that the compiler drops those tests
 * from the semantic function. */
ALWAYS_INLINE struct insn operands(const struct slot *slot, enum isa_role role,
                                   uint32_t extension) {
    struct insn insn = {.rd = role == ROLE_BRANCH ? 0 : slot->rd,
                        .rs1 = slot->rs1,
                        .rs2 = slot->rs2,
                        .rs3 = slot->rs3,
                        .rm = slot->rm,
                        .length = slot->length,
                        .imm = slot->imm};
    assume(insn.rd < REG_COUNT);
    assume(insn.rs1 < REG_COUNT);
    assume(insn.rs2 < REG_COUNT);
    if (role == ROLE_COMPUTE && !(extension & (EXT_F | EXT_D)))
        assume(insn.rd != REG_ZERO);
    return insn;
}

/* Whether the instruction is the engine's to run with the present values. */
ALWAYS_INLINE bool prepare(struct hart *hart, const struct access_map *map, const struct slot *slot,
                           struct insn insn, enum isa_op op, enum isa_role role, uint32_t extension,
                           unsigned size) {
    if (role == ROLE_BRANCH || role == ROLE_JUMP || op == OP_AUIPC)
        hart->pc = slot->pc;
    if (op == OP_JALR)
        return ((rs1(hart, insn) + insn.imm) & ~1U) != slot->pc;
    if (size == 0)
        return role != ROLE_SYSTEM;
    struct access access = {rs1(hart, insn) + (extension == EXT_A ? 0 : insn.imm), size,
                            (role != ROLE_STORE ? ACCESS_READ : 0U) |
                                (role != ROLE_LOAD ? ACCESS_WRITE : 0U)};
    if (!access_is_plain(map, access))
        return false;
    assume(access.address <= UINT32_MAX - size + 1);
    return true;
}

/* Runs traces until the next instruction is not the engine's, or until `steps_left`, which counts
 * from the start of the present trace, might not last through another. Returns false in the first
 * case. */
/* NOLINTNEXTLINE(readability-function-size,readability-function-cognitive-complexity): one label
 * per table row */
static bool run_traces(struct interpreter *self, int64_t steps_left) {
    static const void *const handlers[HANDLER_COUNT] = {
#define INSN(id, ...) [OP_##id] = &&do_##id,
#include "core/isa/instructions.def"
#undef INSN
        [DO_NOTHING] = &&do_nothing,
        [DO_NEXT_TRACE] = &&do_next_trace,
        [DO_RELINK] = &&do_relink,
    };
    struct hart *hart = self->engine.hart;
    const struct access_map map = *self->engine.map;
    uint64_t end = hart->steps + (uint64_t)steps_left;
    struct slot *slot = NULL;
    struct slot *from = &self->unlinked;
    bool plain = true;
    self->handlers = handlers;
    self->unlinked.handler = &&do_relink;
    goto do_relink;

/* Each handler has its own copy of the dispatch, which gives the branch predictor more to go on. */
#define FOLLOW_LINK(retired, is_right)                                                             \
    steps_left -= slot->position + (retired);                                                      \
    from = slot;                                                                                   \
    slot = slot->link;                                                                             \
    if (UNLIKELY(steps_left < TRACE_LIMIT))                                                        \
        goto done;                                                                                 \
    if (UNLIKELY(!(is_right)))                                                                     \
        goto do_relink;                                                                            \
    goto * slot->handler

#define INSN(id, function, mnemonic, pattern, format, extension, role, size, help)                 \
    do_##id : {                                                                                    \
        struct insn insn = operands(slot, ROLE_##role, EXT_##extension);                           \
        if (UNLIKELY(                                                                              \
                !prepare(hart, &map, slot, insn, OP_##id, ROLE_##role, EXT_##extension, size)))    \
            goto refuse;                                                                           \
        enum outcome outcome = exec_##function(hart, insn);                                        \
        if (outcome == FELL_THROUGH)                                                               \
            goto *(++slot)->handler;                                                               \
        if (outcome == FAULTED)                                                                    \
            goto refuse;                                                                           \
        FOLLOW_LINK(1, OP_##id != OP_JALR || slot->pc == hart->pc);                                \
    }
#include "core/isa/instructions.def"
#undef INSN

do_nothing:
    goto *(++slot)->handler;
do_next_trace:
    hart->pc = slot->pc;
    FOLLOW_LINK(0, true);
#undef FOLLOW_LINK

do_relink:
    slot = find_trace(self, hart->pc);
    plain = slot && self->engine.effort < (uint64_t)steps_left + EFFORT_TO_TRANSLATE;
    if (!plain)
        goto done;
    from->link = slot;
    goto * slot->handler;

refuse:
    write_ms(hart, (struct model_status){0});
    hart->pc = slot->pc;
    steps_left -= slot->position;
    plain = false;
done:
    hart->steps = end - (uint64_t)steps_left;
    return plain;
}

static void run(struct engine *engine, uint64_t limit) {
    struct hart *hart = engine->hart;
    limit = MIN(limit, (uint64_t)INT32_MAX);
    uint64_t end = hart->steps + limit;
    if (limit >= TRACE_LIMIT && !run_traces((struct interpreter *)engine, (int64_t)limit))
        return;
    struct insn insn;
    while (hart->steps < end && engine_decode(engine, hart->pc, &insn) &&
           engine_step(engine, insn)) {
    }
}

/* Links to a dropped trace mend themselves when they are next followed. */
static void drop(struct engine *engine, struct block *block) {
    struct interpreter *self = (struct interpreter *)engine;
    struct slot *trace = block->code;
    trace->handler = self->handlers[DO_RELINK];
    *recent_trace(self, block->entry) = NULL;
}

static void flush(struct engine *engine) {
    struct interpreter *self = (struct interpreter *)engine;
    self->used = 0;
    memset(self->recent, 0, sizeof self->recent);
}

static void destroy(struct engine *engine) {
    struct interpreter *self = (struct interpreter *)engine;
    reserve_release(self->slots, self->capacity * sizeof *self->slots);
    free(self);
}

struct engine *interpreter_create(const struct engine_options *options) {
    static const struct backend backend = {ENGINE_INTERPRETER, run, drop, flush, destroy};
    struct interpreter *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    size_t size = options->code_cache_size ? options->code_cache_size : DEFAULT_CACHE_SIZE;
    self->engine.backend = &backend;
    self->capacity = MAX(size / sizeof *self->slots, (size_t)TRACE_LIMIT + 1);
    self->slots = reserve_zeroed(self->capacity * sizeof *self->slots);
    if (!self->slots) {
        free(self);
        return NULL;
    }
    return &self->engine;
}
