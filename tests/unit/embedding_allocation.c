/* Each allocation of a host's whole life fails in turn. The host must be told, and nothing may
 * leak: descriptors are counted here, and memory by LeakSanitizer in `make test-sanitized`. */
#include "base/error.h"
#include "mtc9640.h"
#include "tests/support/allocation.h"
#include "tests/support/suite.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { CHANNEL = 0x1600, OUT = 0x1000, IN = 0x9000, SHORT = 80, LONG = 20000, DEFECTS = 40 };
enum { DESCRIPTORS = 256 };

typedef struct host {
    const char *image;
    mtc_error error; /* of the call that failed, or the last report */
    unsigned reports;
    bool wrong; /* an order went wrong, and the host was not told */
    mtc_machine *machine;
    megabus_bus *bus;
    mtc_controller *mtc;
    uint8_t snapshot[1 << 18];
    size_t saved;
} host;

/* That a format has no erased gaps is said, but fails nothing. */
static void on_report(void *user, const mtc_error *error)
{
    host *h = user;
    if (error->code != MTC_ERROR_LEFT_OUT) {
        h->error = *error;
        h->reports++;
    }
}

/* An order that the host's memory let down must show the guest an error as well. */
static bool order(host *h, uint16_t task, uint16_t range)
{
    const bool writes = task == MTC_TASK_WRITE;
    uint16_t status = 0;
    mtc_input(h->mtc, CHANNEL, MTC_INPUT_STATUS1, &status);
    mtc_iold(h->mtc, CHANNEL | (writes ? MTC_DIRECTION_OUTPUT : 0), writes ? OUT : IN, range);
    mtc_output(h->mtc, CHANNEL, MTC_OUTPUT_TASK, task);
    mtc_advance(h->mtc, MTC_NEVER);
    mtc_input(h->mtc, CHANNEL, MTC_INPUT_STATUS1, &status);
    const bool failed = status & (MTC_S1_RETRYABLE | MTC_S1_NON_RETRYABLE | MTC_S1_OPERATION_CHECK);
    h->wrong |= failed != (h->reports > 0);
    return h->reports == 0;
}

static bool write_tape(host *h)
{
    uint32_t size = 0;
    uint8_t *memory = megabus_memory(h->bus, &size);
    for (unsigned i = 0; i < LONG; i++) {
        memory[OUT + i] = (uint8_t)(i % 61);
    }
    return order(h, MTC_TASK_WRITE, SHORT) && order(h, MTC_TASK_WRITE, LONG) &&
           order(h, MTC_TASK_ERASE, 0) && order(h, MTC_TASK_WRITE_MARK, 0) &&
           order(h, MTC_TASK_WRITE, SHORT);
}

static bool read_tape(host *h)
{
    if (!order(h, MTC_TASK_BACK_MARK, 0) || !order(h, MTC_TASK_BACK_BLOCK, 0) ||
        !order(h, MTC_TASK_REWIND, 0) || !order(h, MTC_TASK_READ, SHORT) ||
        !order(h, MTC_TASK_READ, LONG)) {
        return false;
    }
    uint32_t size = 0;
    const uint8_t *memory = megabus_memory(h->bus, &size);
    h->wrong |= memcmp(memory + IN, memory + OUT, LONG) != 0;
    return order(h, MTC_TASK_FORWARD_MARK, 0) && order(h, MTC_TASK_UNLOAD, 0);
}

/* ---- A host that wires its own machine ------------------------------------------------------ */

static magtape_reel *open_reel(host *h)
{
    const magtape_reel_options options = {.size = sizeof options, .ring = true};
    char path[TEST_PATH_SIZE];
    return h->image ? magtape_reel_open(scratch_path(path, h->image), &options, &h->error)
                    : magtape_reel_open_memory(NULL, 0, &options, &h->error);
}

static bool hand_over(host *h, bool (*take)(magtape_drive *, magtape_reel *, mtc_error *))
{
    magtape_reel *reel = open_reel(h);
    if (reel && !take(mtc_drive(h->mtc, 0), reel, &h->error)) {
        magtape_reel_close(reel, NULL);
        return false;
    }
    return reel != NULL;
}

/* On one track, which PE corrects. */
static bool add_defects(host *h)
{
    for (int32_t i = 0; i < DEFECTS; i++) {
        const magtape_defect defect = {
            .size = sizeof defect, .kind = MAGTAPE_DEFECT_FLIP, .block = 2, .frame = i};
        if (!magtape_reel_add_defect(magtape_drive_reel(mtc_drive(h->mtc, 0)), &defect,
                                     &h->error)) {
            return false;
        }
    }
    return true;
}

