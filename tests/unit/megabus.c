/* The simulated bus: cycles, memory, CPs, and several controllers. */
#include "tests/support/allocation.h"
#include "tests/support/stand.h"

static megabus_cycle reply;

static megabus_answer memory_cycle(uint32_t address, uint16_t data, unsigned lines)
{
    const megabus_cycle cycle = {address, data, (uint8_t)(MEGABUS_MEMORY | lines), 0};
    return megabus_cp_cycle(R->cp, &cycle, &reply);
}

static mtc_controller *add_controller(unsigned channel, mtc_error *error)
{
    const mtc_options options = {.size = sizeof options, .channel = channel, .bus = R->bus};
    return mtc_create(&options, error);
}

static megabus_cp *add_cp(unsigned channel, mtc_error *error)
{
    const megabus_cp_options options = {.size = sizeof options, .channel = channel};
    return megabus_add_cp(R->bus, &options, error);
}

START_TEST(each_lane_has_odd_parity)
{
    static const struct {
        megabus_cycle cycle;
        unsigned ones;
    } CASES[] = {
        {{0x000000, 0x0000, 0, 0}, MEGABUS_LANE_ADDRESS | MEGABUS_LANE_HIGH | MEGABUS_LANE_LOW},
        {{0x010000, 0x8007, 0, 0}, 0},
        {{0x030100, 0x0110, 0, 0}, MEGABUS_LANE_ADDRESS},
        {{0x800001, 0xFF01, 0, 0}, MEGABUS_LANE_HIGH},
        {{0x070000, 0x0281, 0, 0}, MEGABUS_LANE_LOW},
        {{0x070000, 0x0281, 0, MEGABUS_LANE_LOW | MEGABUS_LANE_HIGH}, MEGABUS_LANE_HIGH},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        ck_assert_uint_eq(megabus_parity(&CASES[i].cycle), CASES[i].ones);
    }
}
END_TEST

START_TEST(memory_takes_words_and_bytes)
{
    ck_assert_int_eq(memory_cycle(0x100, 0x1234, MEGABUS_WRITE), MEGABUS_ACK);
    ck_assert_uint_eq(reply.lines, 0);
    ck_assert_int_eq(memory_cycle(0x102, 0xABCD, MEGABUS_WRITE | MEGABUS_BYTE), MEGABUS_ACK);
    ck_assert_int_eq(memory_cycle(0x105, 0xABCD, MEGABUS_WRITE | MEGABUS_BYTE), MEGABUS_ACK);
    ck_assert_mem_eq(R->memory + 0x100, "\x12\x34\xAB\0\0\xCD", 6);

    ck_assert_int_eq(memory_cycle(0x100, 0x0445, 0), MEGABUS_ACK);
    ck_assert_word(reply.data, 0x1234);
    ck_assert_word(reply.address, 0x0445);
    ck_assert_uint_eq(reply.lines, MEGABUS_SECOND_HALF);
}
END_TEST

START_TEST(cycles_take_their_time)
{
    uint16_t word = 0;
    mark_time();
    configure(0);
    ck_assert_double_eq_tol(seconds_to_rest(), 300e-9, 1e-12);
    mark_time();
    status1();
    ck_assert_double_eq_tol(seconds_to_rest(), 600e-9, 1e-12);
    mark_time();
    ck_assert_int_eq(megabus_cp_input(R->cp, 0x1800, MTC_INPUT_ID, &word), MEGABUS_TIMEOUT);
    ck_assert_double_eq_tol(seconds_to_rest(), 5e-6, 1e-12);
}
END_TEST

START_TEST(nothing_answers_beyond_memory_or_between_controllers)
{
    uint32_t bytes = 0;
    megabus_memory(R->bus, &bytes);
    ck_assert_uint_eq(bytes, 1 << 20);
    ck_assert_int_eq(memory_cycle(bytes - 2, 0, 0), MEGABUS_ACK);
    ck_assert_int_eq(memory_cycle(bytes, 0, 0), MEGABUS_TIMEOUT);
    ck_assert_int_eq(megabus_cp_output(R->cp, 0x15C0, MTC_OUTPUT_RANGE, 0), MEGABUS_TIMEOUT);
    ck_assert_int_eq(megabus_cp_output(R->cp, 0x17C0, MTC_OUTPUT_RANGE, 0), MEGABUS_ACK);
    ck_assert_int_eq(megabus_cp_iold(R->cp, 0x1800, 0, 0), MEGABUS_TIMEOUT);
}
END_TEST

