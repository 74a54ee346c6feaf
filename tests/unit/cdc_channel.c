/* The 7021 through its public calls: what only a PPU that is slow or careless can see. */
#include "base/clock.h"
#include "tests/support/ppu.h"
#include "tests/support/suite.h"

enum { WORDS = 200, GOOD = 0301, LOST_DATA = 04000 };

/* Of a 679-2 at 1600 cpi. */
#define FRAME_TIME UINT64_C(6250)

static ppu p;
static uint16_t data[WORDS];
static uint16_t got[WORDS + 1];

static void set_up(void)
{
    p = ppu_open_blank("679-2");
    ppu_send(&p, 050, ppu_pattern(data, WORDS, 1), WORDS);
    ck_assert_uint_eq(ppu_do(&p, 0113), GOOD);
}

static void tear_down(void)
{
    magtape_ats_destroy(p.ats);
}

static void begin(unsigned code)
{
    ck_assert_int_eq(ppu_function(&p, code), MAGTAPE_ATS_DONE);
    magtape_ats_activate(p.channel);
}

/* The buffer has 32 frames, and two words are three. */
START_TEST(a_read_overruns_only_a_full_buffer)
{
    begin(040);
    ppu_get(&p, got, 2);
    magtape_ats_advance(p.ats, (_i ? 33 : 32) * FRAME_TIME);
    ck_assert_uint_eq(ppu_get(&p, got + 2, WORDS), _i ? 0 : WORDS - 2);
    ck_assert(!magtape_ats_active(p.channel));
    ck_assert_uint_eq(ppu_status(&p, 3), _i ? LOST_DATA : 0);
}
END_TEST

START_TEST(two_ppus_can_chain_a_write_until_the_buffer_is_dry)
{
    ppu_send(&p, 050, data, WORDS / 2);
    magtape_ats_advance(p.ats, (_i ? 32 : 31) * FRAME_TIME);
    magtape_ats_activate(p.channel);
    ck_assert_uint_eq(ppu_put(&p, data + WORDS / 2, WORDS / 2), _i ? 0 : WORDS / 2);
    ppu_do(&p, 0113);
    const size_t count = ppu_receive(&p, 040, got, WORDS + 1);
    ck_assert_uint_eq(count, _i ? WORDS / 2 : WORDS);
    ck_assert_mem_eq(got, data, count * sizeof got[0]);
}
END_TEST

START_TEST(a_write_that_is_left_active_loses_data)
{
    begin(050);
    ppu_put(&p, data, 4);
    magtape_ats_advance(p.ats, 200 * MTC_MILLISECOND);
    ck_assert(magtape_ats_active(p.channel));
    magtape_ats_advance(p.ats, 5 * MTC_MILLISECOND);
    ck_assert(!magtape_ats_active(p.channel));
    ck_assert_uint_eq(ppu_status(&p, 3), LOST_DATA);
}
END_TEST

START_TEST(a_hung_channel_is_deactivated)
{
    static const unsigned CASES[][2] = {{012, 065}, {047, 064}, {057, 064}, {000, 063}};
    ppu_function(&p, 001);
    begin(CASES[_i][0]);
    magtape_ats_output(p.channel, 0);
    ck_assert_uint_eq(magtape_ats_next_event(p.ats), 270 * MTC_MILLISECOND);
    magtape_ats_advance(p.ats, MTC_NEVER);
    ck_assert(!magtape_ats_active(p.channel));
    ck_assert_uint_eq(ppu_status(&p, 3), CASES[_i][1]);
}
END_TEST

START_TEST(the_deadman_timer_leaves_no_status)
{
    begin(040);
    ppu_get(&p, got, WORDS - 1);
    magtape_ats_advance(p.ats, 5 * MTC_SECOND);
    ck_assert(magtape_ats_active(p.channel));
    magtape_ats_advance(p.ats, 10 * MTC_MILLISECOND);
    ck_assert(!magtape_ats_active(p.channel));
    ck_assert_uint_eq(ppu_status(&p, 1), GOOD);
}
END_TEST

