/* The translator's executable memory: how it is mapped, and what happens without it. */
#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include "tests/unit/support/rig.h"

static void run_a_hot_loop(struct rig *rig) {
    struct machine_options options = machine_default_options();
    rig_open_source(
        rig, &options,
        "main: li a0, 0; li t0, 1000; 1: addi a0, a0, 3; addi t0, t0, -1; bnez t0, 1b; ret");
    assert_int_equal(rig_go(rig, RESUME_CONTINUE).exit_status, 3000 % 256);
}

TEST(no_mapping_is_writable_and_executable) {
    struct rig rig;
    run_a_hot_loop(&rig);
    assert_int_equal(machine_engine(rig.machine), ENGINE_JIT);
    FILE *maps = fopen("/proc/self/maps", "r");
    char line[1024];
    int caches = 0;
    while (maps && fgets(line, sizeof line, maps)) {
        assert_null(strstr(line, " rwx"));
        caches += strstr(line, " r-xs ") != NULL;
    }
    assert_true(maps && fclose(maps) == 0);
    assert_int_equal(caches, 1);
    rig_close(&rig);
}

/* This cannot be undone, so it is the last test. */
TEST(the_interpreter_takes_over_if_executable_memory_is_refused) {
    struct sock_filter refuse_executable_mappings[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mmap, 0, 3),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, args[2])),
        BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, PROT_EXEC, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog filter = {COUNT(refuse_executable_mappings), refuse_executable_mappings};
    assert_int_equal(prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0), 0);
    assert_int_equal(prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter), 0);
    struct rig rig;
    run_a_hot_loop(&rig);
    assert_int_equal(machine_engine(rig.machine), ENGINE_INTERPRETER);
    rig_close(&rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_mapping_is_writable_and_executable),
        cmocka_unit_test(the_interpreter_takes_over_if_executable_memory_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
