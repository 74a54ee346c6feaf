/* What docs/embedding.md promises a host: structs that can grow, and its way through SIMH's SAVE
 * and RESTORE. SIMH itself is not here: these make the calls in the order that it would. */
#include "mtc9640.h"
#include "tests/support/suite.h"

#include <stdlib.h>
#include <string.h>

enum { CHANNEL = 0x1600, BLOCK = 4000, READ_BACK = 0x2000, MILLISECOND = 1000000 };

/* ---- Structs that grow ---------------------------------------------------------------------- */

START_TEST(an_older_host_gets_defaults_and_is_not_overrun)
{
    const mtc_options whole = {.size = offsetof(mtc_options, user), .channel = 0x2000};
    void *older = malloc(whole.size);
    ck_assert_ptr_nonnull(older);
    mtc_controller *mtc = mtc_create(memcpy(older, &whole, whole.size), NULL);
    free(older);
    ck_assert_ptr_nonnull(mtc);
    ck_assert_int_eq(mtc_output(mtc, 0x2000, MTC_OUTPUT_CONFIG, 0), MEGABUS_ACK);

    magtape_drive_view view = {.size = offsetof(magtape_drive_view, blocks), .blocks = 99};
    magtape_drive_look(mtc_add_drive(mtc, 2, NULL, NULL), &view);
    ck_assert_uint_eq(view.unit, 2);
    ck_assert_uint_eq(view.blocks, 99);
    mtc_destroy(mtc);
}

START_TEST(a_newer_host_is_refused_only_if_it_uses_what_is_new)
{
    struct {
        mtc_options known;
        uint64_t added;
    } newer = {.known.size = sizeof newer};
    mtc_controller *mtc = mtc_create(&newer.known, NULL);
    ck_assert_ptr_nonnull(mtc);
    mtc_destroy(mtc);

    mtc_error error;
    newer.added = 1;
    ck_assert_ptr_null(mtc_create(&newer.known, &error));
    ck_assert_int_eq(error.code, MTC_ERROR_INVALID);
}

static int no_length(void *user, uint64_t *length)
{
    (void)user;
    *length = 0;
    return 0;
}

static int no_read(void *user, uint64_t offset, void *bytes, size_t count)
{
    (void)user;
    (void)offset;
    memset(bytes, 0, count);
    return 0;
}

static void count_close(void *user)
{
    ++*(int *)user;
}

START_TEST(storage_of_a_newer_host_is_opened_and_closed)
{
    int closed = 0;
    const struct {
        magtape_storage known;
        void *added[2];
    } newer = {
        .known = {sizeof newer, &closed, no_length, no_read, .close = count_close},
    };
    magtape_reel *reel = magtape_reel_open_storage(&newer.known, "newer", NULL, NULL);
    ck_assert_ptr_nonnull(reel);
    ck_assert(magtape_reel_close(reel, NULL));
    ck_assert_int_eq(closed, 1);
}

/* ---- A SIMH device -------------------------------------------------------------------------- */

typedef struct snapshot {
    uint8_t bytes[0x10000];
    size_t count;
} snapshot;

/* What SAVE writes and RESTORE loads. */
typedef struct saved {
    uint8_t memory[0x4000];
    snapshot registers;
} saved;

typedef struct device {
    saved state;
    snapshot copy; /* what the device itself last put in its registers */
    mtc_controller *mtc;
    magtape_drive *drive;
} device;

static bool store(void *user, uint32_t address, const uint8_t *bytes, size_t count)
{
    memcpy(((device *)user)->state.memory + address, bytes, count);
    return true;
}

static bool fetch(void *user, uint32_t address, uint8_t *bytes, size_t count)
{
    memcpy(bytes, ((device *)user)->state.memory + address, count);
    return true;
}

static void publish(device *d)
{
    d->copy.count = mtc_save(d->mtc, d->copy.bytes, sizeof d->copy.bytes, NULL);
    ck_assert(d->copy.count > 0 && d->copy.count <= sizeof d->copy.bytes);
    d->state.registers = d->copy;
}

static void adopt(device *d)
{
    const snapshot *registers = &d->state.registers;
    if (registers->count != d->copy.count ||
        memcmp(registers->bytes, d->copy.bytes, registers->count) != 0) {
        mtc_error error;
        ck_assert_msg(mtc_restore(d->mtc, registers->bytes, registers->count, &error), "%s",
                      error.message);
        d->copy = *registers;
    }
}

static void start(device *d)
{
    const mtc_options options = {
        .size = sizeof options, .user = d, .store_span = store, .fetch_span = fetch};
    *d = (device){.mtc = mtc_create(&options, NULL)};
    d->drive = mtc_add_drive(d->mtc, 0, NULL, NULL);
    publish(d);
}

static bool attach(device *d, bool restoring)
{
    adopt(d);
    char path[TEST_PATH_SIZE];
    const magtape_reel_options options = {.size = sizeof options, .ring = true};
    magtape_reel *reel = magtape_reel_open(scratch_path(path, "unit0.tap"), &options, NULL);
    ck_assert_ptr_nonnull(reel);
    if (!restoring) {
        magtape_reel_close(magtape_drive_reel(d->drive), NULL);
    }
    const bool taken = restoring ? magtape_drive_reconnect(d->drive, reel, NULL)
                                 : magtape_drive_mount_ready(d->drive, reel, NULL);
    if (!taken) {
        magtape_reel_close(reel, NULL);
    }
    publish(d);
    return taken;
}

