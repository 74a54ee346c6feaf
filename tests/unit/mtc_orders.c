/* The orders of Output Task Word (CT65-01, Appendix A). Where a test is about one order, its code
 * is the manual's. */
#include "tests/support/stand.h"

#define NOISY (READY | MTC_S1_CORRECTED_MEDIA)

static const uint16_t MOVING_ORDERS[] = {0x8000, 0xC000, 0x0800, 0x0400, 0x1800,
                                         0x1400, 0x0900, 0x2800, 0x3A00, 0x2B00};

static uint64_t blocks(void)
{
    return rig_look(R, 0).blocks;
}

START_TEST(rewind_returns_to_bot)
{
    MOUNT(80, TAPE_MARK, 90);
    task(MTC_TASK_FORWARD_MARK);
    ck_assert_word(task(0x8000), AT_BOT);
    mark_time();
    ck_assert_word(task(0x8000), AT_BOT);
    ck_assert_double_lt(seconds_to_rest(), 1e-4);
    ck_assert_reads(80, 1);
}
END_TEST

START_TEST(unload_leaves_the_drive_offline_until_load)
{
    MOUNT(80, 90);
    if (_i == 1) {
        task(MTC_TASK_FORWARD_BLOCK);
    }
    ck_assert_word(task(0xC000), 0);
    ck_assert_word(status2(), MTC_S2_HIGH_DENSITY);
    ck_assert(!magtape_drive_press(R->drives[0], MAGTAPE_BUTTON_ONLINE));
    press(MAGTAPE_BUTTON_LOAD);
    rig_wait(R);
    ck_assert_word(status1(), AT_BOT | MTC_S1_ATTENTION);
    ck_assert_reads(80, 1);
}
END_TEST

START_TEST(forward_space_block_passes_one_block_or_mark)
{
    MOUNT(FLAGGED(80), TAPE_MARK, 90);
    iold(0, RIG_IN, 50);
    ck_assert_word(task(0x0800), READY);
    ck_assert_word(task(0x0800), AT_MARK);
    ck_assert_uint_eq(residue(), 50);
    ck_assert_uint_eq(R->memory[RIG_IN], 0);
    ck_assert_reads(90, 3);
    ck_assert_word(task(0x0800), LOST);
    ck_assert_word(errors2(), MTC_S2_TIME_OUT);
}
END_TEST

START_TEST(backspace_block_passes_one_block_or_mark)
{
    MOUNT(80, TAPE_MARK, FLAGGED(91));
    task(MTC_TASK_FORWARD_MARK);
    task(MTC_TASK_FORWARD_BLOCK);
    ck_assert_word(task(0x0400), READY);
    ck_assert_word(task(0x0400), AT_MARK);
    ck_assert_word(task(0x0400), READY);
    ck_assert_reads(80, 1);
}
END_TEST

START_TEST(forward_space_tape_mark_stops_after_the_mark)
{
    MOUNT(80, 80, TAPE_MARK, TAPE_MARK, 90, 100);
    ck_assert_word(task(0x1800), AT_MARK);
    ck_assert_uint_eq(blocks(), 3);
    ck_assert_word(task(0x1800), AT_MARK);
    ck_assert_reads(90, 5);
    ck_assert_word(task(0x1800), LOST);
    ck_assert_word(errors2(), MTC_S2_TIME_OUT);
}
END_TEST

START_TEST(eot_stops_forward_space_tape_mark_and_no_other_order)
{
    /* EOT is 12 inches from BOT, and each block takes 5.65. */
    mount_records((magtape_reel_options){.length_feet = 1},
                  RECORDS(8000, 8000, 8000, 8000, 8000, TAPE_MARK));
    ck_assert_word(task(0x1800), READY | MTC_S1_EOT);
    ck_assert_uint_eq(blocks(), 2);
    ck_assert_word(task(0x1800), READY | MTC_S1_EOT);
    ck_assert_uint_eq(blocks(), 3);
    ck_assert_word(read_block(8000), READY | MTC_S1_EOT);
    ck_assert(rig_holds(R, 8000, 4));
    ck_assert_word(task(MTC_TASK_BACK_MARK), AT_BOT);
}
END_TEST

