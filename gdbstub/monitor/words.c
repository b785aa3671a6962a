/* The arguments of monitor commands. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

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

static bool parse_symbol(const struct program *program, const char *word, uint64_t *address,
                         uint32_t *size) {
    char name[256];
    size_t length = strcspn(word, "+");
    snprintf(name, sizeof name, "%.*s", (int)length, word);
    const struct symbol *symbol = program ? program_find_symbol(program, name) : NULL;
    uint64_t offset = 0;
    if (!symbol || (word[length] && !parse_integer(word + length + 1, &offset)))
        return false;
    *address = symbol->address + MIN(offset, HART_MEMORY_SIZE);
    *size = word[length] ? 0 : symbol->size;
    return true;
}

bool parse_place(struct gdb_stub *stub, const char *word, struct place *place) {
    uint64_t address = 0;
    *place = (struct place){0};
    bool known =
        parse_integer(word, &address) ||
        parse_symbol(machine_program(stub->machine), word + (*word == '&'), &address, &place->size);
    if (!known || address >= HART_MEMORY_SIZE) {
        relay_say(stub,
                  "\"%.64s\" is neither a 32-bit address nor a symbol. GDB can work one out, as "
                  "in: eval \"monitor last-write %%#x\", &local",
                  word);
        return false;
    }
    place->address = (uint32_t)address;
    return true;
}