START_TEST(status_tells_the_end_of_operation)
{
    ppu_function(&p, 013);
    ck_assert_int_eq(magtape_ats_function(p.channel, 013), MAGTAPE_ATS_WAIT);
    begin(012);
    ck_assert_int_eq(magtape_ats_input(p.channel, got), MAGTAPE_ATS_WAIT);
    ck_assert(magtape_ats_busy(p.channel));
    ppu_function(&p, 051);
    ck_assert_int_eq(magtape_ats_function(p.channel, 012), MAGTAPE_ATS_WAIT);
    ck_assert_int_eq(magtape_ats_function(p.channel, 011), MAGTAPE_ATS_WAIT);
    ck_assert_uint_eq(ppu_status(&p, 1), GOOD | 020);
    ck_assert_uint_eq(magtape_ats_next_event(p.ats), MTC_NEVER);
    ck_assert_uint_eq(magtape_ats_peek(p.channel, 0) | magtape_ats_peek(p.channel, 17), 0);
}
END_TEST

START_TEST(master_clear_in_a_write_leaves_a_bad_block)
{
    begin(050);
    ppu_put(&p, data, WORDS);
    ck_assert_int_eq(magtape_ats_function(p.channel, 0414), MAGTAPE_ATS_DONE);
    ppu_function(&p, 020);
    ck_assert_uint_eq(ppu_do(&p, 0113), 04000 | GOOD);
    ck_assert_uint_eq(ppu_status(&p, 3), 01000);
}
END_TEST

START_TEST(both_controllers_transfer_at_once)
{
    const ppu other = {p.ats, magtape_ats_controller_at(p.ats, 1)};
    ppu_send(&other, 004, (const uint16_t[]){0261}, 1);
    ppu_do(&other, 051);
    ppu_function(&other, 050);
    magtape_ats_activate(other.channel);
    begin(040);
    size_t taken = 0;
    size_t sent = 0;
    while (magtape_ats_next_event(p.ats) != MTC_NEVER) {
        if (magtape_ats_input(p.channel, &got[taken]) == MAGTAPE_ATS_DONE) {
            taken++;
        } else if (sent == WORDS ||
                   magtape_ats_output(other.channel, data[sent]) != MAGTAPE_ATS_DONE) {
            magtape_ats_advance(p.ats, magtape_ats_next_event(p.ats));
        } else if (++sent == WORDS) {
            magtape_ats_deactivate(other.channel);
        }
    }
    ck_assert_mem_eq(got, data, sizeof data);
    ck_assert_uint_eq(ppu_status(&p, 1), GOOD);
    ck_assert_uint_eq(ppu_status(&other, 1), GOOD);
    ck_assert_uint_eq(ppu_status(&other, 2), ppu_status(&p, 2));
}
END_TEST

START_TEST(bad_options_are_refused)
{
    mtc_error error;
    magtape_ats_options options = {.size = sizeof options, .model = "7021-21"};
    ck_assert_ptr_null(magtape_ats_create(&options, &error));
    ck_assert_contains(error.message, "7021-21");
    options = (magtape_ats_options){.size = sizeof options, .equipment = 8};
    ck_assert_ptr_null(magtape_ats_create(&options, &error));
    ck_assert_contains(error.message, "equipment 8");
    ck_assert_ptr_null(magtape_ats_add_drive(p.ats, 8, NULL, &error));
    magtape_ats *single = magtape_ats_create(NULL, NULL);
    ck_assert_ptr_null(magtape_ats_controller_at(single, 1));
    magtape_ats_destroy(single);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, a_read_overruns_only_a_full_buffer, 0, 2);
    tcase_add_loop_test(tests, two_ppus_can_chain_a_write_until_the_buffer_is_dry, 0, 2);
    tcase_add_test(tests, a_write_that_is_left_active_loses_data);
    tcase_add_loop_test(tests, a_hung_channel_is_deactivated, 0, 4);
    tcase_add_test(tests, the_deadman_timer_leaves_no_status);
    tcase_add_test(tests, status_tells_the_end_of_operation);
    tcase_add_test(tests, master_clear_in_a_write_leaves_a_bad_block);
    tcase_add_test(tests, both_controllers_transfer_at_once);
    tcase_add_test(tests, bad_options_are_refused);
}
