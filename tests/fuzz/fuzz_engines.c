/* Arbitrary guest code on both engines, which must do exactly what the hart's own step does,
 * forwards and after going back. The input is laid over a random program's first segment, whose
 * trap handler keeps the run going whatever the bytes mean. */
#include <stdlib.h>

#include "tests/unit/support/rig.h"

enum { HEADER_SIZE = 2, FIRST_SEGMENT = 0x200, LONGEST_CODE = 0x400, STEPS = 6000 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static uint64_t state_of(const struct rig *rig, const struct random_program *program) {
    return rig_hash_registers(rig) ^ rig_hash_memory(rig, program);
}

static uint64_t run(const struct random_program *program, uint8_t choices, enum engine_kind kind,
                    bool on_hart) {
    struct machine_options options = machine_default_options();
    options.null_guard = choices & 1;
    options.trap_misaligned = choices & 2;
    options.memory_limit = options.history_limit = 1 << 20;
    options.checkpoint_interval = STEPS / 3;
    options.engine = (struct engine_options){kind, choices & 4 ? 1 : 1 << 20,
                                             1 + (choices >> 4 & 3U), choices & 8};
    struct rig rig;
    rig_open_random(&rig, options, program);
    if (on_hart)
        rig_bypass_engine(&rig);
    rig_run_to(&rig, STEPS);
    uint64_t state = state_of(&rig, program), end = rig.hart->steps;
    if (!on_hart) {
        rig_resume(&rig, (struct resume){.kind = RESUME_SEEK, .target = end / 2});
        rig_resume(&rig, (struct resume){.kind = RESUME_SEEK, .target = end});
    }
    if (state_of(&rig, program) != state)
        abort();
    rig_close(&rig);
    return state;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < HEADER_SIZE)
        return 0;
    struct random_program program;
    random_program_generate(&program, data[0]);
    memcpy(program.image + FIRST_SEGMENT, data + HEADER_SIZE,
           MIN(size - HEADER_SIZE, (size_t)LONGEST_CODE));
    uint64_t expected = run(&program, data[1], ENGINE_INTERPRETER, true);
    if (run(&program, data[1], ENGINE_INTERPRETER, false) != expected ||
        run(&program, data[1], ENGINE_AUTO, false) != expected)
        abort();
    return 0;
}
