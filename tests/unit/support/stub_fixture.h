/* Gives each cmocka test of the stub a fresh rig. */
#ifndef TESTS_UNIT_SUPPORT_STUB_FIXTURE_H
#define TESTS_UNIT_SUPPORT_STUB_FIXTURE_H

#include "tests/unit/support/stub_rig.h"
#include "tests/unit/support/unit.h"

#define RIG_TEST(name)                                                                             \
    static void name##_body(struct stub_rig *rig);                                                 \
    TEST(name) {                                                                                   \
        struct stub_rig rig;                                                                       \
        stub_rig_open(&rig, (struct gdb_options){.input_from_client = true});                      \
        name##_body(&rig);                                                                         \
        stub_rig_close(&rig);                                                                      \
    }                                                                                              \
    static void name##_body(struct stub_rig *rig)

#define EXPECT(reply, ...) assert_string_equal(rig_ask(rig, __VA_ARGS__), reply)

static inline void assert_holds(const char *text, const char *part) {
    if (!strstr(text, part))
        fail_msg("\"%s\" is not in \"%s\"", part, text);
}

static inline uint32_t rig_x(const struct stub_rig *rig, uint32_t number) {
    return read_x(machine_hart(rig->machine), number);
}

#endif
