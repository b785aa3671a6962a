/* Gives each cmocka test a fresh fake platform, and fails it if a service broke the contract. */
#ifndef TESTS_UNIT_SUPPORT_FAKE_FIXTURE_H
#define TESTS_UNIT_SUPPORT_FAKE_FIXTURE_H

#include "tests/unit/support/fake_platform.h"
#include "tests/unit/support/unit.h"

#define FAKE_TEST(name)                                                                            \
    static void name##_body(struct fake_platform *fake);                                           \
    TEST(name) {                                                                                   \
        struct fake_platform *fake = fake_platform_create();                                       \
        name##_body(fake);                                                                         \
        assert_string_equal(fake->violation ? fake->violation : "", "");                           \
        fake_platform_destroy(fake);                                                               \
    }                                                                                              \
    static void name##_body(struct fake_platform *fake)

static inline void assert_output(struct fake_platform *fake, const char *expected) {
    assert_string_equal(buffer_text(&fake->output), expected);
    buffer_clear(&fake->output);
}

static inline void assert_complaint(const struct fake_platform *fake, const char *part) {
    if (!strstr(fake->platform.complaint.message, part))
        fail_msg("\"%s\" is not in \"%s\"", part, fake->platform.complaint.message);
}

static inline char *guest_text(struct fake_platform *fake, uint32_t address) {
    return (char *)&fake->hart->memory[address];
}

static inline uint32_t put_text(struct fake_platform *fake, uint32_t address, const char *text) {
    memcpy(guest_text(fake, address), text, strlen(text) + 1);
    return address;
}

#endif
