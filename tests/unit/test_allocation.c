/* A machine that cannot get memory may lose history or speed, but its state stays right. The linker
 * sends this program's allocations through the wrappers below. */
#include <stdlib.h>

#include "core/debug/observe.h"
#include "tests/unit/support/rig.h"

enum { SEEDS = 24, STEPS = 6000, MOVES = 40 };

static struct random luck;
static uint32_t failure_period; /* 0 while nothing fails */
static unsigned failures;

static bool fails(void) {
    bool failing = failure_period && random_below(&luck, failure_period) == 0;
    failures += failing;
    return failing;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
void *__real_malloc(size_t size), *__wrap_malloc(size_t size);
void *__real_calloc(size_t count, size_t size), *__wrap_calloc(size_t count, size_t size);
void *__real_reallocarray(void *old, size_t count, size_t size);
void *__wrap_reallocarray(void *old, size_t count, size_t size);

void *__wrap_malloc(size_t size) {
    return fails() ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size) {
    return fails() ? NULL : __real_calloc(count, size);
}

void *__wrap_reallocarray(void *old, size_t count, size_t size) {
    return fails() ? NULL : __real_reallocarray(old, count, size);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

struct reference {
    struct random_program program;
    struct rig rig;
    uint64_t registers[STEPS + 1], memory[STEPS + 1];
};

static void note_state(void *context, const struct step_record *record) {
    struct reference *reference = context;
    uint64_t step = reference->rig.hart->steps;
    reference->registers[step] = rig_hash_registers(&reference->rig);
    reference->memory[step] = !record || (record->access.kind & ACCESS_WRITE)
                                  ? rig_hash_memory(&reference->rig, &reference->program)
                                  : reference->memory[step - 1];
}

static void move_at_random(struct rig *rig, const struct reference *reference) {
    static const enum resume_kind kinds[] = {RESUME_CONTINUE, RESUME_SEEK, RESUME_LAST_WRITE,
                                             RESUME_REVERSE_STEP, RESUME_REVERSE_CONTINUE};
    struct resume resume = {.kind = kinds[random_below(&luck, COUNT(kinds))],
                            .address = reference->program.base + RANDOM_CODE_SIZE,
                            .length = 256,
                            .target = random_below(&luck, STEPS)};
    uint64_t from = rig->hart->steps;
    if (resume.kind == RESUME_CONTINUE) {
        rig_run_to(rig, MAX(from, resume.target));
    } else {
        /* Adding it may fail too. */
        machine_add_watchpoint(rig->machine, (struct access){resume.address, 256, ACCESS_WRITE});
        rig_resume(rig, resume);
        machine_remove_all_points(rig->machine);
    }
    assert_true(resume.kind != RESUME_LAST_WRITE || rig->hart->steps == from);
    assert_int_equal(rig_hash_registers(rig), reference->registers[rig->hart->steps]);
    assert_int_equal(rig_hash_memory(rig, &reference->program),
                     reference->memory[rig->hart->steps]);
}

TEST(any_allocation_may_fail_in_any_move) {
    uint64_t first = rig_first_seed(), count = rig_seed_count(SEEDS);
    for (uint64_t seed = first; seed < first + count; seed++) {
        static struct reference reference;
        struct machine_options options = machine_default_options();
        options.null_guard = true;
        random_program_generate(&reference.program, seed);
        rig_open_random(&reference.rig, options, &reference.program);
        machine_observe(reference.rig.machine, (struct observer){&reference, note_state});
        note_state(&reference, NULL);
        rig_run_to(&reference.rig, STEPS);

        struct rig rig;
        options.history_limit = 1 << 20;
        options.checkpoint_interval = 700;
        options.engine = (struct engine_options){
            .kind = seed % 2 ? ENGINE_INTERPRETER : ENGINE_AUTO, .hot_threshold = 3};
        rig_open_random(&rig, options, &reference.program);
        luck.seed = seed;
        failure_period = 4U << random_below(&luck, 6);
        for (int move = 0; move < MOVES; move++)
            move_at_random(&rig, &reference);
        failure_period = 0;
        rig_close(&rig);
        rig_close(&reference.rig);
    }
    assert_true(failures >= count);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(any_allocation_may_fail_in_any_move)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
