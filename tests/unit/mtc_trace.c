/* Traces: each class tells of its own events, and a cycle comes with its lines. */
#include "tests/support/stand.h"

#include <stdio.h>

static char text[16384];
static unsigned classes_seen;
static mtc_trace_event last;
static megabus_cycle last_cycle;
static megabus_cycle last_reply;

static void keep(void *user, const mtc_trace_event *event)
{
    const size_t used = strlen(user);
    snprintf(text + used, sizeof text - used, "%s\n", event->text);
    classes_seen |= event->trace_class;
    last = *event;
    last_cycle = event->cycle ? *event->cycle : (megabus_cycle){0};
    last_reply = event->reply ? *event->reply : (megabus_cycle){0};
}

static void trace(unsigned classes)
{
    text[0] = '\0';
    classes_seen = 0;
    mtc_set_trace(R->mtc, classes, keep, text);
    megabus_set_trace(R->bus, classes, keep, text);
}

START_TEST(each_class_is_traced_alone)
{
    rig_out(R, 0, MTC_OUTPUT_INTERRUPT, 5);
    for (unsigned class = MTC_TRACE_COMMANDS; class <= MTC_TRACE_PANEL; class <<= 1) {
        trace(class);
        write_block(80, 1);
        press(MAGTAPE_BUTTON_HI_DEN);
        press(MAGTAPE_BUTTON_HI_DEN);
        ck_assert_uint_eq(classes_seen, class);
    }
}
END_TEST

START_TEST(commands_are_traced_by_name_with_their_cycles)
{
    trace(MTC_TRACE_COMMANDS);
    const uint64_t time = megabus_time(R->bus);
    status1();
    ck_assert(last.time == time && last.answer == MEGABUS_ACK);
    ck_assert_word(last_cycle.address, 0x1618);
    ck_assert_word(last_reply.data, AT_BOT);
    configure(MTC_CONFIG_INHIBIT_ANSI);
    rig_start_write(R, 0, 80, 1);
    megabus_cp_output(R->cp, RIG_CHANNEL, 0x21, 0);
    ck_assert_int_eq(last.answer, MEGABUS_NAK);
    rig_wait(R);
    rig_out(R, 0, MTC_OUTPUT_CONTROL, MTC_CONTROL_TEST);
    configure(0x1234);
    megabus_master_clear(R->bus);
    static const char *const PARTS[] = {"status1",  "bot",           "ansi",
                                        "0x010000", "write ends",    "0x21",
                                        "nak",      "0x1234 (micro", "master clear"};
    for (size_t i = 0; i < sizeof PARTS / sizeof *PARTS; i++) {
        ck_assert_contains(text, PARTS[i]);
    }
}
END_TEST

START_TEST(the_bus_traces_cycles_that_reach_no_controller)
{
    const megabus_cycle fetch = {.address = 0x1234, .lines = MEGABUS_MEMORY};
    megabus_cycle reply;
    trace(MTC_TRACE_COMMANDS);
    megabus_cp_output(R->cp, 0x2000, MTC_OUTPUT_TASK, 0);
    ck_assert_int_eq(last.answer, MEGABUS_TIMEOUT);
    ck_assert_word(last_cycle.address, 0x2007);
    megabus_cp_cycle(R->cp, &fetch, &reply);
    ck_assert_uint_eq(last_reply.lines, MEGABUS_SECOND_HALF);
    ck_assert_contains(text, "0x001234");
}
END_TEST

START_TEST(dma_and_interrupts_are_traced_with_their_cycles)
{
    FAULT(.kind = MEGABUS_FAULT_CORRECTED, .address = RIG_OUT + 18);
    trace(MTC_TRACE_DMA);
    write_block(20, 1);
    ck_assert_uint_eq(last_cycle.address, RIG_OUT + 18);
    ck_assert_uint_eq(last_reply.lines, MEGABUS_SECOND_HALF | MEGABUS_CORRECTED);
    ck_assert_word(last_reply.address, RIG_CHANNEL | MTC_DIRECTION_OUTPUT);

    trace(MTC_TRACE_INTERRUPTS);
    rig_out(R, 1, MTC_OUTPUT_INTERRUPT, 0x0400 | 9);
    rig_out(R, 1, MTC_OUTPUT_TASK, MTC_TASK_NOP);
    rig_wait(R);
    ck_assert_word(last_cycle.address, 0x0400);
    ck_assert_word(last_cycle.data, RIG_PORT(1) | 9);
    ck_assert(last_cycle.lines == MEGABUS_WRITE && last.answer == MEGABUS_NAK);
}
END_TEST

START_TEST(motion_is_traced_with_the_place_where_it_ends)
{
    MOUNT(1518);
    trace(MTC_TRACE_MOTION);
    read_block(80);
    ck_assert_contains(text, "4.3 in");
    ck_assert_contains(text, "1518 bytes");
    task(MTC_TASK_UNLOAD);
    ck_assert_contains(text, "rewinding");
    ck_assert_contains(text, "unloading");
}
END_TEST

void add_tests(TCase *tests)
{
    use_stand(tests);
    tcase_add_test(tests, each_class_is_traced_alone);
    tcase_add_test(tests, commands_are_traced_by_name_with_their_cycles);
    tcase_add_test(tests, the_bus_traces_cycles_that_reach_no_controller);
    tcase_add_test(tests, dma_and_interrupts_are_traced_with_their_cycles);
    tcase_add_test(tests, motion_is_traced_with_the_place_where_it_ends);
}
