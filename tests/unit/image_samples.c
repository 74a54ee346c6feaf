/* The public sample tapes, against the counts and hashes in their manifest. */
#include "tests/support/specimen.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static void put_sha256(const char *path, char digest[65])
{
    int ends[2];
    ck_assert_int_eq(pipe(ends), 0);
    const pid_t child = fork();
    if (child == 0) {
        dup2(ends[1], STDOUT_FILENO);
        execlp("sha256sum", "sha256sum", path, (char *)NULL);
        _exit(1);
    }
    close(ends[1]);
    ck_assert_int_eq(waitpid(child, NULL, 0), child);
    ck_assert_int_eq(read(ends[0], digest, 64), 64);
    close(ends[0]);
    digest[64] = '\0';
}

/* The manifest's columns from `format` to `sha256_record_data`. */
static void describe(magtape_image *image, bool backward, char *text, size_t size)
{
    static uint8_t data[1 << 20];
    magtape_cursor cursor = {0};
    magtape_record record;
    while (backward &&
           magtape_image_next(image, &cursor, false, &record, NULL) < MAGTAPE_RECORD_END) {
    }
    unsigned blocks = 0;
    unsigned marks = 0;
    unsigned bad = 0;
    uint32_t bytes = 0;
    uint32_t longest = 0;
    while ((backward ? magtape_image_previous : magtape_image_next)(image, &cursor, true, &record,
                                                                    NULL) < MAGTAPE_RECORD_END) {
        marks += record.kind == MAGTAPE_RECORD_MARK;
        if (record.kind == MAGTAPE_RECORD_BLOCK) {
            ck_assert_uint_le(record.length, sizeof data - bytes);
            memcpy(data + (backward ? sizeof data - bytes - record.length : bytes), record.data,
                   record.length);
            blocks++;
            bad += record.bad;
            bytes += record.length;
            longest = record.length > longest ? record.length : longest;
        }
    }
    ck_assert_int_eq(record.kind, MAGTAPE_RECORD_END);
    char path[TEST_PATH_SIZE];
    char digest[65];
    write_file(scratch_path(path, "data"), backward ? data + sizeof data - bytes : data, bytes);
    put_sha256(path, digest);
    snprintf(text, size, "\t%s\t%u\t%u\t%u\t%" PRIu32 "\t%" PRIu32 "\t%s\t",
             magtape_format_name(magtape_image_format(image)), blocks, marks, bad, bytes, longest,
             digest);
}

START_TEST(each_sample_gives_its_manifest)
{
    char path[TEST_PATH_SIZE];
    size_t count = 0;
    snprintf(path, sizeof path, "%s/MANIFEST.tsv", sample_tapes(NULL));
    char *manifest = (char *)read_file(path, &count);
    unsigned samples = 0;
    strtok(manifest, "\n");
    for (const char *line = strtok(NULL, "\n"); line; line = strtok(NULL, "\n"), samples++) {
        snprintf(path, sizeof path, "%s/%.*s", sample_tapes(NULL), (int)strcspn(line, "\t"), line);
        uint8_t *bytes = read_file(path, &count);
        magtape_image *image = specimen_open(bytes, count, "no extension");
        char columns[256];
        describe(image, _i, columns, sizeof columns);
        ck_assert_contains(line, columns);
        magtape_image_close(image, NULL);
        free(bytes);
    }
    ck_assert_uint_gt(samples, 0);
    free(manifest);
}
END_TEST

void add_tests(TCase *tests)
{
    if (sample_tapes("each_sample_gives_its_manifest")) {
        tcase_add_loop_test(tests, each_sample_gives_its_manifest, 0, 2);
    }
}
