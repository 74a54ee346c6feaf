/* What an order costs the host, in things that can be counted. Time is the benchmark's. */
#include "tests/support/allocation.h"
#include "tests/support/stand.h"

enum { BLOCKS = 300, LONGEST = 32000 };

/* Makes no assertion, because Check allocates. Returns the order's events, or 0 if it failed. */
static unsigned events_of(uint16_t task, unsigned direction, uint16_t range)
{
    unsigned events = 0;
    uint16_t status = 0;
    megabus_cp_iold(R->cp, RIG_CHANNEL | direction, RIG_OUT, range);
    megabus_cp_output(R->cp, RIG_CHANNEL, MTC_OUTPUT_TASK, task);
    for (; megabus_next_event(R->bus) != MTC_NEVER; events++) {
        megabus_advance(R->bus, megabus_next_event(R->bus));
    }
    megabus_cp_input(R->cp, RIG_CHANNEL, MTC_INPUT_STATUS1, &status);
    const bool good = (status & ~(unsigned)MTC_S1_BOT) == READY;
    return good && megabus_cp_take_interrupt(R->cp, NULL, NULL) ? events : 0;
}

static unsigned events_of_a_pass(void)
{
    unsigned events = 0;
    for (unsigned i = 0; i < BLOCKS; i++) {
        events += events_of(MTC_TASK_WRITE, MTC_DIRECTION_OUTPUT, (uint16_t)(LONGEST - i * 100));
    }
    for (unsigned i = 0; i < BLOCKS; i++) {
        events += events_of(MTC_TASK_BACK_BLOCK, 0, 0);
    }
    for (unsigned i = 0; i < BLOCKS; i++) {
        events += events_of(MTC_TASK_READ, 0, (uint16_t)(LONGEST - i * 100));
    }
    return events + events_of(MTC_TASK_REWIND, 0, 0);
}

START_TEST(an_order_is_one_event_and_allocates_nothing)
{
    static const char *const NAMES[] = {"t.tap", "t.tpc", "t.aws"};
    char path[TEST_PATH_SIZE];
    const mtc_options timing = {.fast_timing = _i % 2 != 0};
    const magtape_reel_options options = {.size = sizeof options, .ring = true};
    reopen(&timing, NULL);
    change_reel(magtape_reel_open(scratch_path(path, NAMES[_i / 2]), &options, NULL));
    rig_out(R, 0, MTC_OUTPUT_INTERRUPT, 10);
    events_of_a_pass();

    allocation_watch(0);
    const unsigned events = events_of_a_pass();
    const unsigned long allocations = allocation_count();
    ck_assert_uint_eq(allocations, 0);
    ck_assert_uint_eq(events, 3 * BLOCKS + 1);
}
END_TEST

void add_tests(TCase *tests)
{
    use_stand(tests);
    tcase_add_loop_test(tests, an_order_is_one_event_and_allocates_nothing, 0, 6);
}
