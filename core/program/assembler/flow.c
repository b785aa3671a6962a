#include "core/program/assembler/flow.h"

#include "core/isa/codec.h"
#include "core/program/assembler/diagnostics.h"
#include "core/program/assembler/link.h"
#include "core/program/assembler/symbols.h"

struct walk {
    struct assembly *as;
    const struct piece *piece;
    struct node *nodes;
    size_t count;
    ARRAY(uint32_t) pending;
};

/* NULL unless an instruction's row starts exactly there. */
static struct node *node_at(const struct piece *piece, uint32_t address) {
    struct node *nodes = piece->flow->nodes;
    size_t low = 0;
    /* Without a branch on the outcome, which no predictor could guess. */
    for (size_t span = piece->rows.count; span > 1; span -= span / 2)
        low += nodes[low + span / 2].address <= address ? span / 2 : 0;
    return nodes[low].address == address && !piece->rows.items[low].is_data ? &nodes[low] : NULL;
}

static void create_nodes(struct assembly *as, struct piece *piece) {
    size_t count = piece->rows.count;
    piece->flow = NEW(as, struct flow);
    piece->flow->nodes = pool_allocate(as, (count + 1) * sizeof(struct node));
    for (size_t i = 0; i < count; i++)
        piece->flow->nodes[i].address = row_address(piece, &piece->rows.items[i]);
    piece->flow->nodes[count].address = (uint32_t)piece_end(piece);
    PUSH(as, &piece->flow->frames, frame_on_entry(0));
}

static struct node *node_of(const struct as_symbol *label) {
    bool in_code = label->kind == SYMBOL_LABEL && label->place.piece->flow;
    return in_code ? node_at(label->place.piece, place_address(label->place)) : NULL;
}

static int rank(const struct as_symbol *label) {
    return 4 * label->is_function + 2 * (label->link != 0) + label->is_global;
}

static void note_label(struct as_symbol *label) {
    struct node *node = label->elsewhere ? NULL : node_of(label);
    if (!node)
        return;
    if (symbol_is_listed(label) && (!node->label || rank(label) > rank(node->label)))
        node->label = label;
    node->is_called |= rank(label) != 0;
    if (label->link)
        node->link = label->link;
}

/* A debugger needs a name for the function that the program starts in. */
static void note_entry(struct assembly *as) {
    struct node *node = node_of(as->entry);
    if (!node)
        return;
    node->is_called = true;
    if (symbol_is_listed(as->entry)) {
        node->label = as->entry;
    } else if (!node->label) {
        as->entry->name = name_of("_start");
        PUSH(as, &as->entry->place.piece->unit->named, as->entry);
        node->label = as->entry;
    }
}

static uint32_t keep_frame(struct walk *walk, const struct frame *frame, uint32_t likely) {
    struct flow *flow = walk->piece->flow;
    if (likely && memcmp(frame, &flow->frames.items[likely], sizeof *frame) == 0)
        return likely;
    PUSH(walk->as, &flow->frames, *frame);
    return (uint32_t)flow->frames.count - 1;
}

/* Whether that told the row something new. Flow into a function's start is a tail call. */
static bool arrive(struct walk *walk, struct node *target, const struct frame *frame,
                   const struct node *from) {
    if (!target || target->is_called)
        return false;
    uint32_t before = target->frame;
    if (before) {
        struct frame joined = frame_join(&walk->piece->flow->frames.items[before], frame);
        target->frame = keep_frame(walk, &joined, before);
    } else {
        target->frame = keep_frame(walk, frame, from->frame);
        target->owner = from->owner;
    }
    return target->frame != before;
}

static struct insn fetch(const struct piece *piece, uint32_t address, uint32_t available) {
    const uint8_t *bytes = output_bytes_at(piece->output, address);
    uint32_t word = 0;
    for (uint32_t i = 0; i < MIN(available, 4); i++)
        word |= (uint32_t)bytes[i] << (8 * i);
    return isa_decode(word);
}

/* Runs one row over the frame, and says whether the next row can follow. */
static bool run_row(struct walk *walk, struct node *node, struct frame *frame,
                    struct recent *recent) {
    /* No statement is more than two instructions; what follows them is padding. */
    uint32_t size = MIN(node[1].address - node->address, 8);
    bool skips = false;
    for (uint32_t offset = 0; offset < size;) {
        uint32_t address = node->address + offset;
        struct insn insn = fetch(walk->piece, address, size - offset);
        bool is_branch = isa_rows[insn.op].role == ROLE_BRANCH;
        bool leaves = isa_rows[insn.op].role == ROLE_JUMP && insn.rd == REG_ZERO;
        node->jumps_anywhere = leaves && insn.op == OP_JALR && offset == 0 && insn.rs1 != REG_RA &&
                               !(frame->holders >> insn.rs1 & 1);
        frame_step(frame, recent, insn);
        node->holders &= frame->holders;
        if (is_branch || (leaves && insn.op == OP_JAL)) {
            struct node *target = node_at(walk->piece, address + insn.imm);
            if (target == node + 1)
                skips = true;
            else if (arrive(walk, target, frame, node))
                PUSH(walk->as, &walk->pending, (uint32_t)(target - walk->nodes));
        }
        if (insn.op == OP_MRET && !walk->nodes[node->owner].link)
            walk->nodes[node->owner].handles_traps = true;
        if (leaves || insn.op == OP_MRET || (insn.op == OP_ECALL && recent->about_to_exit))
            return skips;
        offset += insn.length;
    }
    return true;
}

