/* Random motion and writing in each container, held against a plain list of records. */
#include "tests/support/specimen.h"

enum { MOST_RECORDS = 2000 };

typedef struct model {
    uint64_t seed;
    specimen_style style;
    magtape_image *image;
    magtape_cursor cursor;
    size_t at;
    size_t count;
    specimen_record records[MOST_RECORDS];
} model;

static void write_one(model *tape)
{
    specimen_record *next = &tape->records[tape->at];
    *next = specimen_random_record(&tape->seed, &tape->style);
    next->record.bad = tape->style.format <= MAGTAPE_FORMAT_E11 &&
                       next->record.kind == MAGTAPE_RECORD_BLOCK &&
                       random_below(&tape->seed, 10) == 0;
    specimen_write(tape->image, &tape->cursor, specimen_fill(next, &tape->style));
    tape->count = ++tape->at;
    if (tape->cursor.offset != magtape_image_length(tape->image)) {
        ck_abort_msg("a stale tail remains");
    }
}

static void move_one(model *tape, bool backward, bool want_data)
{
    magtape_record got;
    (backward ? magtape_image_previous : magtape_image_next)(tape->image, &tape->cursor, want_data,
                                                             &got, NULL);
    magtape_record wanted = {.kind = MAGTAPE_RECORD_END};
    if (tape->at != (backward ? 0 : tape->count)) {
        wanted = specimen_fill(&tape->records[backward ? --tape->at : tape->at++], &tape->style);
    }
    if (got.kind != wanted.kind || got.length != wanted.length || got.bad != wanted.bad ||
        (want_data && wanted.data && memcmp(got.data, wanted.data, wanted.length) != 0)) {
        ck_abort_msg("near record %zu: kind %d of %u bytes, not %d of %u", tape->at, got.kind,
                     got.length, wanted.kind, wanted.length);
    }
}

static void reopen(model *tape)
{
    magtape_image *again = specimen_copy(tape->image, magtape_image_name(tape->image));
    ck_assert_ptr_nonnull(again);
    magtape_image_close(tape->image, NULL);
    tape->image = again;
}

static void act(model *tape)
{
    const uint32_t most = tape->style.longest > 3000 ? 4 : 400;
    const uint32_t action = random_below(&tape->seed, 12);
    const bool want_data = random_below(&tape->seed, 2);
    if (action == 0) {
        reopen(tape);
    } else if (action == 1) {
        tape->cursor = (magtape_cursor){0};
        tape->at = 0;
    }
    const uint32_t steps = 1 + random_below(&tape->seed, random_below(&tape->seed, 2) ? most : 3);
    for (uint32_t i = 0; i < steps; i++) {
        if (action < 9) {
            move_one(tape, action % 2 == 0, want_data);
        } else if (tape->at < MOST_RECORDS) {
            write_one(tape);
        }
    }
}

START_TEST(any_motion_finds_what_was_written)
{
    static model tape;
    const magtape_format format = (magtape_format)_i;
    for (uint64_t round = 0; round < 30; round++) {
        tape = (model){.seed = round * 8 + format};
        tape.style = specimen_random_style(&tape.seed, format);
        tape.image = specimen_open(NULL, 0, specimen_name(format));
        for (int i = 0; i < 60; i++) {
            act(&tape);
        }
        while (tape.at < tape.count) {
            move_one(&tape, false, true);
        }
        while (tape.at > 0) {
            move_one(&tape, true, true);
        }
        ck_assert_uint_eq(tape.cursor.offset, 0);
        magtape_image_close(tape.image, NULL);
    }
}
END_TEST

/* Enough records to fill the table of checkpoints, so that it is thinned out. */
START_TEST(tpc_goes_backward_over_millions_of_records)
{
    enum { RECORDS = 2200000 };
    magtape_image *image = specimen_open(NULL, 0, "a.tpc");
    magtape_cursor cursor = {0};
    for (uint32_t i = 0; i < RECORDS; i++) {
        specimen_write(image, &cursor, specimen_block("12345", 1 + i % 5));
    }
    uint32_t left = RECORDS;
    magtape_record record;
    while (magtape_image_previous(image, &cursor, false, &record, NULL) == MAGTAPE_RECORD_BLOCK &&
           record.length == 1 + (left - 1) % 5) {
        left--;
    }
    ck_assert_uint_eq(left, 0);
    magtape_image_close(image, NULL);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, any_motion_finds_what_was_written, MAGTAPE_FORMAT_SIMH, FORMATS_END);
    tcase_add_test(tests, tpc_goes_backward_over_millions_of_records);
}
