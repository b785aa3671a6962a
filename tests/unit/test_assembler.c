/* The assembler and the program loader through their interfaces, with no files. */
#include <string.h>

#include "core/program/assembler.h"
#include "core/program/program.h"
#include "tests/unit/support/unit.h"

static struct assembler_source source_of(const char *path, const char *text) {
    return (struct assembler_source){path, (const uint8_t *)text, strlen(text)};
}

static struct program *build(const struct assembler_source *sources, size_t count,
                             struct assembler_options options) {
    struct buffer elf = {0}, messages = {0};
    struct error error;
    bool assembled = assemble(sources, count, &options, &elf, &messages);
    assert_string_equal(buffer_text(&messages), "");
    assert_true(assembled);
    struct program *program = program_from_elf(elf.data, elf.length, &error);
    assert_non_null(program);
    buffer_free(&elf);
    return program;
}

TEST(symbols_are_found_by_name_and_address) {
    const struct assembler_source sources[] = {
        source_of("a.s", ".equ NEAR, 0x400005\nmain: call twin\ninner: j inner\ntwin: ret\n"
                         ".data\nfirst: .word 1, 2\nmark:\n.align 4\n"),
        source_of("b.s", ".ident \"a compiler\"\n.globl twin\ntwin: ret\n")};
    struct program *program = build(sources, 2, assembler_default_options());
    assert_true(program->from_assembly);
    assert_int_equal(program_find_symbol(program, "twin")->address, 0x400010);
    assert_false(program_find_symbol(program, "twin")->hand_written);
    assert_true(program_find_symbol(program, "main")->hand_written);
    assert_true(program_find_symbol(program, "NEAR")->is_absolute);
    assert_null(program_find_symbol(program, "absent"));
    assert_string_equal(program_symbol_at(program, 0x400008)->name, "main");
    assert_string_equal(program_label_at(program, 0x400008)->name, "inner");
    assert_null(program_label_at(program, 0x400005));
    assert_string_equal(program_symbol_at(program, 0x10010007)->name, "first");
    assert_string_equal(program_symbol_at(program, 0x1001000c)->name, "mark");
    assert_null(program_symbol_at(program, 0x10010010));
    assert_null(
        program_section_at(program, program_find_symbol(program, PROGRAM_EXIT_SYMBOL)->address));
    program_destroy(program);
}

static bool read_part(void *context, const char *source, const char *path, struct buffer *contents,
                      struct error *error) {
    assert_string_equal(source, "work/main.s");
    if (strcmp(path, "work/part.s") != 0)
        return FAIL(error, "no %s", path);
    buffer_append_text(contents, context);
    return true;
}

TEST(each_instruction_has_its_line) {
    static const struct source_line expected[] = {
        {"/home/work/main.s", 5}, {"/home/work/main.s", 5},  {"/home/work/part.s", 2},
        {"/home/work/main.s", 9}, {"/home/work/main.s", 10}, {"/home/work/main.s", 9},
        {"/home/work/main.s", 10}};
    struct assembler_source source =
        source_of("work/main.s", ".macro two\nnop\nnop\n.endm\ntwo\n"
                                 ".include \"part.s\"\n/*\n*/ .rept 2\n"
                                 "nop\nnop\n.endr\n");
    struct assembler_options options = assembler_default_options();
    options.directory = "/home";
    options.files = (struct assembler_files){"\nnop", read_part};
    struct program *program = build(&source, 1, options);
    struct source_line line;
    for (uint32_t i = 0; i < COUNT(expected); i++) {
        assert_true(program_line_at(program, options.text_address + 4 * i, &line));
        assert_int_equal(line.line, expected[i].line);
        assert_true(strlen(line.file) >= strlen("work/main.s"));
        assert_non_null(strstr(expected[i].file, line.file));
    }
    assert_false(program_line_at(program, options.text_address + 4 * COUNT(expected), &line));
    program_destroy(program);
}

TEST(a_failure_appends_nothing_to_the_output) {
    static const char *const texts[] = {"wrong", ".include \"x.s\"", ".space 101",
                                        ".macro twice\ntwice; twice\n.endm\ntwice"};
    struct assembler_options options = assembler_default_options();
    options.size_limit = 100;
    for (size_t i = 0; i < COUNT(texts); i++) {
        struct assembler_source source = source_of("bad.s", texts[i]);
        struct buffer elf = {0}, messages = {0};
        assert_false(assemble(&source, 1, &options, &elf, &messages));
        assert_int_equal(elf.length, 0);
        assert_non_null(strstr(buffer_text(&messages), "bad.s:"));
        buffer_free(&messages);
    }
}

TEST(a_raw_image_is_copied_and_has_no_symbols) {
    uint8_t bytes[] = {0x13, 0, 0, 0};
    struct error error;
    struct source_line line;
    struct program *program = program_from_raw(bytes, sizeof bytes, 0xfffffffc, &error);
    bytes[0] = 0;
    assert_int_equal(program->entry, 0xfffffffc);
    assert_int_equal(program->segments[0].bytes[0], 0x13);
    assert_null(program_symbol_at(program, program->entry));
    assert_false(program_line_at(program, program->entry, &line));
    program_destroy(program);
    assert_null(program_from_raw(bytes, 0, 0, &error));
    assert_non_null(strstr(error.message, "empty"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(symbols_are_found_by_name_and_address),
        cmocka_unit_test(each_instruction_has_its_line),
        cmocka_unit_test(a_failure_appends_nothing_to_the_output),
        cmocka_unit_test(a_raw_image_is_copied_and_has_no_symbols),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
