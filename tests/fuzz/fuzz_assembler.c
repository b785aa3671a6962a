/* Any text either fails with a message, or gives a program that loads, and whose disassembly gives
 * the same bytes again. A form feed starts a second source, which every .include gets too. */
#include <stdlib.h>
#include <string.h>

#include "core/program/assembler.h"
#include "core/program/listing.h"

enum { SIZE_LIMIT = 64 << 10, LARGEST_ROUND_TRIP = 4 << 10, LONGEST_PATH = 16 };

static void require(bool condition) {
    if (!condition)
        abort();
}

static bool read_second(void *context, const char *source, const char *path,
                        struct buffer *contents, struct error *error) {
    const struct assembler_source *second = context;
    (void)source;
    buffer_append(contents, second->bytes, second->size);
    return strlen(path) < LONGEST_PATH || FAIL(error, "cannot read %s", path);
}

static struct program *build(const struct assembler_source *sources, size_t count,
                             const struct assembler_options *options) {
    struct buffer elf = {0}, messages = {0};
    struct program *program = NULL;
    struct error error;
    if (assemble(sources, count, options, &elf, &messages)) {
        program = program_from_elf(elf.data, elf.length, &error);
        require(program);
    } else {
        require(elf.length == 0 && strstr(buffer_text(&messages), "error: "));
    }
    buffer_free(&elf);
    buffer_free(&messages);
    return program;
}

static int byte_at(const struct program *program, uint32_t address) {
    for (size_t i = 0; i < program->segment_count; i++) {
        const struct segment *segment = &program->segments[i];
        if (address - segment->load_address < segment->file_size)
            return segment->bytes[address - segment->load_address];
    }
    return -1;
}

static void check_round_trip(const struct program *program) {
    size_t size = 0;
    for (size_t i = 0; i < program->segment_count; i++)
        size += program->segments[i].file_size;
    if (size > LARGEST_ROUND_TRIP)
        return;
    struct buffer text = {0};
    listing_write_source(program, &text);
    struct assembler_options options = assembler_default_options();
    struct program *again =
        build(&(struct assembler_source){"again.s", text.data, text.length}, 1, &options);
    require(again && again->entry == program->entry);
    for (size_t i = 0; i < program->segment_count; i++) {
        const struct segment *segment = &program->segments[i];
        for (uint32_t j = 0; j < segment->file_size; j++)
            require(byte_at(again, segment->load_address + j) == segment->bytes[j]);
    }
    program_destroy(again);
    buffer_free(&text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const uint8_t *split = size ? memchr(data, '\f', size) : NULL;
    size_t first_size = split ? (size_t)(split - data) : size;
    struct assembler_source sources[] = {{"one.s", data, first_size},
                                         {"two.s", split, size - first_size}};
    struct assembler_options options = assembler_default_options();
    options.compress = size % 2;
    options.size_limit = SIZE_LIMIT;
    options.files = (struct assembler_files){&sources[1], read_second};
    struct program *program = build(sources, split ? 2 : 1, &options);
    if (program) {
        struct source_line line;
        program_line_at(program, program->entry, &line);
        check_round_trip(program);
    }
    program_destroy(program);
    return 0;
}
