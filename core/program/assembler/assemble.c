/* One run, from the sources to the ELF file. */
#include "core/program/assembler/directives.h"
#include "core/program/assembler/emit.h"
#include "core/program/assembler/instruction.h"
#include "core/program/assembler/link.h"

/* Nothing that one file sets carries over to the next. */
static void read_unit(struct assembly *as, struct unit *unit) {
    as->unit = unit;
    as->statement = NULL;
    as->list = NULL;
    as->mode = (struct mode){as->options->extensions,
                             as->options->compress && (as->options->extensions & EXT_C)};
    as->saved_modes.count = as->saved_sections.count = 0;
    as->leaving_file = as->loc_is_minor = false;
    memset(as->plain_sections, 0, sizeof as->plain_sections);
    as->section.current = as->section.previous = section_piece(as, ".text");
    if (unit->text)
        statements_run(as, text_reader(unit->text));
    cfi_end_unit(as);
}

static void run_stages(struct assembly *as, const struct assembler_source *sources, size_t count,
                       struct buffer *elf) {
    if (count == 0)
        as_give_up(as, NULL, "there is no source to assemble");
    registers_install(as);
    forms_install(as);
    directives_install(as);
    for (size_t i = 0; i < count; i++)
        unit_add(as, sources[i].path, sources[i].path, sources[i].bytes, sources[i].size);
    for (size_t i = 0; i < as->units.count; i++)
        read_unit(as, as->units.items[i]);
    as->statement = NULL;
    link_symbols(as);
    layout_program(as);
    resolve_loaded(as);
    if (as->error_count == 0)
        dwarf_describe(as);
    resolve_unloaded(as);
    if (as->error_count == 0)
        elf_write(as, elf);
}

static void run_guarded(struct assembly *as, const struct assembler_source *sources, size_t count,
                        struct buffer *elf) {
    if (setjmp(as->give_up) == 0)
        run_stages(as, sources, count, elf);
}

bool assemble(const struct assembler_source *sources, size_t count,
              const struct assembler_options *options, struct buffer *elf,
              struct buffer *messages) {
    struct assembly as = {.options = options, .is_venus = options->venus, .epoch = 1};
    run_guarded(&as, sources, count, elf);
    diagnostics_render(&as, messages);
    buffer_free(&as.included);
    pool_release(&as.pool);
    return as.error_count == 0;
}
