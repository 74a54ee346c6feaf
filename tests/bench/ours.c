/* Whole orders through the public API on the simulated Megabus: IOLD, task, DMA, interrupt, status.
 */
#include "mtc9640.h"
#include "tests/bench/bench.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

enum { CHANNEL = 0x1600, BUFFER = 0x1000, LEVEL = 10, MOTION_TRIES = 9 };

typedef struct host {
    megabus_bus *bus;
    megabus_cp *cp;
    mtc_controller *mtc;
    magtape_drive *drive;
    uint8_t *buffer;
} host;

static host open_host(setting how)
{
    host h = {.bus = megabus_create(NULL, NULL)};
    const mtc_options options = {
        .size = sizeof options,
        .fast_timing = !how.real_timing,
        .cycle_dma = how.cycle_dma,
        .bus = h.bus,
    };
    h.cp = megabus_add_cp(h.bus, NULL, NULL);
    h.mtc = mtc_create(&options, NULL);
    h.drive = mtc_add_drive(h.mtc, 0, NULL, NULL);
    h.buffer = megabus_memory(h.bus, NULL) + BUFFER;
    if (how.low_density) {
        magtape_drive_press(h.drive, MAGTAPE_BUTTON_HI_DEN);
    }
    return h;
}

static void mount(const host *h, const char *path, bool ring)
{
    const magtape_reel_options options = {
        .size = sizeof options, .ring = ring, .length_feet = MAGTAPE_MAX_LENGTH_FEET};
    mtc_error error;
    magtape_reel *reel = magtape_reel_open(path, &options, &error);
    if (!reel || !magtape_drive_mount_ready(h->drive, reel, &error)) {
        give_up("%s", error.message);
    }
    megabus_master_clear(h->bus);
    megabus_cp_output(h->cp, CHANNEL, MTC_OUTPUT_INTERRUPT, LEVEL);
}

static void close_host(const host *h)
{
    mtc_destroy(h->mtc);
    megabus_destroy(h->bus);
}

static void await(const host *h, unsigned expected)
{
    while (!megabus_cp_take_interrupt(h->cp, NULL, NULL)) {
        const uint64_t next = megabus_next_event(h->bus);
        if (next == MTC_NEVER) {
            give_up("an order did not interrupt");
        }
        megabus_advance(h->bus, next);
    }
    uint16_t status = 0;
    megabus_cp_input(h->cp, CHANNEL, MTC_INPUT_STATUS1, &status);
    if (status != expected) {
        give_up("status 0x%04X, expected 0x%04X", status, expected);
    }
}

static void order(const host *h, uint16_t task, unsigned expected)
{
    megabus_cp_output(h->cp, CHANNEL, MTC_OUTPUT_TASK, task);
    await(h, expected);
}

static void fill(uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        bytes[i] = (uint8_t)(i * 7 + i / 256);
    }
}

double ours_write(const tape *t, double *sync_seconds)
{
    const host h = open_host((setting){0});
    remove(t->path);
    fill(h.buffer, t->block);
    const double start = seconds_now();
    mount(&h, t->path, true);
    for (uint32_t number = 0; number < t->blocks; number++) {
        memcpy(h.buffer, &number, sizeof number);
        megabus_cp_iold(h.cp, CHANNEL | MTC_DIRECTION_OUTPUT, BUFFER, t->block);
        order(&h, MTC_TASK_WRITE, MTC_S1_READY);
    }
    order(&h, MTC_TASK_WRITE_MARK, MTC_S1_READY | MTC_S1_TAPE_MARK);
    const double written = seconds_now();
    close_host(&h);
    *sync_seconds = seconds_now() - written;
    return written - start;
}

/* Checks each block's number and its first `checked` bytes. */
static double read_tape(const tape *t, setting how, size_t checked)
{
    static uint8_t expected[MTC_MAX_RANGE];
    const host h = open_host(how);
    fill(expected, t->block);
    const double start = seconds_now();
    mount(&h, t->path, false);
    for (uint32_t number = 0; number < t->blocks; number++) {
        megabus_cp_iold(h.cp, CHANNEL, BUFFER, t->block);
        order(&h, MTC_TASK_READ, MTC_S1_READY);
        if (memcmp(h.buffer, &number, sizeof number) != 0) {
            give_up("%s: block %u has another number", t->path, (unsigned)number);
        }
        if (checked > sizeof number) {
            if (memcmp(h.buffer + sizeof number, expected + sizeof number,
                       checked - sizeof number) != 0) {
                give_up("%s: block %u has other data", t->path, (unsigned)number);
            }
            memset(h.buffer, 0, checked);
        }
    }
    const double seconds = seconds_now() - start;
    close_host(&h);
    return seconds;
}

double ours_read(const tape *t, setting how)
{
    return read_tape(t, how, 0);
}

void ours_verify(const tape *t, setting how)
{
    read_tape(t, how, t->block);
}

static double timed_order(const host *h, uint16_t task, unsigned expected)
{
    const double start = seconds_now();
    order(h, task, expected);
    return seconds_now() - start;
}

/* The clock of this thread does not run while the system gives the processor to others. */
static double thread_seconds(void)
{
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static double longest_event(const host *h, uint16_t task, unsigned expected)
{
    double longest = 0;
    double before = thread_seconds();
    megabus_cp_output(h->cp, CHANNEL, MTC_OUTPUT_TASK, task);
    while (megabus_next_event(h->bus) != MTC_NEVER) {
        megabus_advance(h->bus, megabus_next_event(h->bus));
        const double after = thread_seconds();
        longest = after - before > longest ? after - before : longest;
        before = after;
    }
    await(h, expected);
    return longest;
}

motion_times ours_move(const tape *t)
{
    const unsigned at_mark = MTC_S1_READY | MTC_S1_TAPE_MARK;
    const unsigned at_bot = MTC_S1_READY | MTC_S1_BOT;
    const host h = open_host((setting){0});
    motion_times times = {.mount = 1};
    for (int i = 0; i < MOTION_TRIES; i++) {
        magtape_reel_close(magtape_drive_reel(h.drive), NULL);
        const double start = seconds_now();
        mount(&h, t->path, false);
        const double seconds = seconds_now() - start;
        times.mount = seconds < times.mount ? seconds : times.mount;
    }
    times.forward = timed_order(&h, MTC_TASK_FORWARD_MARK, at_mark);
    order(&h, MTC_TASK_BACK_BLOCK, at_mark);
    times.backward = timed_order(&h, MTC_TASK_BACK_MARK, at_bot);
    times.longest_event = longest_event(&h, MTC_TASK_FORWARD_MARK, at_mark);
    times.rewind = timed_order(&h, MTC_TASK_REWIND, at_bot);
    close_host(&h);
    return times;
}
