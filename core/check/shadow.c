/* Every store is noted, wherever it goes. Only on the stack and the heap does the lack of one mean
 * anything: all other memory is the program's data, or zero by the machine's promise. */
#include "core/check/checker.h"

static uint32_t address_of(const struct checker *checker, const char *name) {
    const struct symbol *symbol =
        checker->program ? program_find_symbol(checker->program, name) : NULL;
    return symbol ? symbol->address : 0;
}

/* What is in use already may have been written unseen, so it is left out. */
void shadow_begin(const struct checker *checker) {
    struct check_state *state = edit_state(checker);
    state->heap_floor = machine_platform(checker->machine)->state.heap_end;
    uint32_t start = address_of(checker, "__heap_start"), end = address_of(checker, "__heap_end");
    const struct symbol *end_in_use = start ? program_find_symbol(checker->program, "brk") : NULL;
    if (end_in_use && !end_in_use->in_code && end_in_use->size == sizeof(uint32_t))
        state->own_break = end_in_use->address;
    state->own_heap = start;
    state->own_heap_end = checker->hart->steps == 0 && start && start < end ? end : start;
}

static const struct stored_origin *stored_at(const struct checker *checker, uint32_t address) {
    return &checker->side->stored[address / 4 % STORED_ORIGINS];
}

/* Leaves a byte alone if it is right already, so that untouched memory costs nothing. */
void shadow_mark(const struct checker *checker, uint32_t address, uint32_t length, bool written) {
    while (length > 0) {
        uint32_t count = MIN(length, 8 - address % 8);
        unsigned bits = ((1U << count) - 1) << address % 8;
        const uint8_t *byte = &checker->side->written[address / 8];
        uint8_t marked = (uint8_t)(written ? *byte | bits : *byte & ~bits);
        if (marked != *byte)
            *(uint8_t *)checker_edit(checker, byte, 1) = marked;
        address += count;
        length -= count;
    }
}

static bool heap_holds(const struct checker *checker, uint32_t address) {
    const struct check_state *state = checker->state;
    const struct platform_state *heap = &machine_platform(checker->machine)->state;
    /* A download moves the heap. */
    return (address >= MAX(state->heap_floor, heap->heap_start) && address < heap->heap_end) ||
           (address >= state->own_heap && address < state->own_heap_end);
}

bool shadow_is_unwritten(const struct checker *checker, uint32_t address) {
    if (checker->side->written[address / 8] >> address % 8 & 1)
        return false;
    if (!stack_holds(checker->state, address) && !heap_holds(checker, address))
        return false;
    /* A stack may lie in, or run into, what the program file fills. */
    const struct section *section =
        checker->program ? program_section_at(checker->program, address) : NULL;
    return !section || !section->bytes;
}

/* picolibc's fwrite goes through a struct byte by byte, and looks at each for a newline. Padding
 * shares its aligned 8 bytes with a field. */
static bool is_writing_out_padding(const struct checker *checker, uint32_t address, uint32_t pc) {
    const struct symbol *function = place_symbol(checker, pc);
    return checker->side->written[address / 8] && function && strcmp(function->name, "fwrite") == 0;
}

/* Compiled code reads whole words and structs to get at a part: a field beside padding, or the end
 * of a string. There a read counts only if all of it is unwritten. */
bool shadow_reads_unwritten(const struct checker *checker, struct access access, uint32_t pc,
                            uint32_t *first) {
    uint32_t count = 0;
    for (uint32_t i = access.size; i-- > 0;) {
        if (shadow_is_unwritten(checker, access.address + i)) {
            *first = access.address + i;
            count++;
        }
    }
    if (count == 0 || is_hand_written(checker, pc))
        return count > 0;
    return count == access.size && !is_writing_out_padding(checker, access.address, pc);
}

struct origin shadow_origin(const struct checker *checker, uint32_t address, uint32_t pc) {
    const struct stored_origin *stored = stored_at(checker, address);
    if (stored->word == address / 4 + 1)
        return stored->origin;
    return (struct origin){stack_holds(checker->state, address) ? FROM_STACK : FROM_HEAP, pc,
                           address};
}

void shadow_store_origin(const struct checker *checker, uint32_t address, struct origin origin) {
    const struct stored_origin *stored = stored_at(checker, address);
    *(struct stored_origin *)checker_edit(checker, stored, sizeof *stored) =
        (struct stored_origin){address / 4 + 1, origin};
}

void shadow_release(const struct checker *checker, uint32_t address, uint32_t length) {
    shadow_mark(checker, address, length, false);
    for (uint32_t i = 0; i < MIN(length / 4, STORED_ORIGINS); i++) {
        const struct stored_origin *stored = stored_at(checker, address + 4 * i);
        if (stored->word && (stored->word - 1) * 4 - address < length)
            *(struct stored_origin *)checker_edit(checker, stored, sizeof *stored) =
                (struct stored_origin){0};
    }
}
