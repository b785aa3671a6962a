/* For guests that test themselves: the exit status is the line of the first failure, modulo 256. */
#ifndef TESTS_GUESTS_PLATFORM_EXPECT_H
#define TESTS_GUESTS_PLATFORM_EXPECT_H

_Noreturn void exit(int status);

static inline void expect_at(int holds, int line) {
    if (!holds)
        exit(line % 256 ? line : 1);
}

#define EXPECT(condition) expect_at(condition, __LINE__)

#endif
