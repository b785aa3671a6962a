/* The host files under --allow-dir, in a scratch directory that holds `in`, the allowed one, and
 * `in2` and `secret` beside it. */
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "net/files.h"
#include "net/sandbox.h"
#include "tests/unit/support/unit.h"

enum { CREATE = HOST_OPEN_READ | HOST_OPEN_WRITE | HOST_OPEN_CREATE };

static const char *const allowed[] = {"in"};
static char scratch[] = "/tmp/rv32dbg-files-XXXXXX";

static const char *const escapes[] = {"secret",      "in/../secret", "in/sub/../../secret",
                                      "in2/file",    "in/out",       "in/up/secret",
                                      "in/absolute", "in/dangling",  "in/up/new"};

static int make_file(const char *path) {
    FILE *file = fopen(path, "w");
    return !file || fputs("contents", file) < 0 || fclose(file);
}

static int make_tree(void **state) {
    (void)state;
    char secret[sizeof scratch + 8];
    if (!mkdtemp(scratch) || chdir(scratch))
        return 1;
    snprintf(secret, sizeof secret, "%s/secret", scratch);
    return mkdir("in", 0700) || mkdir("in/sub", 0700) || mkdir("in2", 0700) ||
           make_file("secret") || make_file("in/file") || make_file("in2/file") ||
           symlink("../secret", "in/out") || symlink("..", "in/up") ||
           symlink(secret, "in/absolute") || symlink("../new", "in/dangling") ||
           mkfifo("in/pipe", 0600);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static int remove_tree(void **state) {
    (void)state;
    return nftw(scratch, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static struct files *create(void) {
    struct error error;
    struct files *files = files_create(allowed, COUNT(allowed), &error);
    assert_non_null(files);
    return files;
}

#define CALL(files, ...) files_call(files, &(struct host_request){__VA_ARGS__})

TEST(no_path_leads_out_with_or_without_openat2) {
    struct sandbox sandbox;
    struct error error;
    assert_true(sandbox_init(&sandbox, allowed, COUNT(allowed), &error));
    for (int walks = 0; walks < 2; walks++) {
        sandbox.walks = walks;
        for (size_t i = 0; i < COUNT(escapes); i++)
            assert_int_equal(sandbox_open(&sandbox, escapes[i], O_RDWR | O_CREAT), SANDBOX_OUTSIDE);
        int descriptor = sandbox_open(&sandbox, "./in2/..//in/sub/../file", O_RDONLY);
        assert_int_equal(close(descriptor), 0);
        assert_int_equal(sandbox_open(&sandbox, "in/sub/none", O_RDONLY), -ENOENT);
    }
    assert_int_equal(access("new", F_OK), -1);
    sandbox_close(&sandbox);
}

TEST(no_request_leads_out) {
    struct files *files = create();
    for (size_t i = 0; i < COUNT(escapes); i++) {
        const char *path = escapes[i];
        struct host_stat stat;
        assert_int_equal(CALL(files, HOST_OPEN, CREATE, .path = path), -EACCES);
        assert_int_equal(
            CALL(files, HOST_STAT, .path = path, .target = &stat, .length = sizeof stat), -EACCES);
        assert_int_equal(CALL(files, HOST_REMOVE, .path = path), -EACCES);
        for (enum host_op op = HOST_RENAME; op <= HOST_LINK; op++) {
            assert_int_equal(CALL(files, op, .path = path, .new_path = "in/got"), -EACCES);
            assert_int_equal(CALL(files, op, .path = "in/file", .new_path = path), -EACCES);
        }
    }
    files_destroy(files);
}

TEST(only_regular_files_open) {
    struct files *files = create();
    assert_int_equal(CALL(files, HOST_OPEN, HOST_OPEN_READ, .path = "in/pipe"), -EACCES);
    assert_int_equal(CALL(files, HOST_OPEN, HOST_OPEN_READ, .path = "in/sub"), -EISDIR);
    assert_int_equal(CALL(files, HOST_RENAME, .path = "in/sub", .new_path = "in/bus"), -EISDIR);
    assert_int_equal(CALL(files, HOST_OPEN, CREATE | HOST_OPEN_EXCLUSIVE, .path = "in/file"),
                     -EEXIST);
    files_destroy(files);
}

TEST(a_closed_file_serves_a_guest_that_was_taken_back) {
    struct files *files = create();
    int64_t handle = CALL(files, HOST_OPEN, HOST_OPEN_READ, .path = "in/file");
    int64_t kept = CALL(files, HOST_OPEN, HOST_OPEN_READ, .path = "in/file");
    char text[5] = "";
    assert_int_equal(CALL(files, HOST_CLOSE, .handle = handle), 0);
    assert_int_equal(
        CALL(files, HOST_READ, .handle = handle, .offset = 3, .target = text, .length = 4), 4);
    assert_string_equal(text, "tent");
    for (int i = 0; i < 2000; i++) {
        handle = CALL(files, HOST_OPEN, HOST_OPEN_READ, .path = "in/file");
        assert_int_equal(CALL(files, HOST_CLOSE, .handle = handle), 0);
    }
    assert_int_equal(CALL(files, HOST_READ, .handle = kept, .target = text, .length = 1), 1);
    files_reset(files);
    assert_int_equal(CALL(files, HOST_READ, .handle = kept, .target = text, .length = 1), -EBADF);
    files_destroy(files);
}

TEST(creating_and_writing_have_limits) {
    struct files *files = create();
    int64_t handle = 0;
    for (int i = 0; i < FILES_MAX_CREATED; i++) {
        handle = CALL(files, HOST_OPEN, CREATE, .path = "in/new");
        assert_int_equal(CALL(files, HOST_REMOVE, .path = "in/new"), 0);
    }
    assert_null(files_refusal(files));
    assert_int_equal(CALL(files, HOST_OPEN, CREATE, .path = "in/new"), HOST_REFUSED);
    assert_non_null(strstr(files_refusal(files), "1024 files"));
    assert_int_equal(CALL(files, HOST_LINK, .path = "in/file", .new_path = "in/new"), HOST_REFUSED);
    assert_int_equal(CALL(files, HOST_WRITE, .handle = handle, .offset = FILES_MAX_WRITTEN - 1,
                          .source = "a", .length = 1),
                     1);
    assert_int_equal(CALL(files, HOST_WRITE, .handle = handle, .source = "a", .length = 1),
                     HOST_REFUSED);
    assert_non_null(strstr(files_refusal(files), "256 MiB"));
    files_reset(files);
    assert_true(CALL(files, HOST_OPEN, CREATE, .path = "in/sub/new") > 0);
    files_destroy(files);
}

TEST(whole_files_follow_the_same_rules) {
    struct files *files = create();
    struct buffer contents = {0};
    struct error error;
    assert_true(files_read_whole(files, "in/file", 8, &contents, &error));
    assert_false(files_read_whole(files, "in/file", 7, &contents, &error));
    assert_non_null(strstr(error.message, "7 bytes"));
    assert_false(files_read_whole(files, "in/out", 8, &contents, &error));
    assert_non_null(strstr(error.message, "--allow-dir"));
    assert_false(files_read_whole(files, "in/pipe", 8, &contents, &error));
    assert_string_equal(buffer_text(&contents), "contents");
    buffer_free(&contents);
    files_destroy(files);

    const char *const missing[] = {"in", "nowhere"};
    assert_null(files_create(missing, COUNT(missing), &error));
    assert_non_null(strstr(error.message, "--allow-dir nowhere"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_path_leads_out_with_or_without_openat2),
        cmocka_unit_test(no_request_leads_out),
        cmocka_unit_test(only_regular_files_open),
        cmocka_unit_test(a_closed_file_serves_a_guest_that_was_taken_back),
        cmocka_unit_test(creating_and_writing_have_limits),
        cmocka_unit_test(whole_files_follow_the_same_rules),
    };
    return cmocka_run_group_tests(tests, make_tree, remove_tree);
}