START_TEST(backspace_tape_mark_stops_before_the_mark_or_at_bot)
{
    MOUNT(80, TAPE_MARK, 90, 100);
    task(MTC_TASK_FORWARD_MARK);
    task(MTC_TASK_FORWARD_BLOCK);
    task(MTC_TASK_FORWARD_BLOCK);
    ck_assert_word(task(0x1400), AT_MARK);
    ck_assert_uint_eq(blocks(), 1);
    ck_assert_word(task(0x1400), AT_BOT);
    ck_assert_word(task(0x1400), AT_BOT);
    ck_assert_word(errors2(), 0);
}
END_TEST

START_TEST(read_forward_delivers_the_block)
{
    MOUNT(32767, TAPE_MARK);
    iold(0, RIG_IN, 32767);
    ck_assert_word(task(0x0900), READY);
    ck_assert(rig_holds(R, 32767, 1));
    ck_assert_uint_eq(residue(), 0);

    ck_assert_word(read_block(80), AT_MARK);
    ck_assert_uint_eq(residue(), 80);
    ck_assert_uint_eq(R->memory[RIG_IN], 0);
}
END_TEST

START_TEST(a_read_of_range_0_spaces_or_is_refused)
{
    MOUNT(FLAGGED(80), 90);
    ck_assert_word(read_block(0), READY);
    ck_assert_reads(90, 2);

    reopen(&(mtc_options){.zero_range_check = true}, NULL);
    ck_assert_word(read_block(0), AT_BOT | MTC_S1_OPERATION_CHECK);
}
END_TEST

START_TEST(write_and_write_tape_mark_make_a_simh_image)
{
    const magtape_reel *reel = magtape_drive_reel(R->drives[0]);
    memcpy(R->memory + RIG_OUT, "NINETEEN BYTES LONG", 20);
    iold(MTC_DIRECTION_OUTPUT, RIG_OUT, 19);
    ck_assert_word(task(0x2B00), READY);
    ck_assert_uint_eq(residue(), 0);
    ck_assert_word(task(0x3A00), AT_MARK);
    size_t size = 0;
    const void *image = magtape_reel_bytes(reel, &size);
    ck_assert_uint_eq(size, 32);
    ck_assert_mem_eq(image, "\x13\0\0\0NINETEEN BYTES LONG\0\x13\0\0\0\0\0\0\0", 32);
}
END_TEST

START_TEST(erase_makes_a_gap_of_two_inches)
{
    write_block(80, 1);
    const double before = rig_look(R, 0).inches;
    ck_assert_word(task(0x2800), READY);
    ck_assert_double_eq_tol(rig_look(R, 0).inches - before, 2, 1e-6);
    write_block(90, 2);
    task(MTC_TASK_REWIND);
    ck_assert_reads(80, 1);
    ck_assert_reads(90, 2);
    ck_assert_double_eq_tol(rig_look(R, 0).inches - before, 2.6 + 172.0 / 1600, 1e-6);
}
END_TEST

START_TEST(any_write_order_ends_the_recorded_tape)
{
    for (size_t i = 7; i < 10; i++) {
        MOUNT(80, 8000, 8000, 8000);
        task(MTC_TASK_FORWARD_BLOCK);
        iold(MTC_DIRECTION_OUTPUT, RIG_OUT, 80);
        task(MOVING_ORDERS[i]);
        ck_assert_word(read_block(8000), LOST);
        task(MTC_TASK_REWIND);
        ck_assert_reads(80, 1);
    }
}
END_TEST

START_TEST(no_operation_needs_no_drive)
{
    iold(0, RIG_IN, 80);
    ck_assert_word(task(0x0000), AT_BOT);
    ck_assert_uint_eq(residue(), 80);
    ck_assert_word(rig_task(R, 1, 0x0000), 0);
}
END_TEST

START_TEST(an_undefined_code_is_an_operation_check)
{
    for (unsigned code = 0x0100; code <= 0xFF00; code += 0x0100) {
        bool defined = code == 0x0500;
        for (size_t i = 0; i < 10; i++) {
            defined |= code == MOVING_ORDERS[i];
        }
        iold(code & 0x0200 ? MTC_DIRECTION_OUTPUT : 0, RIG_IN, 20);
        ck_assert_msg(defined || task((uint16_t)code) == (AT_BOT | MTC_S1_OPERATION_CHECK),
                      "order 0x%04X", code);
    }
}
END_TEST

