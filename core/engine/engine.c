#include <stdlib.h>

#include "core/engine/backend.h"
#include "core/hart/exec_atomic.h"
#include "core/isa/codec.h"

enum { MOST_PAGES_RUN = 8192 };

struct engine *engine_create(const struct engine_options *options, struct hart *hart,
                             struct access_map *map) {
    struct engine *engine = NULL;
#if RV32DBG_JIT
    if (options->kind != ENGINE_INTERPRETER)
        engine = translator_create(options, hart, map);
#endif
    if (!engine)
        engine = interpreter_create(options);
    if (engine) {
        engine->hart = hart;
        engine->map = map;
    }
    return engine;
}

static void forget_blocks(struct engine *engine) {
    engine->blocks.count = 0;
    engine->members.count = 0;
    address_map_free(&engine->block_of_entry);
    address_map_free(&engine->members_of_page);
}

void engine_destroy(struct engine *engine) {
    if (!engine)
        return;
    forget_blocks(engine);
    free(engine->blocks.items);
    free(engine->members.items);
    address_map_free(&engine->barriers);
    engine->backend->destroy(engine);
}

enum engine_kind engine_kind(const struct engine *engine) {
    return engine->backend->kind;
}

uint64_t engine_run(struct engine *engine, uint64_t limit) {
    /* Marks cost a page of RAM for each page of code, however little of it runs. */
    if (engine->map->pages_run > MOST_PAGES_RUN) {
        engine_flush(engine);
        access_map_forget_code(engine->map);
    }
    engine->effort = 0;
    engine->backend->run(engine, limit);
    return engine->effort;
}

struct block *engine_find_block(const struct engine *engine, uint32_t entry) {
    uint32_t number = address_map_get(&engine->block_of_entry, entry);
    return number ? &engine->blocks.items[number - 1] : NULL;
}

bool engine_add_block(struct engine *engine, struct block block) {
    uint32_t index = (uint32_t)engine->blocks.count;
    if (!ARRAY_PUSH(&engine->blocks, block) ||
        !address_map_put(&engine->block_of_entry, block.entry, index + 1))
        return false;
    for (uint32_t page = block.first >> PAGE_SHIFT; page <= block.last >> PAGE_SHIFT; page++) {
        struct page_member member = {index, address_map_get(&engine->members_of_page, page)};
        if (!ARRAY_PUSH(&engine->members, member) ||
            !address_map_put(&engine->members_of_page, page, (uint32_t)engine->members.count))
            return false;
    }
    return true;
}

static void drop_blocks_in_page(struct engine *engine, uint32_t page, uint32_t first,
                                uint32_t last) {
    uint32_t head = address_map_get(&engine->members_of_page, page);
    if (!head)
        return;
    for (uint32_t *link = &head; *link;) {
        struct page_member *member = &engine->members.items[*link - 1];
        struct block *block = &engine->blocks.items[member->block];
        if (block->code && block->first <= last && first <= block->last) {
            engine->backend->drop(engine, block);
            address_map_remove(&engine->block_of_entry, block->entry);
            block->code = NULL;
        }
        /* The head stays, so that a flush still finds the page to unmark. */
        if (!block->code && link != &head)
            *link = member->next;
        else
            link = &member->next;
    }
}

void engine_drop_blocks(struct engine *engine, uint32_t address, uint32_t length) {
    uint32_t last = address + length - 1;
    for (uint32_t page = address >> PAGE_SHIFT; page <= last >> PAGE_SHIFT; page++)
        drop_blocks_in_page(engine, page, address, last);
}

void engine_invalidate(struct engine *engine, uint32_t address, uint32_t length) {
    engine_drop_blocks(engine, address, length);
    /* Forgetting that it ran keeps what is now data out of later translations. */
    access_map_unmark(engine->map, address, length, MARK_CODE | MARK_SEEN);
}

void engine_flush(struct engine *engine) {
    const struct address_map *pages = &engine->members_of_page;
    for (size_t i = 0; i < pages->capacity; i++) {
        if (pages->slots[i].value)
            access_map_unmark(engine->map, pages->slots[i].address << PAGE_SHIFT, PAGE_BYTES,
                              MARK_CODE);
    }
    forget_blocks(engine);
    engine->backend->flush(engine);
}

bool engine_add_barrier(struct engine *engine, uint32_t address) {
    if (address_map_get(&engine->barriers, address))
        return true;
    if (engine->map->marks[address] & MARK_CODE)
        engine_drop_blocks(engine, address, 1);
    return address_map_put(&engine->barriers, address, 1);
}

void engine_remove_barrier(struct engine *engine, uint32_t address) {
    if (!address_map_get(&engine->barriers, address))
        return;
    address_map_remove(&engine->barriers, address);
    /* Blocks that it cut short, or split a loop into, can now be made whole. */
    if (address >= 2 && address < UINT32_MAX - 4)
        engine_drop_blocks(engine, address - 2, 8);
}

void engine_remove_all_barriers(struct engine *engine) {
    if (engine->barriers.count)
        engine_flush(engine);
    address_map_free(&engine->barriers);
}

bool engine_decode(const struct engine *engine, uint32_t pc, struct insn *insn) {
    const struct hart *hart = engine->hart;
    if (pc > UINT32_MAX - 4 || !is_instruction_aligned(hart, pc) ||
        address_map_get(&engine->barriers, pc))
        return false;
    *insn = isa_decode(read_word(hart, pc));
    enum isa_role role = (enum isa_role)isa_rows[insn->op].role;
    if (role == ROLE_SYSTEM || !isa_provides(hart->extensions, *insn))
        return false;
    if ((engine->map->pages[pc >> PAGE_SHIFT] & PAGE_LOAD_MARKS) &&
        (access_map_marks(engine->map, pc, insn->length) & MARK_SPECIAL))
        return false;
    /* A jump to itself is the owner's, who can tell whether the machine is parked. */
    bool has_fixed_target = role == ROLE_BRANCH || insn->op == OP_JAL;
    return !has_fixed_target || (insn->imm != 0 && is_instruction_aligned(hart, pc + insn->imm));
}

bool engine_step(struct engine *engine, struct insn insn) {
    struct hart *hart = engine->hart;
    engine->effort += EFFORT_OF_A_STEP;
    if (isa_rows[insn.op].access_size && !access_is_plain(engine->map, hart_access_of(hart, insn)))
        return false;
    /* One that fails makes no access, but can still fault. */
    if (insn.op == OP_SC_W && !holds_reservation(hart, rs1(hart, insn)))
        return false;
    if (insn.op == OP_JALR && ((rs1(hart, insn) + insn.imm) & ~1U) == hart->pc)
        return false;
    hart_execute(hart, insn);
    bool faulted = hart->ms.stopped;
    if (faulted)
        write_ms(hart, (struct model_status){0});
    return !faulted;
}
