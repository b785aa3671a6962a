#include <stdio.h>

#include "core/check/checker.h"
#include "core/isa/names.h"

const struct symbol *place_symbol(const struct checker *checker, uint32_t address) {
    return checker->program ? program_symbol_at(checker->program, address) : NULL;
}

struct place place_name(const struct checker *checker, uint32_t address) {
    const struct symbol *symbol = place_symbol(checker, address);
    struct place place;
    if (!symbol)
        snprintf(place.text, sizeof place.text, "0x%08x", address);
    else if (symbol->address == address)
        snprintf(place.text, sizeof place.text, "%.60s", symbol->name);
    else
        snprintf(place.text, sizeof place.text, "%.60s+%u", symbol->name,
                 address - symbol->address);
    return place;
}

struct place place_of_code(const struct checker *checker, uint32_t address) {
    struct place place = place_name(checker, address);
    struct source_line line;
    if (checker->program && program_line_at(checker->program, address, &line)) {
        const char *slash = strrchr(line.file, '/');
        size_t length = strlen(place.text);
        snprintf(place.text + length, sizeof place.text - length, " (%.60s:%u)",
                 slash ? slash + 1 : line.file, line.line);
    }
    return place;
}

const char *register_name(unsigned number) {
    return number < FIRST_FLOAT ? isa_x_names[number] : isa_f_names[number - FIRST_FLOAT];
}

bool is_hand_written(const struct checker *checker, uint32_t address) {
    const struct symbol *symbol = place_symbol(checker, address);
    if (checker->program && checker->program->from_assembly)
        return !symbol || symbol->hand_written;
    return symbol && !symbol->is_function;
}