static bool wire(host *h)
{
    const megabus_fault fault = {
        .size = sizeof fault, .kind = MEGABUS_FAULT_NAK, .address = 0x80000};
    h->bus = megabus_create(NULL, &h->error);
    if (!h->bus || !megabus_add_cp(h->bus, NULL, &h->error) ||
        !megabus_add_fault(h->bus, &fault, &h->error)) {
        return false;
    }
    const mtc_options options = {
        .size = sizeof options, .user = h, .report = on_report, .bus = h->bus};
    h->mtc = mtc_create(&options, &h->error);
    return h->mtc && mtc_add_drive(h->mtc, 0, NULL, &h->error);
}

static bool save_and_restore(host *h)
{
    h->saved = megabus_save(h->bus, h->snapshot, sizeof h->snapshot, &h->error);
    if (!h->saved || !megabus_restore(h->bus, h->snapshot, h->saved, &h->error)) {
        return false;
    }
    h->saved = mtc_save(h->mtc, h->snapshot, sizeof h->snapshot, &h->error);
    return h->saved && magtape_reel_close(magtape_drive_reel(mtc_drive(h->mtc, 0)), &h->error) &&
           mtc_restore(h->mtc, h->snapshot, h->saved, &h->error) &&
           (!h->image || hand_over(h, magtape_drive_reconnect));
}

static bool live_wired(host *h)
{
    const bool good = wire(h) && hand_over(h, magtape_drive_mount_ready) && add_defects(h) &&
                      write_tape(h) && save_and_restore(h) && read_tape(h);
    mtc_destroy(h->mtc);
    megabus_destroy(h->bus);
    return good;
}

/* ---- A host with an INI file ---------------------------------------------------------------- */

static bool adopt(host *h, mtc_machine *machine)
{
    h->machine = machine;
    h->bus = machine ? mtc_machine_bus(machine) : NULL;
    h->mtc = machine ? mtc_machine_controller(machine) : NULL;
    return machine != NULL;
}

static bool live_configured(host *h)
{
    const mtc_machine_options options = {.size = sizeof options, .user = h, .report = on_report};
    char path[TEST_PATH_SIZE];
    if (adopt(h, mtc_machine_open(scratch_path(path, "host.ini"), &options, &h->error)) &&
        write_tape(h)) {
        h->saved = mtc_machine_save(h->machine, h->snapshot, sizeof h->snapshot, &h->error);
    }
    if (!mtc_machine_close(h->machine, &h->error) || !h->saved) {
        return false;
    }
    const bool good =
        adopt(h, mtc_machine_restore(h->snapshot, h->saved, &options, &h->error)) && read_tape(h);
    return mtc_machine_close(h->machine, &h->error) && good;
}

/* ---- Failing each in turn ------------------------------------------------------------------- */

static const char *const IMAGES[] = {NULL, "a.tap", "a.e11", "a.tpc", "a.p7b", "a.aws", "a.het"};

static unsigned open_descriptors(void)
{
    unsigned count = 0;
    for (int descriptor = 0; descriptor < DESCRIPTORS; descriptor++) {
        count += fcntl(descriptor, F_GETFD) != -1;
    }
    return count;
}

static void fail_each(bool (*live)(host *), const char *image)
{
    static host h;
    const unsigned descriptors = open_descriptors();
    for (unsigned long failing = 1;; failing++) {
        char path[TEST_PATH_SIZE];
        if (image) {
            unlink(scratch_path(path, image));
        }
        h = (host){.image = image};
        allocation_watch(failing);
        const bool good = live(&h);
        const bool struck = allocation_count() >= failing;
        ck_assert_msg(!h.wrong, "allocation %lu: status, data and reports disagree: %s", failing,
                      h.error.message);
        ck_assert_uint_eq(open_descriptors(), descriptors);
        if (!struck) {
            ck_assert_msg(good, "%s", h.error.message);
            ck_assert_uint_gt(failing, 10);
            return;
        }
        ck_assert_msg(!good, "allocation %lu failed unnoticed", failing);
        ck_assert_msg(h.error.code == MTC_ERROR_NO_MEMORY, "allocation %lu: %s", failing,
                      h.error.message);
    }
}

START_TEST(wired_by_hand)
{
    fail_each(live_wired, IMAGES[_i]);
}

START_TEST(from_an_ini_file)
{
    char path[TEST_PATH_SIZE];
    char text[512];
    const int length = snprintf(text, sizeof text,
                                "[bus]\nmemory = 64K\nfault 1 = nak address=0xFF00\n"
                                "[drive 0]\nimage = %s\nring = yes\ndefect 1 = flip block=2\n"
                                "[drive 1]\nimage = blank\ndefect 1 = weak block=1\n",
                                IMAGES[_i] ? IMAGES[_i] : "blank");
    write_file(scratch_path(path, "host.ini"), text, (size_t)length);
    fail_each(live_configured, IMAGES[_i]);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, wired_by_hand, 0, (int)MTC_COUNT(IMAGES));
    tcase_add_loop_test(tests, from_an_ini_file, 0, (int)MTC_COUNT(IMAGES));
}
