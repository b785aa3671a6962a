/* Directives that leave room: alignment, .space, .fill and .org. */
#include "core/program/assembler/directives.h"
#include "core/program/assembler/emit.h"
#include "core/program/assembler/encode.h"

enum { MAX_ALIGNMENT_POWER = 30, NO_FILL = INT16_MIN };

/* Leaves `fill` alone if none is given. */
static bool parse_fill(struct assembly *as, int16_t *fill) {
    int64_t byte = NO_FILL;
    if (!parse_optional(as, "a byte", INT8_MIN, UINT8_MAX, &byte))
        return false;
    if (byte != NO_FILL)
        *fill = (uint8_t)byte;
    return true;
}

static bool align(struct assembly *as, int in_bytes) {
    const char *where = as->token->where;
    int64_t amount = 0, bound = 0;
    int16_t fill = as->section.current->content == CONTENT_CODE ? FILL_WITH_NOPS : 0;
    if (!parse_in_range(as, in_bytes ? "an alignment" : "an alignment, which is a power of two", 0,
                        in_bytes ? 1 << MAX_ALIGNMENT_POWER : MAX_ALIGNMENT_POWER, &amount) ||
        !parse_fill(as, &fill) || !parse_optional(as, "a size", 0, UINT32_MAX, &bound))
        return false;
    if (in_bytes && (amount & (amount - 1)))
        return ERROR(as, where, "an alignment must be a power of two");
    emit_alignment(as, in_bytes ? (uint32_t)MAX(amount, 1) : 1U << amount, fill,
                   bound ? (uint32_t)bound : UINT32_MAX);
    return true;
}

static bool parse_extent(struct assembly *as, struct stretch *stretch) {
    stretch->draft.where = as->token->where;
    return parse_expression(as, &stretch->draft.value) && parse_fill(as, &stretch->fill);
}

static bool leave_space(struct assembly *as, int argument) {
    (void)argument;
    struct stretch stretch = {.kind = STRETCH_SPACE};
    if (!parse_extent(as, &stretch))
        return false;
    int64_t size = stretch.draft.value.addend;
    uint8_t byte = (uint8_t)stretch.fill;
    if (stretch.draft.value.symbol) {
        emit_row(as, true);
        emit_stretch(as, stretch);
    } else if (as_check_range(as, stretch.draft.where, "a size", size, 0, UINT32_MAX)) {
        data_begin(as, DATA_BYTE, (uint64_t)size);
        emit_copies(as, &byte, 1, (uint64_t)size);
    }
    return true;
}

static bool fill(struct assembly *as, int argument) {
    (void)argument;
    int64_t count = 0, width = 1, number = 0;
    if (!parse_in_range(as, "a count", 0, UINT32_MAX, &count) ||
        !parse_optional(as, "a size", 0, 8, &width) ||
        !parse_optional(as, "a fill value", INT32_MIN, UINT32_MAX, &number))
        return false;
    if (width && !encode_check_data(as, as->token[-1].where, number, (unsigned)width))
        return false;
    uint8_t bytes[8];
    store_number(bytes, (uint32_t)number, sizeof bytes);
    data_begin(as, width == 4 ? DATA_WORD : DATA_BYTE, (uint64_t)(count * width));
    emit_copies(as, bytes, (size_t)width, (uint64_t)count);
    return true;
}

bool padding_move_to(struct assembly *as, int argument) {
    (void)argument;
    struct stretch stretch = {.kind = STRETCH_ORG};
    if (!parse_extent(as, &stretch))
        return false;
    emit_stretch(as, stretch);
    return true;
}

const struct directive padding_directives[] = {
    {".align .p2align", align, .argument = false},
    {".balign", align, .argument = true},
    {".space .skip .zero", .run = leave_space},
    {".fill", .run = fill},
    {".org", .run = padding_move_to},
    {0},
};