START_TEST(an_offline_drive_refuses_every_order_but_no_operation)
{
    press(MAGTAPE_BUTTON_ONLINE);
    for (size_t i = 0; i < 10; i++) {
        iold(MOVING_ORDERS[i] == 0x2B00 ? MTC_DIRECTION_OUTPUT : 0, RIG_IN, 80);
        ck_assert_word(task(MOVING_ORDERS[i]), MTC_S1_BOT | MTC_S1_OPERATION_CHECK);
    }
    ck_assert_word(task(0x0500), MTC_S1_BOT | MTC_S1_OPERATION_CHECK);
    ck_assert_word(errors2(), 0);
}
END_TEST

START_TEST(a_protected_reel_refuses_the_three_write_orders)
{
    mount_records((magtape_reel_options){.ring = false}, RECORDS(80));
    for (size_t i = 7; i < 10; i++) {
        iold(MTC_DIRECTION_OUTPUT, RIG_OUT, 80);
        ck_assert_word(task(MOVING_ORDERS[i]), AT_BOT | MTC_S1_OPERATION_CHECK);
    }
    ck_assert_reads(80, 1);
}
END_TEST

START_TEST(a_wrong_direction_or_range_moves_nothing)
{
    static const struct {
        uint16_t order;
        uint16_t direction;
        uint16_t range;
    } CASES[] = {
        {0x0900, 0x40, 80},   {0x0900, 0x40, 0}, {0x0900, 0, 0x8000},    {0x2B00, 0, 80},
        {0x2B00, 0x40, 0x00}, {0x2B00, 0x40, 1}, {0x2B00, 0x40, 0x8050},
    };
    MOUNT(80);
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        iold(CASES[i].direction, 0x1234, CASES[i].range);
        ck_assert_word(task(CASES[i].order), AT_BOT | MTC_S1_OPERATION_CHECK);
        ck_assert_word(residue(), CASES[i].range);
        ck_assert_word(rig_in(R, 0, MTC_INPUT_ADDRESS), 0x1234);
    }
}
END_TEST

START_TEST(blocks_of_up_to_11_bytes_are_noise)
{
    if (_i == 1) {
        select_800_bpi();
    }
    MOUNT(11, 12, 1, 17, 5, TAPE_MARK);
    ck_assert_word(read_block(12), NOISY);
    ck_assert(rig_holds(R, 12, 2));
    ck_assert_word(task(MTC_TASK_FORWARD_BLOCK), NOISY);
    ck_assert_uint_eq(blocks(), 4);
    ck_assert_word(read_block(80), NOISY | AT_MARK);
    ck_assert_uint_eq(residue(), 80);
    ck_assert_word(task(MTC_TASK_BACK_BLOCK), AT_MARK);
    ck_assert_word(task(MTC_TASK_BACK_BLOCK), NOISY);
    ck_assert_reads(17, 4);
    ck_assert_word(task(MTC_TASK_BACK_MARK), NOISY | AT_BOT);
    ck_assert_word(task(MTC_TASK_FORWARD_MARK), NOISY | AT_MARK);
}
END_TEST

START_TEST(no_order_ends_within_its_own_cycle)
{
    reopen(&(mtc_options){.fast_timing = _i == 1}, NULL);
    static const uint16_t ORDERS[] = {0x0000, 0x0500, 0xFF00, 0x8000, 0x0400, 0x3A00, 0xC000};
    for (size_t i = 0; i < sizeof ORDERS / sizeof *ORDERS; i++) {
        start_task(ORDERS[i]);
        pass_ms(0.01);
        ck_assert(mtc_busy(R->mtc, 0));
        rig_wait(R);
        ck_assert(!mtc_busy(R->mtc, 0));
    }
}
END_TEST