START_TEST(a_fault_covers_whole_words_and_no_more)
{
    FAULT(.kind = MEGABUS_FAULT_NAK, .address = 0x103, .bytes = 2);
    FAULT(.kind = MEGABUS_FAULT_ABSENT, .address = 0x200);
    ck_assert_int_eq(memory_cycle(0x100, 0, 0), MEGABUS_ACK);
    ck_assert_int_eq(memory_cycle(0x102, 0, 0), MEGABUS_NAK);
    ck_assert_int_eq(memory_cycle(0x105, 0, MEGABUS_BYTE), MEGABUS_NAK);
    ck_assert_int_eq(memory_cycle(0x106, 0, 0), MEGABUS_ACK);
    ck_assert_int_eq(memory_cycle(0xFFFFE, 0, 0), MEGABUS_TIMEOUT);
    megabus_clear_faults(R->bus);
    ck_assert_int_eq(memory_cycle(0x102, 0, 0), MEGABUS_ACK);
}
END_TEST

START_TEST(a_master_tries_again_after_wait)
{
    FAULT(.kind = MEGABUS_FAULT_SLOW, .delay = 3000);
    mark_time();
    ck_assert_int_eq(memory_cycle(0, 0x4142, MEGABUS_WRITE), MEGABUS_ACK);
    ck_assert_double_eq_tol(seconds_to_rest(), 3300e-9, 1e-12);
    ck_assert_mem_eq(R->memory, "AB", 2);
}
END_TEST

static void count_event(void *user, const mtc_trace_event *event)
{
    *(unsigned *)user += event->cycle != NULL;
}

START_TEST(a_refused_iold_sends_no_range)
{
    unsigned cycles = 0;
    start_task(MTC_TASK_ERASE);
    mtc_set_trace(R->mtc, MTC_TRACE_COMMANDS, count_event, &cycles);
    ck_assert_int_eq(megabus_cp_iold(R->cp, RIG_PORT(0), 0x1000, 80), MEGABUS_NAK);
    ck_assert_int_eq(mtc_iold(R->mtc, RIG_PORT(0), 0x1000, 80), MEGABUS_NAK);
    ck_assert_uint_eq(cycles, 2);
    ck_assert_int_eq(megabus_cp_iold(R->cp, RIG_PORT(1), 0x1000, 80), MEGABUS_ACK);
    ck_assert_uint_eq(cycles, 4);
    mtc_set_trace(R->mtc, 0, NULL, NULL);
}
END_TEST

START_TEST(ioh_moves_the_left_byte)
{
    uint8_t byte = 0x3A;
    ck_assert_int_eq(megabus_cp_ioh(R->cp, RIG_CHANNEL, MTC_OUTPUT_TASK, &byte), MEGABUS_ACK);
    ck_assert_int_eq(megabus_cp_ioh(R->cp, RIG_CHANNEL, MTC_INPUT_STATUS1, &byte), MEGABUS_NAK);
    rig_wait(R);
    ck_assert_int_eq(megabus_cp_ioh(R->cp, RIG_CHANNEL, MTC_INPUT_STATUS1, &byte), MEGABUS_ACK);
    ck_assert_uint_eq(byte, AT_MARK >> 8);
    ck_assert_int_eq(megabus_cp_ioh(R->cp, 0x2000, MTC_INPUT_ID, &byte), MEGABUS_TIMEOUT);
}
END_TEST

