/* Giving everything an address. Branches start short and grow until all of them reach. */
#include <inttypes.h>
#include <stdlib.h>

#include "core/program/assembler/diagnostics.h"
#include "core/program/assembler/emit.h"
#include "core/program/assembler/link.h"
#include "core/program/assembler/symbols.h"

/* One branch that grows can push another out of range, and so on down a chain. After some passes
 * all that might grow do so at once, which keeps the time linear. */
enum { EXACT_PASSES = 24, MAX_PASSES = 48 };

static const uint64_t end_of_memory = (uint64_t)UINT32_MAX + 1;

static int compare_pieces(const void *left, const void *right) {
    const struct piece *a = *(struct piece *const *)left, *b = *(struct piece *const *)right;
    if (a->subsection != b->subsection)
        return a->subsection < b->subsection ? -1 : 1;
    return a->order < b->order ? -1 : 1;
}

static int compare_outputs(const void *left, const void *right) {
    const struct output *a = *(struct output *const *)left, *b = *(struct output *const *)right;
    if (a->content != b->content)
        return a->content < b->content ? -1 : 1;
    if (name_is(a->name, ".data") != name_is(b->name, ".data"))
        return name_is(a->name, ".data") ? -1 : 1;
    return a->index < b->index ? -1 : 1;
}

static void order_sections(struct assembly *as) {
    for (size_t i = 0; i < as->outputs.count; i++) {
        struct output *output = as->outputs.items[i];
        qsort(output->pieces.items, output->pieces.count, sizeof(struct piece *), compare_pieces);
        output->content = CONTENT_UNLOADED;
        for (size_t j = 0; j < output->pieces.count; j++) {
            output->content = MIN(output->content, output->pieces.items[j]->content);
            output->alignment = MAX(output->alignment, output->pieces.items[j]->alignment);
        }
    }
    qsort(as->outputs.items, as->outputs.count, sizeof(struct output *), compare_outputs);
}

uint32_t branch_size(const struct draft *branch, int64_t distance) {
    bool is_jump = branch->insn.op == OP_JAL, may_be_short = branch->compressed != COMPRESSED_COUNT;
    int64_t short_reach = is_jump ? 2048 : 256;
    if (may_be_short && distance >= -short_reach && distance < short_reach)
        return 2;
    if (is_jump || (distance >= -4096 && distance < 4096))
        return 4;
    return may_be_short ? 6 : 8;
}

/* With `at_worst`, as if every branch and alignment were as large as it can be. */
static void place_piece(struct piece *piece, bool at_worst) {
    uint64_t shift = 0;
    for (size_t i = 0; i < piece->stretches.count; i++) {
        struct stretch *stretch = &piece->stretches.items[i];
        uint64_t offset = stretch->offset + shift, size = stretch->size;
        if (stretch->kind == STRETCH_ALIGN) {
            uint64_t alignment = (uint64_t)stretch->draft.value.addend;
            size = padding_to(piece->address + offset, alignment);
            stretch->size = size <= stretch->bound ? (uint32_t)size : 0;
            size = at_worst ? alignment : stretch->size;
        } else if (stretch->kind == STRETCH_ORG) {
            size = stretch->size =
                stretch->bound > offset ? (uint32_t)(stretch->bound - offset) : 0;
        } else if (stretch->kind == STRETCH_BRANCH && at_worst) {
            size = branch_size(&stretch->draft, INT64_MAX);
        }
        shift += size;
        stretch->shift = shift;
    }
}

/* An address that the source or an option gives is kept exactly, if the contents allow. */
static uint64_t place_section(struct output *output, uint64_t next, bool at_worst) {
    if (!output->has_fixed_address)
        output->address = next + padding_to(next, output->alignment);
    next = output->address;
    for (size_t i = 0; i < output->pieces.count; i++) {
        struct piece *piece = output->pieces.items[i];
        piece->address = next + (i ? padding_to(next, piece->alignment) : 0);
        place_piece(piece, at_worst);
        next = piece_end(piece);
    }
    output->size = next - output->address;
    return next;
}

static void place_all(struct assembly *as, bool at_worst) {
    /* The machine knows that the code has been run off the end of by the zero word after it. */
    enum { EXIT_GAP = 8 };
    uint64_t next_code = as->options->text_address, next_data = as->options->data_address;
    uint64_t code_end = 0, data_end = next_data;
    for (size_t i = 0; i < as->outputs.count; i++) {
        struct output *output = as->outputs.items[i];
        uint64_t unloaded = 0, *next = output->content == CONTENT_CODE ? &next_code : &next_data;
        if (!output_is_loaded(output) || output->has_fixed_address)
            next = &unloaded;
        *next = place_section(output, *next, at_worst);
        uint64_t *end = output->content == CONTENT_CODE ? &code_end : &data_end;
        if (output_is_loaded(output) && output->size)
            *end = MAX(*end, *next);
    }
    as->exit->right.addend = (uint32_t)(code_end + padding_to(code_end, 4) + EXIT_GAP);
    as->end->right.addend = (uint32_t)data_end;
    as->epoch++;
}

