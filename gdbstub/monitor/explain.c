/* Monitor commands in which the machine explains itself. */
#include "core/explain/explain.h"
#include "gdbstub/monitor/monitor.h"

enum answer monitor_explain(struct gdb_stub *stub, char *line) {
    const char *first = take_word(&line), *second = take_word(&line);
    if (strcmp(first, "word") == 0 && *second) {
        uint64_t word;
        if (!parse_integer(second, &word) || word > UINT32_MAX || *take_word(&line))
            return ANSWER_MALFORMED;
        explain_word(stub->machine, (uint32_t)word, &stub->relay.output);
        return ANSWER_OK;
    }
    if (*second)
        return ANSWER_MALFORMED;
    struct place place;
    if (!parse_place(stub, *first ? first : "$pc", &place))
        return ANSWER_REFUSED;
    explain_address(stub->machine, place.address, &stub->relay.output);
    return ANSWER_OK;
}

enum answer monitor_trail(struct gdb_stub *stub, char *line) {
    const char *word = take_word(&line);
    uint64_t count = TRAIL_DEFAULT_STEPS;
    if ((*word && !parse_integer(word, &count)) || *take_word(&line))
        return ANSWER_MALFORMED;
    if (count == 0 || count > TRAIL_MAX_STEPS) {
        relay_say(stub, "A trail has 1 to %d instructions.", TRAIL_MAX_STEPS);
        return ANSWER_REFUSED;
    }
    explain_trail(stub->machine, count, &stub->relay.output);
    return ANSWER_OK;
}

enum answer monitor_explain_trap(struct gdb_stub *stub, UNUSED char *line) {
    explain_trap(stub->machine, &stub->relay.output);
    return ANSWER_OK;
}
