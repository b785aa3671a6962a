/* A machine with a scripted console, for tests of the machine and its engines. */
#ifndef TESTS_UNIT_SUPPORT_RIG_H
#define TESTS_UNIT_SUPPORT_RIG_H

#include "core/support/buffer.h"
#include "tests/unit/support/random_program.h"

struct rig {
    struct machine *machine;
    const struct hart *hart;
    const char *input;  /* what is left of it; NULL for endless random bytes */
    bool input_is_open; /* more may come once it is used up */
    struct random random_input;
    struct buffer output;
};

/* Each stays where it is until rig_close. */
void rig_open(struct rig *rig, const struct machine_options *options);
void rig_open_random(struct rig *rig, struct machine_options options,
                     const struct random_program *program);
void rig_open_source(struct rig *rig, const struct machine_options *options, const char *source);
void rig_close(struct rig *rig);

uint32_t rig_symbol(const struct rig *rig, const char *name);

/* Makes the machine take every step on the hart itself, without an engine. */
void rig_bypass_engine(struct rig *rig);

/* Fails the test unless the two have the same registers and have printed the same. */
void rig_assert_same(const struct rig *a, const struct rig *b);

/* Carries out a resume to its stop, in slices. */
struct stop rig_resume(struct rig *rig, struct resume resume);
struct stop rig_go(struct rig *rig, enum resume_kind kind);
/* Continues until the step count is `end`, and then gives STOP_NONE, or until a stop. */
struct stop rig_run_to(struct rig *rig, uint64_t end);

/* Hashes of the registers with the platform, and of a random program's memory. */
uint64_t rig_hash_registers(const struct rig *rig);
uint64_t rig_hash_memory(const struct rig *rig, const struct random_program *program);

/* For longer runs by hand: RV32DBG_FIRST_SEED and RV32DBG_SEEDS in the environment. */
uint64_t rig_first_seed(void);
uint64_t rig_seed_count(uint64_t usual);

#endif
