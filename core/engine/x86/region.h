/* A region is the unit of translation: the instructions that have run and that can be reached from
 * one entry by branches, jumps and returns from calls. It usually holds a function's hot paths
 * whole. */
#ifndef CORE_ENGINE_X86_REGION_H
#define CORE_ENGINE_X86_REGION_H

#include "core/engine/backend.h"
#include "core/engine/x86/placement.h"

enum { REGION_LIMIT = 2048, REGION_WINDOW = 16384 /* bytes, with the entry in the middle */ };

enum { LONGEST_INEXACT_RUN = 48 };

/* A successor that is not a node. */
enum {
    TO_NOWHERE = -1,
    TO_OUTSIDE = -2,      /* it has not run, or is not the engine's */
    TO_OTHER_REGION = -3, /* it is too far away, or the region is full */
};

struct node {
    uint32_t pc;
    struct insn insn;
    int next, target;       /* indices, or one of the above */
    int loop_end;           /* the last node that jumps back to this one, or -1 */
    int inner_loop;         /* the head of the loop without inner loops that holds it, or -1 */
    int block_end;          /* the last node of its basic block */
    uint32_t reads, writes; /* a bit for each integer register but x0 */
    uint32_t exposed, first_writes; /* those that the block has not touched, or written, before */
    bool is_label;                  /* reached other than by falling from the node before */
    bool is_careful, hoists_in_vain;
    bool is_inexact; /* a register holds a wrong value before it, so there can be no exit here */
    bool is_erratic; /* a branch that has often changed its mind */
    const struct placement *placement; /* that of its loop, which holds at labels */
};

struct region {
    struct node nodes[REGION_LIMIT]; /* by address */
    int count, entry;
    struct placement placements[REGION_LIMIT / 4];
    int placement_count;
    int16_t node_at[REGION_WINDOW / 2]; /* scratch, zero between uses */
};

static inline bool is_call(struct insn insn) {
    return isa_rows[insn.op].role == ROLE_JUMP && insn.rd != REG_ZERO;
}

/* Sets `reads` and `writes` too. */
void node_set_insn(struct node *node, struct insn insn);

/* The instruction at `entry` must be the engine's. */
void region_discover(struct region *region, const struct engine *engine, uint32_t entry, int limit);

void region_fuse_idioms(struct region *region);

/* The last node, up to `limit`, of the loop at `head` and of the loops that start inside it. */
int region_loop_end(const struct region *region, int head, int limit);

/* Gives each node the placement that suits its loop. */
void region_allocate(struct region *region);

#endif
