#include "tests/unit/support/rig.h"

#include <errno.h>
#include <stdlib.h>

#include "core/debug/observe.h"
#include "core/program/assembler.h"

static int64_t read_console(struct rig *rig, const struct host_request *request) {
    if (!rig->input) {
        *(uint8_t *)request->target = (uint8_t)random_bits(&rig->random_input);
        return 1;
    }
    size_t length = MIN(strlen(rig->input), request->length);
    memcpy(request->target, rig->input, length);
    rig->input += length;
    return length == 0 && rig->input_is_open ? HOST_WOULD_BLOCK : (int64_t)length;
}

static int64_t call(void *context, const struct host_request *request) {
    struct rig *rig = context;
    if (request->op == HOST_CONSOLE_READ)
        return read_console(rig, request);
    if (request->op != HOST_CONSOLE_WRITE)
        return -EACCES;
    buffer_append(&rig->output, request->source, request->length);
    return (int64_t)request->length;
}

void rig_open(struct rig *rig, const struct machine_options *options) {
    struct error error;
    *rig = (struct rig){.machine = machine_create(options, (struct host){rig, call}, &error)};
    assert_non_null(rig->machine);
    rig->hart = machine_hart(rig->machine);
}

void rig_open_random(struct rig *rig, struct machine_options options,
                     const struct random_program *program) {
    struct error error;
    options.board = BOARD_VIRT;
    options.extensions &= program->compressed ? UINT32_MAX : ~(uint32_t)EXT_C;
    rig_open(rig, &options);
    struct program *image =
        program_from_raw(program->image, sizeof program->image, program->base, &error);
    assert_true(machine_load(rig->machine, image, 0, NULL, &error));
}

void rig_open_source(struct rig *rig, const struct machine_options *options, const char *source) {
    struct assembler_source file = {"test.s", (const uint8_t *)source, strlen(source)};
    struct assembler_options defaults = assembler_default_options();
    struct buffer elf = {0}, messages = {0};
    struct error error;
    if (!assemble(&file, 1, &defaults, &elf, &messages))
        fail_msg("%s", buffer_text(&messages));
    rig_open(rig, options);
    assert_true(machine_load(rig->machine, program_from_elf(elf.data, elf.length, &error), 0, NULL,
                             &error));
    buffer_free(&elf);
    buffer_free(&messages);
}

uint32_t rig_symbol(const struct rig *rig, const char *name) {
    const struct symbol *symbol = program_find_symbol(machine_program(rig->machine), name);
    assert_non_null(symbol);
    return symbol ? symbol->address : 0;
}

void rig_assert_same(const struct rig *a, const struct rig *b) {
    assert_memory_equal(a->hart, b->hart, sizeof *a->hart);
    assert_int_equal(a->output.length, b->output.length);
    assert_memory_equal(buffer_text(&a->output), buffer_text(&b->output), a->output.length);
}

void rig_close(struct rig *rig) {
    machine_destroy(rig->machine);
    buffer_free(&rig->output);
}

static void ignore_step(UNUSED void *context, UNUSED const struct step_record *record) {}

void rig_bypass_engine(struct rig *rig) {
    machine_observe(rig->machine, (struct observer){NULL, ignore_step});
}

struct stop rig_resume(struct rig *rig, struct resume resume) {
    machine_resume(rig->machine, resume);
    struct stop stop;
    do
        stop = machine_advance(rig->machine, 100000);
    while (stop.reason == STOP_NONE);
    return stop;
}

struct stop rig_go(struct rig *rig, enum resume_kind kind) {
    return rig_resume(rig, (struct resume){.kind = kind});
}

struct stop rig_run_to(struct rig *rig, uint64_t end) {
    struct stop stop = {.reason = STOP_NONE};
    machine_resume(rig->machine, (struct resume){.kind = RESUME_CONTINUE});
    while (stop.reason == STOP_NONE && rig->hart->steps < end)
        stop = machine_advance(rig->machine, end - rig->hart->steps);
    assert_true(rig->hart->steps <= end);
    return stop;
}

static uint64_t hash(uint64_t sum, const void *bytes, size_t length) {
    for (size_t i = 0; i + sizeof sum <= length; i += sizeof sum) {
        uint64_t word;
        memcpy(&word, (const uint8_t *)bytes + i, sizeof word);
        sum = (sum ^ word ^ sum >> 29) * UINT64_C(0x9e3779b97f4a7c15);
    }
    return sum;
}

uint64_t rig_hash_registers(const struct rig *rig) {
    const struct platform_state *state = &machine_platform(rig->machine)->state;
    return hash(hash(0, rig->hart, sizeof *rig->hart), state, sizeof *state);
}

uint64_t rig_hash_memory(const struct rig *rig, const struct random_program *program) {
    return hash(0, rig->hart->memory + program->base, sizeof program->image);
}

static uint64_t number_from_environment(const char *name, uint64_t usual) {
    const char *text = getenv(name);
    return text ? strtoull(text, NULL, 10) : usual;
}

uint64_t rig_first_seed(void) {
    return number_from_environment("RV32DBG_FIRST_SEED", 0);
}

uint64_t rig_seed_count(uint64_t usual) {
    return number_from_environment("RV32DBG_SEEDS", usual);
}
