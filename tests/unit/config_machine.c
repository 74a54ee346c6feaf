#include "base/bytes.h"
#include "base/hash.h"
#include "mtc9640.h"
#include "tests/support/allocation.h"
#include "tests/support/suite.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static mtc_error error;
static char ini[TEST_PATH_SIZE];
static char image[TEST_PATH_SIZE];

static mtc_machine *try_open(const char *text)
{
    write_file(scratch_path(ini, "m.ini"), text, strlen(text));
    scratch_path(image, "a.tap");
    return mtc_machine_open(ini, NULL, &error);
}

static mtc_machine *open_machine(const char *text)
{
    mtc_machine *machine = try_open(text);
    ck_assert_msg(machine != NULL, "%s", error.message);
    return machine;
}

static uint16_t input(mtc_machine *machine, unsigned channel, unsigned function)
{
    uint16_t word = 0;
    ck_assert_int_eq(megabus_cp_input(mtc_machine_cp(machine), channel, function, &word),
                     MEGABUS_ACK);
    return word;
}

static void start_write(mtc_machine *machine, uint16_t range)
{
    megabus_cp *cp = mtc_machine_cp(machine);
    ck_assert_int_eq(megabus_cp_iold(cp, 0x1640, 0, range), MEGABUS_ACK);
    ck_assert_int_eq(megabus_cp_output(cp, 0x1600, MTC_OUTPUT_TASK, MTC_TASK_WRITE), MEGABUS_ACK);
}

static uint8_t *save(mtc_machine *machine, size_t *size)
{
    *size = mtc_machine_save(machine, NULL, 0, &error);
    ck_assert_msg(*size > 0, "%s", error.message);
    uint8_t *bytes = malloc(*size);
    ck_assert_uint_eq(mtc_machine_save(machine, bytes, *size, &error), *size);
    return bytes;
}

static size_t image_size(void)
{
    size_t size = 0;
    free(read_file(image, &size));
    return size;
}

#define WRITABLE "[bus]\nmemory = 4K\n[drive 0]\nimage = a.tap\nring = yes\n"

START_TEST(a_named_reel_is_ready_with_attention_clear)
{
    mtc_machine *machine = open_machine("[bus]\nmemory = 8K\n[mtc]\nchannel = 0x400\n"
                                        "[drive 1]\nmodel = MTU9109\ndensity = 800\nimage = blank");
    ck_assert_uint_eq(input(machine, 0x480, MTC_INPUT_STATUS1), MTC_S1_READY | MTC_S1_BOT);
    ck_assert_uint_eq(input(machine, 0x480, MTC_INPUT_STATUS2), MTC_S2_ONLINE);
    ck_assert_uint_eq(input(machine, 0x480, MTC_INPUT_ID), 0x204D);
    ck_assert_ptr_null(mtc_drive(mtc_machine_controller(machine), 0));
    uint32_t bytes = 0;
    megabus_memory(mtc_machine_bus(machine), &bytes);
    ck_assert_uint_eq(bytes, 8192);
    ck_assert(mtc_machine_close(machine, &error));
}

static const char *const FAILURES[] = {
    WRITABLE "[drive 1]\nring = maybe\n",
    WRITABLE "[drive 1]\nimage = missing.tap\n",
    WRITABLE "[drive 1]\nimage = no/folder.tap\nring = yes\n",
};

START_TEST(a_failure_leaves_no_new_image)
{
    ck_assert_ptr_null(try_open(FAILURES[_i]));
    ck_assert_int_ne(access(image, F_OK), 0);
}

START_TEST(a_failure_keeps_an_empty_image_that_was_there)
{
    write_file(scratch_path(image, "a.tap"), "", 0);
    ck_assert_ptr_null(try_open(FAILURES[2]));
    ck_assert_int_eq(access(image, F_OK), 0);
}

