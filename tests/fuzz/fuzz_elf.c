/* Any bytes are either refused with a message, or give a program that is safe to look into. Input
 * that starts with '#' is a source up to its first NUL, and then changes to make in the ELF file
 * that it assembles to: two bytes of position and one of value each. */
#include <stdlib.h>
#include <string.h>

#include "core/program/assembler.h"
#include "core/program/listing.h"

enum { SIZE_LIMIT = 16 << 10 };

static void look_into(const struct program *program) {
    struct source_line line;
    struct buffer text = {0};
    for (size_t i = 0; i < program->segment_count; i++) {
        const struct segment *segment = &program->segments[i];
        if (segment->file_size > segment->memory_size)
            abort();
        buffer_append(&text, segment->bytes, segment->file_size);
    }
    for (size_t i = 0; i < MIN(program->symbol_count, 20); i++) {
        if (!program_find_symbol(program, program->symbols[i].name))
            abort();
        if (program_line_at(program, program->symbols[i].address, &line))
            buffer_append_text(&text, line.file);
    }
    listing_write(program, &text);
    listing_write_source(program, &text);
    buffer_free(&text);
}

static void make_file(const uint8_t *data, size_t size, struct buffer *file) {
    if (size == 0 || data[0] != '#') {
        buffer_append(file, data, size);
        return;
    }
    struct assembler_source source = {"seed.s", data, strnlen((const char *)data, size)};
    struct assembler_options options = assembler_default_options();
    struct buffer messages = {0};
    options.size_limit = SIZE_LIMIT;
    options.text_address = 0x1100; /* these leave little padding for the changes to miss in */
    options.data_address = 0x2200;
    assemble(&source, 1, &options, file, &messages);
    buffer_free(&messages);
    for (size_t i = source.size + 1; i + 3 <= size && file->length; i += 3)
        file->data[(size_t)(data[i] | data[i + 1] << 8) % file->length] = data[i + 2];
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct buffer file = {0};
    struct error error = {""};
    make_file(data, size, &file);
    struct program *program = program_from_elf(file.data, file.length, &error);
    buffer_free(&file);
    if (program)
        look_into(program);
    else if (!error.message[0])
        abort();
    program_destroy(program);
    return 0;
}
