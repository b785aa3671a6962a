#include "net/cli/report.h"

#include <inttypes.h>
#include <jansson.h>
#include <string.h>

#include "core/isa/disassemble.h"
#include "core/isa/names.h"
#include "net/cli/dump.h"
#include "net/whole_file.h"

/* Every function here returns NULL if memory ran out, and json_pack passes that on. */

enum { REPORT_VERSION = 1 };

/* Names and messages carry the user's bytes, but JSON has only Unicode: text that is not UTF-8 is
 * taken as Latin-1. */
static json_t *text_value(const char *text) {
    json_t *value = json_string(text);
    if (value)
        return value;
    struct buffer converted = {0};
    for (const uint8_t *byte = (const uint8_t *)text; *byte; byte++) {
        if (*byte >= 0x80)
            buffer_append_byte(&converted, (uint8_t)(0xc0 | *byte >> 6));
        buffer_append_byte(&converted, *byte >= 0x80 ? *byte & 0xbf : *byte);
    }
    value = converted.failed ? NULL : json_string(buffer_text(&converted));
    buffer_free(&converted);
    return value;
}

static json_t *with_member(json_t *object, const char *name, json_t *value) {
    if (json_object_set_new(object, name, value) == 0)
        return object;
    json_decref(object);
    return NULL;
}

static json_t *with_element(json_t *array, json_t *value) {
    if (json_array_append_new(array, value) == 0)
        return array;
    json_decref(array);
    return NULL;
}

static json_t *integer_registers(const struct hart *hart) {
    json_t *registers = with_member(json_object(), "pc", json_integer(read_pc(hart)));
    unsigned count = hart->extensions & EXT_E ? REG_A6 : REG_COUNT;
    for (unsigned i = 0; i < count; i++)
        registers = with_member(registers, isa_x_names[i], json_integer(read_x(hart, i)));
    return registers;
}

/* As text, since a JSON number holds neither 64 bits nor a NaN. */
static json_t *float_registers(const struct machine *machine) {
    int digits = 2 * (int)machine_register_size(machine, MACHINE_REG_F0);
    if (digits == 0)
        return json_null();
    json_t *registers = json_object();
    for (unsigned i = 0; i < REG_COUNT; i++) {
        uint64_t bits = machine_read_register(machine, MACHINE_REG_F0 + i);
        registers =
            with_member(registers, isa_f_names[i], json_sprintf("0x%0*" PRIx64, digits, bits));
    }
    return registers;
}

static json_t *fault_value(const struct outcome *outcome, const struct machine *machine) {
    if (outcome->signal == 0)
        return json_null();
    const struct program *program = machine_program(machine);
    const struct hart *hart = machine_hart(machine);
    uint32_t pc = read_pc(hart);
    const struct symbol *function = program_symbol_at(program, pc);
    struct source_line line;
    bool has_line = program_line_at(program, pc, &line);
    return json_pack("{s:s, s:o, s:s, s:o, s:o, s:o}",                                //
                     "signal", signal_name(outcome->signal),                          //
                     "pc", json_integer(pc),                                          //
                     "instruction", isa_disassemble(hart_fetch(hart), pc).text,       //
                     "function", function ? text_value(function->name) : json_null(), //
                     "file", has_line ? text_value(line.file) : json_null(),          //
                     "line", has_line ? json_integer(line.line) : json_null());
}

static json_t *dump_value(const struct hart *hart, struct dump dump) {
    struct buffer hex = {0};
    json_t *words = json_array();
    for (uint32_t i = 0; i < dump.size; i++) {
        buffer_printf(&hex, "%02x", read_byte(hart, dump.address + i));
        if (i % 4 == 3)
            words =
                with_element(words, json_integer((int32_t)read_word(hart, dump.address + i - 3)));
    }
    json_t *value = json_pack("{s:o, s:o, s:s, s:o}", "address", json_integer(dump.address), "size",
                              json_integer(dump.size), "hex", hex.failed ? NULL : buffer_text(&hex),
                              "words", words);
    buffer_free(&hex);
    return value;
}

static json_t *dump_values(struct word_list requests, const struct machine *machine) {
    json_t *dumps = json_object();
    for (size_t i = 0; machine && i < requests.count; i++) {
        struct dump dump;
        struct error error;
        bool found = dump_locate(machine_program(machine), requests.items[i], &dump, &error);
        json_t *name = text_value(requests.items[i]);
        dumps = with_member(dumps, json_string_value(name),
                            found ? dump_value(machine_hart(machine), dump) : NULL);
        json_decref(name);
    }
    return dumps;
}

static json_t *report_value(const struct settings *settings, const struct outcome *outcome,
                            const struct machine *machine) {
    static const char *const kinds[] = {
        [OUTCOME_EXITED] = "exited",
        [OUTCOME_FAULT] = "fault",
        [OUTCOME_STEP_LIMIT] = "step-limit",
        [OUTCOME_PARKED] = "parked",
        [OUTCOME_CHECK_FAILED] = "check-failed",
        [OUTCOME_ERROR] = "error",
    };
    const struct hart *hart = machine ? machine_hart(machine) : NULL;
    const char *message = buffer_text(&outcome->message);
    json_t *report = json_pack("{s:i, s:s, s:i}", "version", REPORT_VERSION, "outcome",
                               kinds[outcome->kind], "status", outcome->status);
    report = with_member(report, "message", *message ? text_value(message) : json_null());
    report = with_member(report, "instructions", json_integer(hart ? (json_int_t)hart->steps : 0));
    report = with_member(report, "fault", fault_value(outcome, machine));
    report = with_member(report, "registers", hart ? integer_registers(hart) : json_null());
    report = with_member(report, "float_registers", hart ? float_registers(machine) : json_null());
    return with_member(report, "dumps", dump_values(settings->dumps, machine));
}

static int collect_text(const char *text, size_t length, void *collected) {
    buffer_append(collected, text, length);
    return 0;
}

bool write_report(const struct settings *settings, const struct outcome *outcome,
                  const struct machine *machine, struct error *error) {
    json_t *report = report_value(settings, outcome, machine);
    struct buffer text = {0};
    bool complete = report && json_dump_callback(report, collect_text, &text, JSON_INDENT(2)) == 0;
    buffer_append_byte(&text, '\n');
    bool written = complete && !text.failed
                       ? replace_file(settings->report, text.data, text.length, 0666, error)
                       : FAIL(error, "cannot write %s: out of memory", settings->report);
    buffer_free(&text);
    json_decref(report);
    return written;
}
