/* The arguments of monitor commands. */
#include <errno.h>
#include <stdlib.h>

#include "core/isa/names.h"
#include "core/support/phrase.h"
#include "gdbstub/monitor/monitor.h"

const char *take_word(char **line) {
    static const char blanks[] = " \t\r\n";
    char *word = *line + strspn(*line, blanks);
    *line = word + strcspn(word, blanks);
    if (**line)
        *(*line)++ = 0;
    return word;
}

bool parse_integer(const char *word, uint64_t *count) {
    if (*word < '0' || *word > '9')
        return false;
    char *end;
    errno = 0;
    *count = strtoull(word, &end, word[1] == 'x' || word[1] == 'X' ? 16 : 10);
    return !*end && !errno;
}

bool parse_switch(char *line, bool *on) {
    const char *word = take_word(&line);
    *on = strcmp(word, "on") == 0;
    return (*on || strcmp(word, "off") == 0) && !*take_word(&line);
}

static bool find_register(const struct machine *machine, const char *name, uint64_t *value) {
    name = strcmp(name, "fp") == 0 ? isa_x_names[REG_S0] : name;
    uint32_t number = strcmp(name, "pc") == 0 ? MACHINE_REG_PC : UINT32_MAX;
    for (uint32_t i = 0; i < REG_COUNT; i++)
        if (strcmp(name, isa_x_names[i]) == 0 || strcmp(name, phrase("x%u", i).text) == 0)
            number = MACHINE_REG_X0 + i;
    for (size_t i = 0; i < csr_row_count; i++)
        if (strcmp(name, csr_rows[i].name) == 0)
            number = MACHINE_REG_CSR0 + csr_rows[i].number;
    if (!machine_register_size(machine, number))
        return false;
    *value = machine_read_register(machine, number);
    return true;
}

static bool find_base(const struct machine *machine, const char *name, uint64_t *address,
                      uint32_t *size) {
    if (*name == '$')
        return find_register(machine, name + 1, address);
    const struct program *program = machine_program(machine);
    const struct symbol *symbol =
        program ? program_find_symbol(program, name + (*name == '&')) : NULL;
    if (!symbol)
        return parse_integer(name, address);
    *address = symbol->address;
    *size = symbol->size;
    return true;
}

bool parse_place(struct gdb_stub *stub, const char *word, struct place *place) {
    const char *sign = word + strcspn(word, "+-");
    uint64_t base = 0, offset = 0;
    uint32_t size = 0;
    if (!find_base(stub->machine, phrase("%.*s", (int)(sign - word), word).text, &base, &size) ||
        (*sign && !parse_integer(sign + 1, &offset)) || base > UINT32_MAX || offset > UINT32_MAX) {
        relay_say(stub,
                  "\"%.64s\" is not a 32-bit number, a symbol or a $register. GDB can work out an "
                  "address, as in: eval \"monitor last-write %%#x\", &local",
                  word);
        return false;
    }
    place->address = (uint32_t)(*sign == '-' ? base - offset : base + offset);
    place->size = *sign ? 0 : size;
    return true;
}
