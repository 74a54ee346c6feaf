#include "tests/support/suite.h"

#include "base/hash.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static char scratch[TEST_PATH_SIZE / 2];

const char *scratch_path(char path[TEST_PATH_SIZE], const char *name)
{
    snprintf(path, TEST_PATH_SIZE, "%s/%s", scratch, name);
    return path;
}

static void empty_scratch(void)
{
    DIR *folder = opendir(scratch);
    if (!folder) {
        return;
    }
    for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder)) {
        char path[TEST_PATH_SIZE];
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0) {
            remove(scratch_path(path, entry->d_name));
        }
    }
    closedir(folder);
}

void write_file(const char *path, const void *bytes, size_t count)
{
    FILE *file = fopen(path, "wb");
    ck_assert_msg(file != NULL, "cannot create %s", path);
    ck_assert(count == 0 || fwrite(bytes, 1, count, file) == count);
    ck_assert_int_eq(fclose(file), 0);
}

uint8_t *read_file(const char *path, size_t *count)
{
    FILE *file = fopen(path, "rb");
    ck_assert_msg(file != NULL, "cannot open %s", path);
    ck_assert_int_eq(fseek(file, 0, SEEK_END), 0);
    *count = (size_t)ftell(file);
    rewind(file);
    uint8_t *bytes = calloc(*count + 1, 1);
    ck_assert_ptr_nonnull(bytes);
    ck_assert_uint_eq(fread(bytes, 1, *count, file), *count);
    fclose(file);
    return bytes;
}

const char *sample_tapes(const char *what)
{
    const char *folder = getenv("MTC_SAMPLE_TAPES");
    if (folder && access(folder, R_OK) == 0) {
        return folder;
    }
    if (what) {
        printf("skip %s: the sample tapes are absent\n", what);
        fflush(stdout);
    }
    return NULL;
}

uint32_t random_below(uint64_t *seed, uint32_t bound)
{
    return (uint32_t)(mtc_random(seed) % bound);
}

int property_seeds(int usual)
{
    const char *wanted = getenv("MTC_SEEDS");
    return wanted ? (int)strtol(wanted, NULL, 10) : usual;
}

int main(int argc, char **argv)
{
    const char *temporary = getenv("TMPDIR");
    snprintf(scratch, sizeof scratch, "%s/mtc9640-XXXXXX", temporary ? temporary : "/tmp");
    if (argc < 1 || !mkdtemp(scratch)) {
        perror(scratch);
        return EXIT_FAILURE;
    }

    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, 120);
    tcase_add_checked_fixture(tests, empty_scratch, NULL);
    add_tests(tests);
    Suite *suite = suite_create(argv[0]);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);

    empty_scratch();
    rmdir(scratch);
    return failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
