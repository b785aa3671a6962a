/* Reading a container's memory cap, from a mock of /proc and /sys, and fitting into it. */
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "net/memory_cap.h"
#include "net/whole_file.h"
#include "tests/unit/support/unit.h"

#define MIB (UINT64_C(1) << 20)

static void put(const char *root, const char *name, const char *text) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *slash = strchr(path + strlen(root), '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, S_IRWXU);
        *slash = '/';
    }
    struct error error;
    assert_true(replace_file(path, text, strlen(text), S_IRWXU, &error));
}

static int remove_entry(const char *path, UNUSED const struct stat *status, UNUSED int kind,
                        UNUSED struct FTW *walk) {
    return remove(path);
}

TEST(the_lowest_cap_of_any_ancestor_counts) {
    char root[] = "/tmp/memory-cap-XXXXXX";
    assert_non_null(mkdtemp(root));
    assert_int_equal(memory_cap_find(root), UINT64_MAX);

    put(root, "proc/self/cgroup", "0::/jobs/one\n");
    put(root, "sys/fs/cgroup/jobs/one/memory.max", "max\n");
    assert_int_equal(memory_cap_find(root), UINT64_MAX);
    put(root, "sys/fs/cgroup/jobs/memory.max", "5000\n");
    put(root, "sys/fs/cgroup/memory.max", "7000\n");
    assert_int_equal(memory_cap_find(root), 5000);
    put(root, "proc/self/cgroup", "0::/\n");
    assert_int_equal(memory_cap_find(root), 7000);

    /* Version 1 in a container: the host's name for the group, which is mounted at the top. */
    put(root, "proc/self/cgroup", "5:pids:/other\n4:memory:/docker/abc\n0::/\n");
    put(root, "sys/fs/cgroup/memory/memory.limit_in_bytes", "3000\n");
    assert_int_equal(memory_cap_find(root), 3000);
    assert_int_equal(nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS), 0);
}

TEST(defaults_shrink_and_choices_stay) {
    const struct machine_options defaults = {.memory_limit = 1024 * MIB,
                                             .history_limit = 256 * MIB};
    struct machine_options options = defaults;
    assert_true(memory_cap_fit(UINT64_MAX, &defaults, &options));
    assert_true(memory_cap_fit(2048 * MIB, &defaults, &options));
    assert_int_equal(options.memory_limit + options.history_limit, 1280 * MIB);

    assert_true(memory_cap_fit(256 * MIB, &defaults, &options));
    assert_int_equal(options.memory_limit, 144 * MIB);
    assert_int_equal(options.history_limit, 48 * MIB);
    assert_int_equal(options.engine.code_cache_size, 16 * MIB);

    options = (struct machine_options){.memory_limit = 512 * MIB};
    assert_false(memory_cap_fit(256 * MIB, &defaults, &options));
    assert_int_equal(options.memory_limit, 512 * MIB);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_lowest_cap_of_any_ancestor_counts),
        cmocka_unit_test(defaults_shrink_and_choices_stay),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
