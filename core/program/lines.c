/* Source lines, from DWARF. Most runs never ask for one, so libdw starts only on demand. */
#include "core/program/storage.h"

static Dwarf *open_dwarf(struct program_storage *storage) {
    if (!storage->tried_dwarf && storage->elf)
        storage->dwarf = dwarf_begin_elf(storage->elf, DWARF_C_READ, NULL);
    storage->tried_dwarf = true;
    return storage->dwarf;
}

static bool line_in_unit(Dwarf_Die *unit, uint32_t address, struct source_line *line) {
    Dwarf_Line *row = dwarf_haspc(unit, address) > 0 ? dwarf_getsrc_die(unit, address) : NULL;
    const char *file = row ? dwarf_linesrc(row, NULL, NULL) : NULL;
    int number;
    if (!file || dwarf_lineno(row, &number) != 0 || number <= 0)
        return false;
    *line = (struct source_line){file, (unsigned)number};
    return true;
}

bool program_line_at(const struct program *program, uint32_t address, struct source_line *line) {
    Dwarf *dwarf = open_dwarf(program->storage);
    Dwarf_Off next;
    size_t header_size;
    /* Every unit is asked, since clang writes no .debug_aranges. */
    for (Dwarf_Off offset = 0;
         dwarf && dwarf_nextcu(dwarf, offset, &next, &header_size, NULL, NULL, NULL) == 0;
         offset = next) {
        Dwarf_Die unit;
        if (dwarf_offdie(dwarf, offset + header_size, &unit) && line_in_unit(&unit, address, line))
            return true;
    }
    return false;
}