START_TEST(a_snapshot_in_mid_write_goes_on_from_another_folder)
{
    ck_assert_int_eq(chdir(scratch_path(ini, ".")), 0);
    write_file("m.ini", WRITABLE, strlen(WRITABLE));
    mtc_machine *machine = mtc_machine_open("m.ini", NULL, &error);
    ck_assert_ptr_nonnull(machine);
    start_write(machine, 4000);
    megabus_advance(mtc_machine_bus(machine), 70000000);
    ck_assert(mtc_busy(mtc_machine_controller(machine), 0));
    const uint64_t time = megabus_time(mtc_machine_bus(machine));
    size_t size = 0;
    uint8_t *bytes = save(machine, &size);
    ck_assert(mtc_machine_close(machine, &error));

    ck_assert_int_eq(chdir("/"), 0);
    machine = mtc_machine_restore(bytes, size, NULL, &error);
    free(bytes);
    ck_assert_msg(machine != NULL, "%s", error.message);
    ck_assert_uint_eq(megabus_time(mtc_machine_bus(machine)), time);
    megabus_advance(mtc_machine_bus(machine), MTC_NEVER);
    ck_assert_uint_eq(input(machine, 0x1600, MTC_INPUT_STATUS1), MTC_S1_READY);
    ck_assert(mtc_machine_close(machine, &error));
    scratch_path(image, "a.tap");
    ck_assert_uint_eq(image_size(), 4 + 4000 + 4);
}

static uint8_t *snapshot_after_one_block(size_t *size)
{
    mtc_machine *machine = open_machine(WRITABLE "[drive 2]\nimage = blank\n");
    start_write(machine, 20);
    megabus_advance(mtc_machine_bus(machine), MTC_NEVER);
    start_write(machine, 40);
    uint8_t *bytes = save(machine, size);
    ck_assert(mtc_machine_close(machine, &error));
    return bytes;
}

START_TEST(a_failed_restore_creates_and_changes_nothing)
{
    size_t size = 0;
    uint8_t *bytes = snapshot_after_one_block(&size);
    write_file(image, "\0\0\0\0", 4);
    ck_assert_ptr_null(mtc_machine_restore(bytes, size, NULL, &error));
    ck_assert_int_eq(error.code, MTC_ERROR_SNAPSHOT);
    ck_assert_uint_eq(image_size(), 4);

    ck_assert_int_eq(remove(image), 0);
    ck_assert_ptr_null(mtc_machine_restore(bytes, size, NULL, &error));
    ck_assert_contains(error.message, "a.tap");
    ck_assert_int_ne(access(image, F_OK), 0);
    free(bytes);
}

static int empty_length(void *user, uint64_t *length)
{
    (void)user;
    *length = 0;
    return 0;
}

static int no_read(void *user, uint64_t offset, void *bytes, size_t count)
{
    (void)user, (void)offset, (void)bytes, (void)count;
    return EIO;
}

static int any_write(void *user, uint64_t offset, const void *bytes, size_t count)
{
    (void)user, (void)offset, (void)bytes, (void)count;
    return 0;
}

static int any_truncate(void *user, uint64_t length)
{
    (void)user, (void)length;
    return 0;
}

static int full_disk(void *user)
{
    (void)user;
    return ENOSPC;
}

START_TEST(closing_returns_a_failed_sync)
{
    mtc_machine *machine = open_machine("");
    const magtape_storage storage = {sizeof storage, NULL,         empty_length, no_read,
                                     any_write,      any_truncate, full_disk,    NULL};
    const magtape_reel_options options = {.size = sizeof options, .ring = true};
    magtape_reel *reel = magtape_reel_open_storage(&storage, "theirs", &options, &error);
    ck_assert(
        magtape_drive_mount_ready(mtc_drive(mtc_machine_controller(machine), 0), reel, &error));
    start_write(machine, 20);
    megabus_advance(mtc_machine_bus(machine), MTC_NEVER);
    ck_assert(!mtc_machine_close(machine, &error));
    ck_assert_int_eq(error.system_error, ENOSPC);
}