/* Like GNU as, it takes the long form for a target outside the piece. */
static uint32_t needed_by_branch(struct assembly *as, const struct piece *piece, size_t index) {
    const struct stretch *stretch = &piece->stretches.items[index];
    const struct as_symbol *label = value_label(stretch->draft.value);
    int64_t target, distance = INT64_MAX;
    if (label && label->place.piece == piece && !label->is_weak &&
        value_resolve(as, stretch->draft.value, NULL, &target))
        distance = (int64_t)((uint64_t)target -
                             (uint32_t)piece_address(piece, stretch->offset, (uint32_t)index));
    return branch_size(&stretch->draft, distance);
}

/* Whether it changed. A value that makes no sense is reported when the bytes are written. */
static bool resize_stretch(struct assembly *as, struct piece *piece, size_t index) {
    struct stretch *stretch = &piece->stretches.items[index];
    uint32_t size = stretch->size, bound = stretch->bound;
    int64_t number = 0;
    if (stretch->kind == STRETCH_BRANCH) {
        uint32_t needed = needed_by_branch(as, piece, index);
        stretch->size = MAX(size, needed);
        return needed > size;
    }
    if (stretch->kind == STRETCH_ALIGN || !value_resolve(as, stretch->draft.value, NULL, &number))
        return false;
    if (stretch->kind == STRETCH_ORG) {
        uint64_t offset =
            (uint64_t)number - (value_label(stretch->draft.value) ? piece->address : 0);
        stretch->bound = offset <= UINT32_MAX ? (uint32_t)offset : 0;
    } else if (stretch->kind == STRETCH_SPACE) {
        stretch->size = (uint64_t)number <= UINT32_MAX ? (uint32_t)number : 0;
    } else {
        stretch->size = MAX(size, leb_size(number, stretch->kind == STRETCH_SLEB));
    }
    return stretch->size != size || stretch->bound != bound;
}

/* Returns a stretch that changed, or NULL. */
static const struct stretch *resize_all(struct assembly *as) {
    const struct stretch *changed = NULL;
    for (size_t i = 0; i < as->units.count; i++) {
        const struct unit *unit = as->units.items[i];
        for (size_t j = 0; j < unit->pieces.count; j++) {
            struct piece *piece = unit->pieces.items[j];
            for (size_t k = 0; k < piece->stretches.count; k++)
                changed = resize_stretch(as, piece, k) ? &piece->stretches.items[k] : changed;
        }
    }
    return changed;
}

static void check_section(struct assembly *as, size_t index) {
    const struct output *output = as->outputs.items[index];
    const char *where = output->has_fixed_address ? output->where : NULL;
    if (output->content != CONTENT_ZEROS) {
        emit_check_limit(as, NULL, output->size);
        as->output_size += output->size;
    }
    if (!output_is_loaded(output) || output->size == 0)
        return;
    if (output->address + output->size > end_of_memory)
        as_give_up(as, where, "%.*s (%" PRIu64 " bytes at 0x%" PRIx64 ") passes the end of memory",
                   SHOW(output->name), output->size, output->address);
    for (size_t i = 0; i < index; i++) {
        const struct output *other = as->outputs.items[i];
        if (other->size && other->address < output->address + output->size &&
            output->address < other->address + other->size)
            as_give_up(as, where,
                       "%.*s at 0x%08" PRIx64 " overlaps %.*s at 0x%08" PRIx64
                       "; move one, with --text-address or --data-address",
                       SHOW(output->name), output->address, SHOW(other->name), other->address);
    }
}

static void check_entry(struct assembly *as) {
    const struct output *output = as->entry->place.piece->output;
    if (output->content >= CONTENT_ZEROS ||
        place_address(as->entry->place) - output->address >= output->size)
        as_report(as, SEVERITY_ERROR, as->entry->where,
                  "the program starts at this label, but no instructions follow it");
}

void layout_program(struct assembly *as) {
    order_sections(as);
    for (unsigned pass = 0;; pass++) {
        place_all(as, pass == EXACT_PASSES);
        const struct stretch *changed = resize_all(as);
        if (!changed && pass != EXACT_PASSES)
            break;
        if (changed && pass >= MAX_PASSES)
            as_give_up(as, changed->draft.where, "the size of this depends on itself");
    }
    as->output_size = 0;
    for (size_t i = 0; i < as->outputs.count; i++)
        check_section(as, i);
    if (as->error_count == 0)
        check_entry(as);
}

struct output *layout_unloaded_section(struct assembly *as, const char *name) {
    struct output *output = table_get(&as->outputs_by_name, name_of(name));
    if (output && name_starts(output->name, ".debug_"))
        return output;
    output = NEW(as, struct output);
    *output = (struct output){.name = name_of(name), .content = CONTENT_UNLOADED, .alignment = 1};
    *table_slot(as, &as->outputs_by_name, output->name) = output;
    PUSH(as, &as->outputs, output);
    return output;
}
