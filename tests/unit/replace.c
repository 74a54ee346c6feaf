#include "tools/replace.h"

#include "devices/image/storage.h"
#include "tests/support/suite.h"

#include <glob.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static char dest[TEST_PATH_SIZE];
static char other[TEST_PATH_SIZE];
static mtc_error error;

static void begin(bool force)
{
    const char *path = replace_begin(dest, NULL, force, &error);
    ck_assert_msg(path != NULL, "%s", error.message);
    ck_assert_str_eq(strrchr(path, '.'), ".tap");
    write_file(path, "new", 3);
}

/* Also that no temporary file is left. */
static void assert_holds(const char *path, const char *expected)
{
    size_t count = 0;
    char *text = (char *)read_file(path, &count);
    ck_assert_str_eq(text, expected);
    free(text);

    char pattern[TEST_PATH_SIZE];
    glob_t found;
    ck_assert_int_eq(glob(scratch_path(pattern, ".m*"), 0, NULL, &found), GLOB_NOMATCH);
}

static unsigned mode_of(const char *path)
{
    struct stat status;
    ck_assert_int_eq(stat(path, &status), 0);
    return status.st_mode & 0777;
}

START_TEST(a_new_file_appears_only_when_whole)
{
    scratch_path(dest, "a.tap");
    umask(027);
    begin(false);
    ck_assert_int_ne(access(dest, F_OK), 0);
    ck_assert(replace_commit(&error));
    assert_holds(dest, "new");
    ck_assert_uint_eq(mode_of(dest), 0640);
}
END_TEST

START_TEST(replacing_needs_force_and_keeps_links_and_permissions)
{
    write_file(scratch_path(other, "real"), "old", 3);
    ck_assert(chmod(other, 0604) == 0 && symlink("real", scratch_path(dest, "a.tap")) == 0);
    ck_assert_ptr_null(replace_begin(dest, NULL, false, &error));
    ck_assert_contains(error.message, "--force");
    begin(true);
    replace_abandon();
    assert_holds(other, "old");
    begin(true);
    ck_assert(replace_commit(&error));
    assert_holds(other, "new");
    ck_assert_uint_eq(mode_of(other), 0604);
}
END_TEST

START_TEST(a_file_that_came_meanwhile_needs_force_too)
{
    scratch_path(dest, "a.tap");
    begin(_i);
    write_file(dest, "theirs", 6);
    ck_assert_int_eq(replace_commit(&error), _i);
    assert_holds(dest, _i ? "new" : "theirs");
}
END_TEST

START_TEST(force_does_not_replace_the_source_or_a_mounted_image)
{
    write_file(scratch_path(dest, "a.tap"), "old", 3);
    ck_assert_int_eq(link(dest, scratch_path(other, "b.tap")), 0);
    ck_assert_ptr_null(replace_begin(dest, other, true, &error));
    ck_assert_contains(error.message, "the same file");

    magtape_storage storage;
    ck_assert(magtape_file_storage(&storage, dest, false, NULL));
    ck_assert_ptr_null(replace_begin(dest, NULL, true, &error));
    ck_assert_contains(error.message, "mounted");
    storage.close(storage.user);

    begin(true);
    ck_assert(!magtape_file_storage(&storage, dest, true, NULL));
    replace_abandon();

    ck_assert_int_eq(mkfifo(scratch_path(other, "fifo.tap"), 0600), 0);
    ck_assert_ptr_null(replace_begin(other, NULL, true, &error));
    ck_assert_contains(error.message, "not a regular file");
    assert_holds(dest, "old");
}
END_TEST

START_TEST(a_signal_removes_the_unfinished_file)
{
    const int number = _i ? SIGINT : SIGTERM;
    write_file(scratch_path(dest, "a.tap"), "old", 3);
    const pid_t child = fork();
    if (child == 0) {
        signal(number, SIG_DFL);
        _exit(replace_begin(dest, NULL, true, NULL) ? raise(number) : 1);
    }
    int status = 0;
    ck_assert(waitpid(child, &status, 0) == child && WIFSIGNALED(status));
    ck_assert_int_eq(WTERMSIG(status), number);
    assert_holds(dest, "old");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_new_file_appears_only_when_whole);
    tcase_add_test(tests, replacing_needs_force_and_keeps_links_and_permissions);
    tcase_add_loop_test(tests, a_file_that_came_meanwhile_needs_force_too, 0, 2);
    tcase_add_test(tests, force_does_not_replace_the_source_or_a_mounted_image);
    tcase_add_loop_test(tests, a_signal_removes_the_unfinished_file, 0, 2);
}