static void seal(uint8_t *bytes, size_t size)
{
    mtc_put64(bytes + size - 8, mtc_hash(0, bytes, size - 8));
}

START_TEST(a_description_that_names_an_image_is_refused)
{
    size_t size = 0;
    uint8_t *bytes = snapshot_after_one_block(&size);
    ck_assert_int_eq(chdir(scratch_path(ini, ".")), 0);
    static const char FORGED[] = "ring=yes\nimage=b.tap\n;";
    char *keys = strstr((char *)bytes + 28, "ring = no\nformat = auto");
    ck_assert_ptr_nonnull(keys);
    memcpy(keys, FORGED, sizeof FORGED - 1);
    seal(bytes, size);
    ck_assert_ptr_null(mtc_machine_restore(bytes, size, NULL, &error));
    ck_assert_contains(error.message, "impossible description");
    ck_assert_int_ne(access("b.tap", F_OK), 0);
    free(bytes);
}

START_TEST(a_changed_byte_under_a_good_checksum_is_refused_or_harmless)
{
    size_t size = 0;
    uint8_t *bytes = snapshot_after_one_block(&size);
    size_t refused = 0;
    for (size_t at = 0; at < 400; at++) {
        bytes[at] ^= 0x41;
        seal(bytes, size);
        mtc_machine *machine = mtc_machine_restore(bytes, size, NULL, &error);
        refused += !machine;
        ck_assert(machine || error.code == MTC_ERROR_SNAPSHOT);
        ck_assert(mtc_machine_close(machine, &error));
        bytes[at] ^= 0x41;
    }
    ck_assert_uint_gt(refused, 390);
    ck_assert_uint_eq(image_size(), 28);
    free(bytes);
}

START_TEST(a_short_buffer_is_not_overrun)
{
    mtc_machine *machine = open_machine("[bus]\nmemory = 2\n[drive 0]\n");
    const size_t size = mtc_machine_save(machine, NULL, 0, &error);
    uint8_t *bytes = calloc(size + 1, 1);
    for (size_t capacity = 0; capacity <= size; capacity++) {
        ck_assert_uint_eq(mtc_machine_save(machine, bytes, capacity, &error), size);
        ck_assert_uint_eq(bytes[capacity], 0);
    }
    free(bytes);
    ck_assert(mtc_machine_close(machine, &error));
}

START_TEST(each_failed_allocation_is_an_error)
{
    const bool restoring = _i == 1;
    size_t size = 0;
    uint8_t *bytes = snapshot_after_one_block(&size);
    for (unsigned long failing = 1, asked = 1; failing <= asked + 1; failing++) {
        if (!restoring) {
            remove(image);
        }
        allocation_watch(failing);
        mtc_machine *machine = restoring ? mtc_machine_restore(bytes, size, NULL, &error)
                                         : mtc_machine_open(ini, NULL, &error);
        asked = allocation_count();
        ck_assert(machine ? asked < failing : error.code == MTC_ERROR_NO_MEMORY);
        ck_assert((access(image, F_OK) == 0) == (machine || restoring));
        ck_assert(mtc_machine_close(machine, &error));
    }
    free(bytes);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_named_reel_is_ready_with_attention_clear);
    tcase_add_loop_test(tests, a_failure_leaves_no_new_image, 0, 3);
    tcase_add_test(tests, a_failure_keeps_an_empty_image_that_was_there);
    tcase_add_test(tests, a_snapshot_in_mid_write_goes_on_from_another_folder);
    tcase_add_test(tests, a_failed_restore_creates_and_changes_nothing);
    tcase_add_test(tests, a_description_that_names_an_image_is_refused);
    tcase_add_test(tests, a_changed_byte_under_a_good_checksum_is_refused_or_harmless);
    tcase_add_test(tests, closing_returns_a_failed_sync);
    tcase_add_test(tests, a_short_buffer_is_not_overrun);
    tcase_add_loop_test(tests, each_failed_allocation_is_an_error, 0, 2);
}