static void follow(struct walk *walk, size_t first) {
    PUSH(walk->as, &walk->pending, (uint32_t)first);
    while (walk->pending.count) {
        size_t i = walk->pending.items[--walk->pending.count];
        struct frame frame = walk->piece->flow->frames.items[walk->nodes[i].frame];
        struct recent recent = {0};
        for (bool goes_on = true; goes_on; i++) {
            struct node *node = &walk->nodes[i];
            node->holders = frame.holders;
            goes_on =
                (walk->piece->rows.items[i].is_data || run_row(walk, node, &frame, &recent)) &&
                i + 1 < walk->count && arrive(walk, node + 1, &frame, node);
            if (goes_on)
                frame = walk->piece->flow->frames.items[node[1].frame];
        }
    }
}

static void start_function(struct walk *walk, size_t row) {
    struct node *node = &walk->nodes[row];
    uint8_t link = node->link ? node->link : REG_RA;
    if (!node->link && node->address == place_address(walk->as->entry->place))
        link = 0;
    struct frame frame = frame_on_entry(link);
    node->is_called = true;
    node->owner = (uint32_t)row;
    node->frame = keep_frame(walk, &frame, 0);
    follow(walk, row);
}

/* An entry that the source does not define is the first instruction. */
static void warn_if_main(struct assembly *as, const struct as_symbol *unreached) {
    if (unreached && !unreached->is_used && !as->entry->where &&
        name_equals(unreached->name, name_of("main")))
        as_report(as, SEVERITY_WARNING, unreached->where,
                  "this never runs, as the program starts at its first instruction; to start here, "
                  "add '.globl main'");
}

/* Code that no branch leads to is a case of a jump table, a function that is reached through a
 * pointer, or dead. */
static void adopt_unreached(struct walk *walk) {
    const struct node *dispatch = NULL;
    for (size_t i = 0; i < walk->count; i++) {
        struct node *node = &walk->nodes[i];
        if (!node->frame && !dispatch && (node->label || i == 0)) {
            warn_if_main(walk->as, node->label);
            start_function(walk, i);
        } else if (!node->frame) {
            const struct node *model = dispatch ? dispatch : node - 1;
            node->frame = model->frame;
            node->owner = model->owner;
            node->holders = model->holders;
            if (dispatch)
                follow(walk, i);
        }
        if (node->is_called || node->jumps_anywhere)
            dispatch = node->jumps_anywhere ? node : NULL;
    }
}

size_t flow_range_end(const struct piece *piece, size_t first) {
    size_t end = first + 1;
    while (end < piece->rows.count && !piece->flow->nodes[end].starts_range)
        end++;
    return end;
}

/* A function's code may lie in several places, and each is named for its own label. */
static void mark_ranges(struct walk *walk) {
    uint32_t owner = 0;
    for (size_t i = 0; i < walk->count; i++) {
        struct node *node = &walk->nodes[i];
        node->starts_range = i == 0 || (node->label && (node->is_called || node->owner != owner));
        owner = node->starts_range ? node->owner : owner;
    }
    for (size_t i = 0, end; i < walk->count; i = end) {
        struct as_symbol *label = walk->nodes[i].label;
        end = flow_range_end(walk->piece, i);
        if (label) {
            label->is_function = true;
            label->size = walk->nodes[end].address - walk->nodes[i].address;
        }
    }
}

static void analyse_piece(struct walk *walk, const struct piece *piece) {
    walk->piece = piece;
    walk->nodes = piece->flow->nodes;
    walk->count = piece->rows.count;
    for (size_t i = 0; i < walk->count; i++) {
        if (walk->nodes[i].is_called)
            start_function(walk, i);
    }
    adopt_unreached(walk);
    mark_ranges(walk);
}

void flow_analyse(struct assembly *as) {
    struct walk walk = {.as = as};
    for (size_t i = 0; i < as->units.count; i++) {
        const struct unit *unit = as->units.items[i];
        for (size_t j = 0; j < unit->pieces.count; j++) {
            if (unit->pieces.items[j]->rows.count)
                create_nodes(as, unit->pieces.items[j]);
        }
        for (size_t j = 0; j < unit->named.count; j++)
            note_label(unit->named.items[j]);
        if (unit == as->entry->place.piece->unit)
            note_entry(as);
        for (size_t j = 0; j < unit->pieces.count; j++) {
            if (unit->pieces.items[j]->flow)
                analyse_piece(&walk, unit->pieces.items[j]);
        }
    }
}