START_TEST(overlapping_channels_are_refused)
{
    mtc_error error;
    ck_assert_ptr_null(add_controller(0x1600, &error));
    ck_assert_int_eq(error.code, MTC_ERROR_IN_USE);
    ck_assert_contains(error.message, "0x1600");
    ck_assert_ptr_null(add_cp(0x17C0, &error));
    ck_assert_int_eq(error.code, MTC_ERROR_IN_USE);
    ck_assert_ptr_null(add_cp(0, &error));
    ck_assert_ptr_nonnull(add_cp(0x19C0, &error));
    ck_assert_ptr_null(add_controller(0x1800, &error));
    ck_assert_contains(error.message, "0x19C0");

    for (unsigned i = 0; i < 2; i++) {
        mtc_controller *neighbour = add_controller(0x1400, &error);
        ck_assert_ptr_nonnull(neighbour);
        mtc_destroy(neighbour);
    }
}
END_TEST

START_TEST(controllers_work_at_once_and_master_clear_reaches_all)
{
    mtc_controller *other = add_controller(0x1800, NULL);
    const magtape_reel_options ring = {.size = sizeof ring, .ring = true};
    ck_assert(magtape_drive_mount_ready(mtc_add_drive(other, 0, "MTU9609", NULL),
                                        magtape_reel_open_memory(NULL, 0, &ring, NULL), NULL));
    mark_time();
    rig_start_write(R, 0, 1518, 1);
    ck_assert_int_eq(megabus_cp_iold(R->cp, 0x1840, RIG_OUT, 1518), MEGABUS_ACK);
    ck_assert_int_eq(megabus_cp_output(R->cp, 0x1800, MTC_OUTPUT_TASK, 0x2B00), MEGABUS_ACK);
    ck_assert_uint_eq(mtc_next_event(other), megabus_next_event(R->bus));
    /* The slower drive alone: a 2-inch erase, the initial gap, an inch of block and half a gap. */
    ck_assert_double_eq_tol(seconds_to_rest(), 6.3 / 45, 1e-5);
    ck_assert_word(mtc_peek(other, 0, MTC_INPUT_STATUS1), READY);
    ck_assert_word(status1(), READY);

    megabus_master_clear(R->bus);
    ck_assert_word(mtc_peek(other, 0, MTC_INPUT_TASK), 0);
    ck_assert_word(mtc_peek(R->mtc, 0, MTC_INPUT_TASK), 0);
    mtc_destroy(other);
}
END_TEST

START_TEST(the_lower_slot_has_priority_and_the_cp_comes_last)
{
    mtc_controller *second = add_controller(0x1400, NULL);
    mtc_output(second, 0x1400, MTC_OUTPUT_INTERRUPT, 1);
    mtc_output(R->mtc, 0x1600, MTC_OUTPUT_INTERRUPT, 2);
    mtc_output(second, 0x1400, MTC_OUTPUT_CONTROL, MTC_CONTROL_STOP);
    mtc_output(R->mtc, 0x1600, MTC_OUTPUT_CONTROL, MTC_CONTROL_STOP);
    /* The channel is busy until its interrupt has had the bus. */
    ck_assert_word(status1(), AT_BOT);
    ck_assert_word(next_interrupt(), 0x1600 | 2);
    ck_assert_word(next_interrupt(), 0x1400 | 1);
    mtc_destroy(second);
}
END_TEST

START_TEST(an_interrupt_goes_to_the_cp_that_was_named)
{
    megabus_cp *second = add_cp(0x0040, NULL);
    unsigned channel = 0;
    unsigned level = 0;
    uint16_t word = 0;
    rig_out(R, 0, MTC_OUTPUT_INTERRUPT, 0x0040 | 7);
    megabus_cp_set_level(R->cp, 0);
    task(MTC_TASK_NOP);
    ck_assert_word(next_interrupt(), 0);
    ck_assert(megabus_cp_take_interrupt(second, &channel, &level));
    ck_assert_word(channel | level, RIG_CHANNEL | 7);
    ck_assert_int_eq(megabus_cp_input(second, RIG_CHANNEL, MTC_INPUT_INTERRUPT, &word),
                     MEGABUS_ACK);
    ck_assert_word(word, 0x0047);
}
END_TEST