static void detach(device *d)
{
    adopt(d);
    ck_assert(magtape_reel_close(magtape_drive_reel(d->drive), NULL));
    publish(d);
}

/* The guest starts an order, and the simulator stops `elapsed` later. */
static void run(device *d, uint16_t task, uint64_t elapsed)
{
    const bool writes = task == MTC_TASK_WRITE;
    uint16_t status = 0;
    adopt(d);
    mtc_input(d->mtc, CHANNEL, MTC_INPUT_STATUS1, &status);
    mtc_iold(d->mtc, CHANNEL | (writes ? MTC_DIRECTION_OUTPUT : 0), writes ? 0 : READ_BACK, BLOCK);
    ck_assert_int_eq(mtc_output(d->mtc, CHANNEL, MTC_OUTPUT_TASK, task), MEGABUS_ACK);
    mtc_advance(d->mtc, elapsed);
    publish(d);
}

static uint16_t go_on(device *d)
{
    adopt(d);
    mtc_advance(d->mtc, MTC_NEVER);
    publish(d);
    return mtc_peek(d->mtc, 0, MTC_INPUT_STATUS1);
}

/* Leaves the device halfway through the data of an order, and returns what SAVE would write. */
static saved save_during(device *d, uint16_t task)
{
    start(d);
    ck_assert(attach(d, false));
    for (unsigned i = 0; i < BLOCK; i++) {
        d->state.memory[i] = (uint8_t)(1 + i % 251);
    }
    if (task == MTC_TASK_READ) {
        run(d, MTC_TASK_WRITE, MTC_NEVER);
        run(d, MTC_TASK_REWIND, MTC_NEVER);
    }
    run(d, task, 0);
    while (mtc_busy(d->mtc, 0) && mtc_peek(d->mtc, 0, MTC_INPUT_RANGE) > BLOCK / 2) {
        mtc_advance(d->mtc, MILLISECOND);
    }
    ck_assert(mtc_busy(d->mtc, 0));
    publish(d);
    return d->state;
}

static void finish_read(device *d)
{
    ck_assert_uint_eq(go_on(d), MTC_S1_READY);
    ck_assert_mem_eq(d->state.memory + READ_BACK, d->state.memory, BLOCK);
    mtc_destroy(d->mtc);
}

START_TEST(restore_detaches_loads_and_attaches)
{
    device d;
    const saved file = save_during(&d, MTC_TASK_READ);
    detach(&d);
    d.state = file;
    ck_assert(attach(&d, true));
    finish_read(&d);
}

START_TEST(restore_can_leave_the_unit_attached)
{
    device d;
    const saved file = save_during(&d, MTC_TASK_READ);
    go_on(&d);
    d.state = file;
    finish_read(&d);
}

START_TEST(restore_with_no_unit_to_attach_takes_effect_on_the_next_run)
{
    device d;
    start(&d);
    mtc_output(d.mtc, CHANNEL, MTC_OUTPUT_INTERRUPT, 42);
    publish(&d);
    const saved file = d.state;
    mtc_destroy(d.mtc);

    start(&d);
    d.state = file;
    go_on(&d);
    ck_assert_uint_eq(mtc_peek(d.mtc, 0, MTC_INPUT_INTERRUPT), 42);
    mtc_destroy(d.mtc);
}

START_TEST(shutdown_in_mid_write_leaves_the_image_fit_for_restore)
{
    device d;
    const saved file = save_during(&d, MTC_TASK_WRITE);
    mtc_destroy(d.mtc);

    start(&d);
    d.state = file;
    ck_assert(attach(&d, true));
    ck_assert_uint_eq(go_on(&d), MTC_S1_READY);
    run(&d, MTC_TASK_REWIND, MTC_NEVER);
    run(&d, MTC_TASK_READ, 0);
    finish_read(&d);
}

START_TEST(detach_in_mid_write_changes_the_image_and_attach_recovers)
{
    device d;
    const saved file = save_during(&d, MTC_TASK_WRITE);
    detach(&d);
    d.state = file;
    ck_assert(!attach(&d, true));
    ck_assert(attach(&d, false));
    const uint16_t ready_at_bot = MTC_S1_READY | MTC_S1_BOT;
    ck_assert_uint_eq(go_on(&d) & ready_at_bot, ready_at_bot);
    mtc_destroy(d.mtc);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_older_host_gets_defaults_and_is_not_overrun);
    tcase_add_test(tests, a_newer_host_is_refused_only_if_it_uses_what_is_new);
    tcase_add_test(tests, storage_of_a_newer_host_is_opened_and_closed);
    tcase_add_test(tests, restore_detaches_loads_and_attaches);
    tcase_add_test(tests, restore_can_leave_the_unit_attached);
    tcase_add_test(tests, restore_with_no_unit_to_attach_takes_effect_on_the_next_run);
    tcase_add_test(tests, shutdown_in_mid_write_leaves_the_image_fit_for_restore);
    tcase_add_test(tests, detach_in_mid_write_changes_the_image_and_attach_recovers);
}
