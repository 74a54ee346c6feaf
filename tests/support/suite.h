/* What every Check program shares. */
#ifndef TESTS_SUPPORT_SUITE_H
#define TESTS_SUPPORT_SUITE_H

#include "mtc9640/base.h"

#include <check.h>

/* Each program defines this, to add its tests. */
void add_tests(TCase *tests);

#define TEST_PATH_SIZE 4096

/* The path of a file in a folder that is empty at the start of each test. Returns `path`. */
const char *scratch_path(char path[TEST_PATH_SIZE], const char *name);

void write_file(const char *path, const void *bytes, size_t count);

/* The caller frees the result, which has a zero after its last byte. */
uint8_t *read_file(const char *path, size_t *count);

/* The folder of public tape images. If it is absent, says that `what` is skipped and returns null:
 * call it in add_tests, and leave those tests out. A null `what` says nothing. */
const char *sample_tapes(const char *what);

/* A seeded number from 0 to `bound` - 1. */
uint32_t random_below(uint64_t *seed, uint32_t bound);

/* How many seeds a property test tries: `usual`, or $MTC_SEEDS for a longer search. */
int property_seeds(int usual);

#define ck_assert_contains(text, part) \
    ck_assert_msg(strstr((text), (part)) != NULL, "\"%s\" lacks \"%s\"", (text), (part))

#endif
