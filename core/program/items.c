#include "core/program/items.h"

#include "core/isa/codec.h"

enum { SHORTEST_ZEROS = 8, SHORTEST_STRING = 3, LONGEST_STRING = 200 };

static uint32_t little_endian(const uint8_t *bytes, uint32_t size) {
    uint32_t value = 0;
    for (uint32_t i = 0; i < size; i++)
        value |= (uint32_t)bytes[i] << (8 * i);
    return value;
}

static void find_symbols(const struct program *program, struct item *item) {
    size_t i = item->end_symbol;
    while (i < program->symbol_count && program->symbols[i].address < item->address)
        i++;
    item->first_symbol = i;
    while (i < program->symbol_count && program->symbols[i].address == item->address)
        i++;
    item->end_symbol = i;
}

static uint32_t room_before(uint32_t room, uint32_t address, uint32_t boundary) {
    return boundary > address ? MIN(room, boundary - address) : room;
}

static uint32_t find_room(const struct program *program, const struct item *item, uint32_t room) {
    room = room_before(room, item->address, program->entry);
    size_t next = item->end_symbol;
    while (next < program->symbol_count && program->symbols[next].is_absolute &&
           program->symbols[next].address - item->address < LONGEST_STRING)
        next++;
    if (next < program->symbol_count)
        room = room_before(room, item->address, program->symbols[next].address);
    if (item->section)
        return room_before(room, item->address, item->section->address + item->section->size);
    for (size_t i = 0; i < program->section_count; i++)
        room = room_before(room, item->address, program->sections[i].address);
    return room;
}

static bool is_object(const struct symbol *symbol, uint32_t address) {
    return symbol && !symbol->is_function && address - symbol->address < symbol->size;
}

static bool is_printable(uint8_t byte) {
    return (byte >= ' ' && byte <= '~') || byte == '\n' || byte == '\t';
}

static void classify(struct item *item, uint32_t room, bool is_code) {
    uint32_t zeros = 0, letters = 0;
    while (zeros < room && item->bytes[zeros] == 0)
        zeros++;
    while (!is_code && letters < MIN(room - 1, LONGEST_STRING) &&
           is_printable(item->bytes[letters]))
        letters++;
    if (zeros >= SHORTEST_ZEROS) {
        item->kind = ITEM_ZEROS;
        item->size = zeros == room ? zeros : zeros - (item->address + zeros) % 4;
    } else if (letters >= SHORTEST_STRING && item->bytes[letters] == 0) {
        item->kind = ITEM_STRING;
        item->size = letters + 1;
    } else if (is_code && item->address % 2 == 0 && isa_length(item->bytes[0]) <= room) {
        item->kind = ITEM_INSTRUCTION;
        item->size = isa_length(item->bytes[0]);
        item->insn = isa_decode(little_endian(item->bytes, item->size));
    } else {
        item->kind = ITEM_NUMBER;
        item->size = item->address % 4 == 0 && room >= 4 ? 4 : 1;
    }
}

bool item_advance(const struct program *program, const struct segment *segment, struct item *item) {
    item->offset += item->size;
    if (item->offset >= segment->file_size)
        return false;
    item->address = segment->run_address + item->offset;
    item->bytes = segment->bytes + item->offset;
    item->section = program_section_at(program, item->address);
    item->among_code = item->section ? item->section->executable
                                     : segment->executable && program->section_count == 0;
    find_symbols(program, item);
    classify(item, find_room(program, item, segment->file_size - item->offset),
             item->among_code &&
                 !is_object(program_symbol_at(program, item->address), item->address));
    return true;
}

bool item_has_target(const struct item *item) {
    return item->kind == ITEM_INSTRUCTION &&
           (item->insn.op == OP_JAL || isa_rows[item->insn.op].role == ROLE_BRANCH);
}

static void write_string(const uint8_t *next, struct buffer *out) {
    buffer_append_text(out, ".string \"");
    for (; *next; next++) {
        if (*next == '\n' || *next == '\t')
            buffer_append_text(out, *next == '\n' ? "\\n" : "\\t");
        else
            buffer_printf(out, "%s%c", *next == '"' || *next == '\\' ? "\\" : "", *next);
    }
    buffer_append_byte(out, '"');
}

void item_write_data(const struct item *item, struct buffer *out) {
    static const char *const directives[] = {[1] = ".byte", [2] = ".half", [4] = ".word"};
    if (item->kind == ITEM_ZEROS)
        buffer_printf(out, ".zero %u", item->size);
    else if (item->kind == ITEM_STRING)
        write_string(item->bytes, out);
    else
        buffer_printf(out, "%s 0x%0*x", directives[item->size], 2 * (int)item->size,
                      little_endian(item->bytes, item->size));
}