START_TEST(a_cp_accepts_only_levels_below_its_own)
{
    for (unsigned level = 1; level < 63; level++) {
        megabus_cp_set_level(R->cp, level);
        rig_out(R, 0, MTC_OUTPUT_INTERRUPT, (uint16_t)level);
        start_task(MTC_TASK_NOP);
        rig_wait(R);
        ck_assert(mtc_busy(R->mtc, 0));
        megabus_cp_set_level(R->cp, level + 1);
        rig_wait(R);
        ck_assert(!mtc_busy(R->mtc, 0));
        if (level == 5) {
            ck_assert_word(next_interrupt(), RIG_CHANNEL | 1);
        }
    }
    for (unsigned level = 2; level < 63; level++) {
        ck_assert_word(next_interrupt(), RIG_CHANNEL | level);
    }
    ck_assert_word(next_interrupt(), 0);
}
END_TEST

static megabus_cp *entering;

static void enter_level(void *user, unsigned channel, unsigned level)
{
    *(unsigned *)user = channel | level;
    megabus_cp_set_level(entering, level);
}

START_TEST(a_cp_can_enter_the_level_from_its_callback)
{
    unsigned taken = 0;
    const megabus_cp_options options = {sizeof options, 0x0080, &taken, enter_level};
    entering = megabus_add_cp(R->bus, &options, NULL);
    for (unsigned port = 0; port < 2; port++) {
        rig_out(R, port, MTC_OUTPUT_INTERRUPT, 0x0080 | 9);
        rig_out(R, port, MTC_OUTPUT_TASK, MTC_TASK_NOP);
    }
    rig_wait(R);
    ck_assert_word(taken, RIG_PORT(0) | 9);
    megabus_cp_set_level(entering, 63);
    rig_wait(R);
    ck_assert_word(taken, RIG_PORT(1) | 9);
    ck_assert(!megabus_cp_take_interrupt(entering, NULL, NULL));
}
END_TEST

START_TEST(impossible_buses_cps_and_faults_are_refused)
{
    mtc_error error;
    ck_assert_ptr_null(megabus_create(&(megabus_options){sizeof(megabus_options), 1001}, &error));
    ck_assert_contains(error.message, "1001");
    ck_assert_ptr_null(
        megabus_create(&(megabus_options){sizeof(megabus_options), 0x1000002}, NULL));
    ck_assert_ptr_null(add_cp(0x0041, &error));
    ck_assert_contains(error.message, "0x0041");

    const size_t size = sizeof(megabus_fault);
    const megabus_fault faults[] = {
        {.size = size},
        {size, MEGABUS_FAULT_NAK, .address = 0x1000000},
        {size, MEGABUS_FAULT_NAK, .address = 0xFFFFFF, .bytes = 2},
        {size, MEGABUS_FAULT_PARITY, .lanes = 8},
        {size, MEGABUS_FAULT_SLOW, .delay = 1000000001},
    };
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        ck_assert(!megabus_add_fault(R->bus, &faults[i], &error));
        ck_assert_int_eq(error.code, MTC_ERROR_INVALID);
    }
    for (unsigned i = 0; i < MEGABUS_MAX_FAULTS; i++) {
        FAULT(.kind = MEGABUS_FAULT_CORRECTED);
    }
    ck_assert(
        !megabus_add_fault(R->bus, &(megabus_fault){size, .kind = MEGABUS_FAULT_NAK}, &error));
    ck_assert_contains(error.message, "256");
}
END_TEST

START_TEST(each_failed_allocation_is_an_error)
{
    for (unsigned long failing = 1;; failing++) {
        mtc_error error = {0};
        allocation_watch(failing);
        megabus_bus *bus = megabus_create(NULL, &error);
        const mtc_options options = {.size = sizeof options, .bus = bus};
        mtc_controller *mtc =
            bus && megabus_add_cp(bus, NULL, &error) ? mtc_create(&options, &error) : NULL;
        magtape_reel *reel = mtc ? magtape_reel_open_memory(NULL, 0, NULL, &error) : NULL;
        const bool failed = allocation_count() >= failing;
        ck_assert(failed == (reel == NULL));
        ck_assert_int_eq(error.code, failed ? MTC_ERROR_NO_MEMORY : 0);
        magtape_reel_close(reel, NULL);
        mtc_destroy(mtc);
        megabus_destroy(bus);
        if (!failed) {
            break;
        }
    }
}
END_TEST

static void keep_cycle(void *user, const mtc_trace_event *event)
{
    *(megabus_cycle *)user = *event->cycle;
}