START_TEST(the_data_path_is_first_come_first_served)
{
    static const unsigned TURNS[] = {2, 0, 3, 1};
    static const uint16_t ORDERS[] = {0x0900, 0x2B00, 0x3A00, 0x0400};
    for (unsigned port = 0; port < 4; port++) {
        if (port > 0) {
            rig_mount_blank(R, port, 0);
        }
        rig_out(R, port, MTC_OUTPUT_INTERRUPT, (uint16_t)(port + 1));
    }
    for (size_t i = 0; i < 4; i++) {
        megabus_cp_iold(R->cp, RIG_PORT(TURNS[i]) | (i == 1 ? 0x40 : 0), RIG_OUT, 80);
        rig_out(R, TURNS[i], MTC_OUTPUT_TASK, ORDERS[i]);
    }
    pass_ms(3900);
    ck_assert_word(next_interrupt(), 0);
    ck_assert_word(mtc_peek(R->mtc, 0, MTC_INPUT_STATUS1), AT_BOT);
    rig_wait(R);
    for (size_t i = 0; i < 4; i++) {
        ck_assert_uint_eq(next_interrupt() & 0x3F, TURNS[i] + 1);
    }
    ck_assert_word(status1(), READY);
}
END_TEST

START_TEST(rewinds_and_refusals_do_not_wait_for_the_data_path)
{
    for (unsigned port = 1; port < 3; port++) {
        rig_mount_blank(R, port, 0);
        rig_write(R, port, 8000, 1);
    }
    rig_start_read(R, 0, 80); /* four seconds of blank tape */
    rig_out(R, 1, MTC_OUTPUT_TASK, MTC_TASK_REWIND);
    rig_out(R, 2, MTC_OUTPUT_TASK, MTC_TASK_UNLOAD);
    rig_out(R, 3, MTC_OUTPUT_TASK, MTC_TASK_ERASE);
    pass_ms(10);
    ck_assert(mtc_peek(R->mtc, 1, MTC_INPUT_STATUS2) & MTC_S2_REWINDING);
    ck_assert(mtc_peek(R->mtc, 2, MTC_INPUT_STATUS2) & MTC_S2_REWINDING);
    ck_assert_word(rig_in(R, 3, MTC_INPUT_STATUS1), MTC_S1_OPERATION_CHECK);
    pass_ms(3000);
    ck_assert_word(rig_in(R, 1, MTC_INPUT_STATUS1), AT_BOT);
    ck_assert_word(rig_in(R, 2, MTC_INPUT_STATUS1), 0);
    ck_assert(mtc_busy(R->mtc, 0));
}
END_TEST

void add_tests(TCase *tests)
{
    use_stand(tests);
    tcase_add_test(tests, rewind_returns_to_bot);
    tcase_add_loop_test(tests, unload_leaves_the_drive_offline_until_load, 0, 2);
    tcase_add_test(tests, forward_space_block_passes_one_block_or_mark);
    tcase_add_test(tests, backspace_block_passes_one_block_or_mark);
    tcase_add_test(tests, forward_space_tape_mark_stops_after_the_mark);
    tcase_add_test(tests, eot_stops_forward_space_tape_mark_and_no_other_order);
    tcase_add_test(tests, backspace_tape_mark_stops_before_the_mark_or_at_bot);
    tcase_add_test(tests, read_forward_delivers_the_block);
    tcase_add_test(tests, a_read_of_range_0_spaces_or_is_refused);
    tcase_add_test(tests, write_and_write_tape_mark_make_a_simh_image);
    tcase_add_test(tests, erase_makes_a_gap_of_two_inches);
    tcase_add_test(tests, any_write_order_ends_the_recorded_tape);
    tcase_add_test(tests, no_operation_needs_no_drive);
    tcase_add_test(tests, an_undefined_code_is_an_operation_check);
    tcase_add_test(tests, an_offline_drive_refuses_every_order_but_no_operation);
    tcase_add_test(tests, a_protected_reel_refuses_the_three_write_orders);
    tcase_add_test(tests, a_wrong_direction_or_range_moves_nothing);
    tcase_add_loop_test(tests, blocks_of_up_to_11_bytes_are_noise, 0, 2);
    tcase_add_loop_test(tests, no_order_ends_within_its_own_cycle, 0, 2);
    tcase_add_test(tests, the_data_path_is_first_come_first_served);
    tcase_add_test(tests, rewinds_and_refusals_do_not_wait_for_the_data_path);
}
