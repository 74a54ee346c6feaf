/* Public tape images, read through IOLD and DMA, against the counts and hashes of their manifest.
 */
#include "tests/support/stand.h"

#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>

/* Columns of MANIFEST.tsv */
enum { NAME = 0, BLOCKS = 6, MARKS, BAD_BLOCKS, BYTES, LONGEST, SHA256, COLUMNS };

static void check_sha256(const char *data_path, const char *sum)
{
    char path[TEST_PATH_SIZE];
    FILE *sums = fopen(scratch_path(path, "sums"), "w");
    fprintf(sums, "%s  %s\n", sum, data_path);
    fclose(sums);
    char *arguments[] = {(char[]){"sha256sum"}, (char[]){"--quiet"}, (char[]){"-c"}, path, NULL};
    pid_t child = 0;
    int status = 0;
    ck_assert_int_eq(posix_spawnp(&child, arguments[0], NULL, NULL, arguments, (char *[]){NULL}),
                     0);
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_int_eq(status, 0);
}

/* Reads to the end of the recorded tape, into the file at `path`. */
static void read_tape(const char *path, unsigned long found[COLUMNS])
{
    FILE *data = fopen(path, "wb");
    configure(MTC_CONFIG_INHIBIT_ANSI);
    for (;;) {
        const unsigned status = read_block(MTC_MAX_RANGE);
        if (status & MTC_S1_NON_RETRYABLE) {
            break;
        }
        const unsigned length = MTC_MAX_RANGE - residue();
        found[status & MTC_S1_TAPE_MARK ? MARKS : BLOCKS]++;
        found[BAD_BLOCKS] += (status & MTC_S1_RETRYABLE) != 0;
        found[BYTES] += fwrite(R->memory + RIG_IN, 1, length, data);
        found[LONGEST] = mtc_max(found[LONGEST], length);
    }
    fclose(data);
    ck_assert_word(errors2(), MTC_S2_TIME_OUT);
}

static void check_tape(char *line)
{
    const char *columns[COLUMNS];
    for (size_t i = 0; i < COLUMNS; i++) {
        columns[i] = strsep(&line, "\t");
        ck_assert_ptr_nonnull(columns[i]);
    }
    char path[TEST_PATH_SIZE];
    mtc_error error;
    snprintf(path, sizeof path, "%s/%s", sample_tapes(NULL), columns[NAME]);
    magtape_reel *reel = magtape_reel_open(path, NULL, &error);
    ck_assert_msg(reel != NULL, "%s", error.message);
    change_reel(reel);

    unsigned long found[COLUMNS] = {0};
    read_tape(scratch_path(path, "data"), found);
    for (size_t i = BLOCKS; i <= LONGEST; i++) {
        ck_assert_msg(found[i] == strtoul(columns[i], NULL, 10), "%s: %lu, expected %s",
                      columns[NAME], found[i], columns[i]);
    }
    check_sha256(path, columns[SHA256]);
}

START_TEST(each_sample_tape_reads_as_its_manifest_says)
{
    char path[TEST_PATH_SIZE];
    size_t size = 0;
    unsigned tapes = 0;
    reopen(&(mtc_options){.cycle_dma = _i == 1}, NULL);
    snprintf(path, sizeof path, "%s/MANIFEST.tsv", sample_tapes(NULL));
    char *manifest = (char *)read_file(path, &size);
    char *rest = manifest;
    strsep(&rest, "\n");
    for (; rest && *rest; tapes++) {
        check_tape(strsep(&rest, "\n"));
    }
    free(manifest);
    ck_assert_uint_gt(tapes, 0);
    ck_assert_uint_eq(R->reports, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    use_stand(tests);
    if (sample_tapes("reading the sample tapes through the bus")) {
        tcase_add_loop_test(tests, each_sample_tape_reads_as_its_manifest_says, 0, 2);
    }
}
