/* What the interpreter and the translator share: the index of cached blocks, and the rule for which
 * instructions are theirs to run. */
#ifndef CORE_ENGINE_BACKEND_H
#define CORE_ENGINE_BACKEND_H

#include "core/engine/engine.h"
#include "core/support/address_map.h"
#include "core/support/buffer.h"

/* Guest code that a backend has cached. */
struct block {
    uint32_t entry;
    uint32_t first, last; /* bytes that bound its instructions */
    uint32_t incoming;    /* for the backend's list of links to it */
    void *code;           /* NULL once it is dropped */
};

struct backend {
    enum engine_kind kind;
    void (*run)(struct engine *engine, uint64_t limit);
    void (*drop)(struct engine *engine, struct block *block);
    void (*flush)(struct engine *engine);
    void (*destroy)(struct engine *engine);
};

struct page_member {
    uint32_t block; /* index */
    uint32_t next;  /* index + 1, or 0 */
};

/* The first member of each backend's own state. */
struct engine {
    const struct backend *backend;
    struct hart *hart;
    struct access_map *map;
    uint64_t effort; /* see engine_run */
    struct address_map barriers;
    ARRAY(struct block) blocks;
    ARRAY(struct page_member) members;
    struct address_map block_of_entry;  /* to index + 1 */
    struct address_map members_of_page; /* to index + 1 */
};

enum { EFFORT_OF_A_STEP = 40, EFFORT_TO_DECODE = 60, EFFORT_TO_TRANSLATE = 1000 };

struct engine *interpreter_create(const struct engine_options *options);
/* NULL if executable memory is refused. */
struct engine *translator_create(const struct engine_options *options, struct hart *hart,
                                 struct access_map *map);

/* Valid until a block is next added; NULL if there is none. */
struct block *engine_find_block(const struct engine *engine, uint32_t entry);

/* The caller marks its instructions with MARK_CODE afterwards. False if memory ran out, after which
 * the engine must be flushed. */
bool engine_add_block(struct engine *engine, struct block block);

/* Drops the blocks that overlap the range, and leaves the marks alone. */
void engine_drop_blocks(struct engine *engine, uint32_t address, uint32_t length);

/* Decodes the instruction at `pc`. False if an engine must leave it to its owner whatever the
 * state. */
bool engine_decode(const struct engine *engine, uint32_t pc, struct insn *insn);

/* Runs the decoded instruction at the hart's pc, or returns false with nothing changed. */
bool engine_step(struct engine *engine, struct insn insn);

#endif
