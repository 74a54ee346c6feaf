/* Usage: bench COMMAND, in a scratch folder that has the peer's scripts. Every round measures
 * everything once, so that a slow spell of the machine falls on all of it alike. */
#include "tests/bench/bench.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define TAPE_BYTES 40000000U

enum { ROUNDS = 5, SIZES = 3, MIDDLE = 1 };

static const uint16_t BLOCKS[SIZES] = {80, 2048, 32000};

typedef enum measure {
    READ,
    READ_PEER,
    READ_FLOOR,
    WRITE,
    WRITE_PEER,
    WRITE_FLOOR,
    SYNC,
    CYCLE,
    REAL,
    LOW_DENSITY,
    SCRIPT,
    FORWARD,
    BACKWARD,
    MOUNT,
    REWIND,
    LONGEST_EVENT,
    LONG_READ,
    LONG_MOUNT,
    LONG_REWIND,
    LONG_EVENT,
    COPY_MB,
    MEASURES
} measure;

static double samples[SIZES][MEASURES][ROUNDS];

double seconds_now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

void give_up(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("bench: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(EXIT_FAILURE);
}

/* ---- Measuring ------------------------------------------------------------------------------ */

static void measure_round(const char *command, const tape *t, const tape *longer, double *got)
{
    got[WRITE_PEER] = peer_write(t);
    got[WRITE_FLOOR] = floor_write(t);
    got[WRITE] = ours_write(t, &got[SYNC]);
    ours_verify(t, (setting){0});
    ours_verify(t, (setting){.cycle_dma = true});

    got[READ_PEER] = peer_read(t);
    got[READ_FLOOR] = floor_read(t);
    got[READ] = ours_read(t, (setting){0});
    got[REAL] = ours_read(t, (setting){.real_timing = true});
    got[LOW_DENSITY] = ours_read(t, (setting){.low_density = true});
    got[CYCLE] = ours_read(t, (setting){.cycle_dma = true});
    got[SCRIPT] = script_read(command, t);
    got[LONG_READ] = ours_read(longer, (setting){0});

    motion_times times = ours_move(t);
    got[FORWARD] = times.forward;
    got[BACKWARD] = times.backward;
    got[MOUNT] = times.mount;
    got[REWIND] = times.rewind;
    got[LONGEST_EVENT] = times.longest_event;

    times = ours_move(longer);
    got[LONG_MOUNT] = times.mount;
    got[LONG_REWIND] = times.rewind;
    got[LONG_EVENT] = times.longest_event;
}

static void measure_size(const char *command, int size)
{
    const tape t = {"short.tap", BLOCKS[size], TAPE_BYTES / BLOCKS[size]};
    const tape longer = {"long.tap", t.block, 10 * t.blocks};
    double ignored = 0;
    fprintf(stderr, "blocks of %u bytes...\n", t.block);
    ours_write(&longer, &ignored);
    ours_verify(&longer, (setting){0});
    const double copy_mb = copy_memory(command, &longer);
    for (int round = 0; round < ROUNDS; round++) {
        double got[MEASURES] = {[COPY_MB] = copy_mb};
        measure_round(command, &t, &longer, got);
        for (int what = 0; what < MEASURES; what++) {
            samples[size][what][round] = got[what];
        }
    }
    remove(t.path);
    remove(longer.path);
}

/* ---- Reporting ------------------------------------------------------------------------------ */

static int compare(const void *a, const void *b)
{
    const double difference = *(const double *)a - *(const double *)b;
    return (difference > 0) - (difference < 0);
}

/* Of `over` alone if `under` is MEASURES, and otherwise of each round's own ratio. */
static double median_ratio(int size, measure over, measure under)
{
    double values[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        values[round] =
            samples[size][over][round] / (under == MEASURES ? 1 : samples[size][under][round]);
    }
    qsort(values, ROUNDS, sizeof values[0], compare);
    return values[ROUNDS / 2];
}

static double median(int size, measure what)
{
    return median_ratio(size, what, MEASURES);
}

static void print_heading(const char *title, const char *last)
{
    printf("\n| %-38s | %9s | %9s | %9s |%s\n|---|--:|--:|--:|%s\n", title, "80 B", "2,048 B",
           "32,000 B", last, last[0] ? "---|" : "");
}

static void print_speed(const char *name, measure what)
{
    printf("| %-38s |", name);
    for (int size = 0; size < SIZES; size++) {
        printf(" %9.0f |", TAPE_BYTES / 1e6 / median(size, what));
    }
    printf("\n");
}

static void print_scaled(const char *name, measure what, double scale)
{
    printf("| %-38s |", name);
    for (int size = 0; size < SIZES; size++) {
        printf(" %9.1f |", median(size, what) * scale);
    }
    printf("\n");
}

typedef struct ratio {
    const char *name;
    measure over;
    measure under;
    double least[SIZES]; /* 0 if there is no such target */
    double most;
    const char *target;
} ratio;

static const ratio RATIOS[] = {
    {"Read speed over the peer's", READ_PEER, READ, {5, 5, 4}, 0, "5, 5, 4 or more"},
    {"Read speed over the floor's", READ_FLOOR, READ, {0}, 0, ""},
    {"Write speed over the peer's", WRITE_PEER, WRITE, {2, 2, 2}, 0, "2 or more"},
    {"Write speed over the floor's", WRITE_FLOOR, WRITE, {0}, 0, ""},
    {"Cycle DMA speed over the peer's", READ_PEER, CYCLE, {[MIDDLE] = 0.5}, 0, "0.5 at 2,048"},
    {"Script speed over the peer's", READ_PEER, SCRIPT, {3, 3, 3}, 0, "3 or more"},
    {"Time of real timing over fast", REAL, READ, {0}, 1.5, "1.5 or less"},
    {"Time at 800 bpi over 1600", LOW_DENSITY, READ, {0}, 0, ""},
    {"Time spacing backward over forward", BACKWARD, FORWARD, {0}, 2, "2 or less"},
    {"Time reading 400 MB over 40 MB", LONG_READ, READ, {0}, 11, "11 or less"},
};

static void print_ratio(const ratio *row)
{
    bool missed = false;
    printf("| %-38s |", row->name);
    for (int size = 0; size < SIZES; size++) {
        const double value = median_ratio(size, row->over, row->under);
        missed |= value < row->least[size] || (row->most > 0 && value > row->most);
        printf(" %9.2f |", value);
    }
    printf(" %s%s |\n", row->target, missed ? ": MISSED" : "");
}

static void report(void)
{
    print_heading("MB/s of block data", "");
    print_speed("Read", READ);
    print_speed("Read, peer", READ_PEER);
    print_speed("Read, floor", READ_FLOOR);
    print_speed("Read, cycle DMA", CYCLE);
    print_speed("Read, from a script", SCRIPT);
    print_speed("Write", WRITE);
    print_speed("Write, peer", WRITE_PEER);
    print_speed("Write, floor", WRITE_FLOOR);

    print_heading("Ratio", " Target |");
    for (size_t i = 0; i < MTC_COUNT(RATIOS); i++) {
        print_ratio(&RATIOS[i]);
    }

    print_heading("Other costs", "");
    print_scaled("Final sync of 40 MB, ms", SYNC, 1e3);
    print_scaled("Mount of 40 MB, us", MOUNT, 1e6);
    print_scaled("Mount of 400 MB, us", LONG_MOUNT, 1e6);
    print_scaled("Rewind of 40 MB, us", REWIND, 1e6);
    print_scaled("Rewind of 400 MB, us", LONG_REWIND, 1e6);
    print_scaled("Longest event searching 40 MB, us", LONGEST_EVENT, 1e6);
    print_scaled("Longest event searching 400 MB, us", LONG_EVENT, 1e6);
    print_scaled("Peak memory of `copy` of 400 MB, MB", COPY_MB, 1);
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        give_up("run it with `make bench`");
    }
    for (int size = 0; size < SIZES; size++) {
        measure_size(argv[1], size);
    }
    report();
    return EXIT_SUCCESS;
}