START_TEST(a_request_carries_its_cp_and_ioh_the_byte_line)
{
    megabus_cycle seen = {0};
    uint8_t byte = 0;
    mtc_set_trace(R->mtc, MTC_TRACE_COMMANDS, keep_cycle, &seen);
    megabus_cp_ioh(add_cp(0x00C0, NULL), RIG_CHANNEL, MTC_INPUT_ID, &byte);
    mtc_set_trace(R->mtc, 0, NULL, NULL);
    ck_assert_word(seen.data, 0x00C0);
    ck_assert_uint_eq(seen.lines, MEGABUS_BYTE);
}
END_TEST

START_TEST(no_cp_accepts_level_63)
{
    rig_out(R, 0, MTC_OUTPUT_INTERRUPT, 63);
    start_task(MTC_TASK_NOP);
    megabus_cp_set_level(R->cp, 64);
    rig_wait(R);
    ck_assert(mtc_busy(R->mtc, 0));
}
END_TEST

static void meddle(void *user, unsigned channel, unsigned level)
{
    const uint64_t time = megabus_time(R->bus);
    *(megabus_answer *)user = megabus_cp_output(R->cp, channel, MTC_OUTPUT_RANGE, (uint16_t)level);
    mtc_master_clear(R->mtc);
    mtc_advance(R->mtc, MTC_SECOND);
    megabus_advance(R->bus, MTC_SECOND);
    ck_assert_int_eq(memory_cycle(0, 0, 0), MEGABUS_WAIT);
    ck_assert_uint_eq(megabus_time(R->bus), time);
}

START_TEST(a_callback_cannot_start_cycles_or_time)
{
    megabus_answer answer = MEGABUS_ACK;
    const megabus_cp_options options = {sizeof options, 0x0080, &answer, meddle};
    megabus_add_cp(R->bus, &options, NULL);
    rig_out(R, 0, MTC_OUTPUT_INTERRUPT, 0x0080 | 9);
    ck_assert_word(task(MTC_TASK_WRITE_MARK), AT_MARK);
    ck_assert_int_eq(answer, MEGABUS_WAIT);
}
END_TEST

START_TEST(a_word_is_not_both_corrected_and_uncorrectable)
{
    FAULT(.kind = MEGABUS_FAULT_CORRECTED);
    FAULT(.kind = MEGABUS_FAULT_UNCORRECTABLE);
    memory_cycle(0, 0, 0);
    ck_assert_uint_eq(reply.lines, MEGABUS_SECOND_HALF | MEGABUS_UNCORRECTABLE);
}
END_TEST

void add_tests(TCase *tests)
{
    use_stand(tests);
    tcase_add_test(tests, each_lane_has_odd_parity);
    tcase_add_test(tests, memory_takes_words_and_bytes);
    tcase_add_test(tests, cycles_take_their_time);
    tcase_add_test(tests, nothing_answers_beyond_memory_or_between_controllers);
    tcase_add_test(tests, a_fault_covers_whole_words_and_no_more);
    tcase_add_test(tests, a_master_tries_again_after_wait);
    tcase_add_test(tests, a_refused_iold_sends_no_range);
    tcase_add_test(tests, ioh_moves_the_left_byte);
    tcase_add_test(tests, overlapping_channels_are_refused);
    tcase_add_test(tests, controllers_work_at_once_and_master_clear_reaches_all);
    tcase_add_test(tests, the_lower_slot_has_priority_and_the_cp_comes_last);
    tcase_add_test(tests, an_interrupt_goes_to_the_cp_that_was_named);
    tcase_add_test(tests, a_cp_accepts_only_levels_below_its_own);
    tcase_add_test(tests, a_cp_can_enter_the_level_from_its_callback);
    tcase_add_test(tests, impossible_buses_cps_and_faults_are_refused);
    tcase_add_test(tests, each_failed_allocation_is_an_error);
    tcase_add_test(tests, a_request_carries_its_cp_and_ioh_the_byte_line);
    tcase_add_test(tests, no_cp_accepts_level_63);
    tcase_add_test(tests, a_callback_cannot_start_cycles_or_time);
    tcase_add_test(tests, a_word_is_not_both_corrected_and_uncorrectable);
}
