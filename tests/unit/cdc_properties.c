/* Random functions, words, button presses and time steps on both controllers of a 7021-32. One seed
 * is run in several ways that a PPU must not be able to tell apart. */
#include "base/clock.h"
#include "base/error.h"
#include "base/hash.h"
#include "mtc9640/cdc.h"
#include "tests/support/operator.h"
#include "tests/support/suite.h"

enum { UNITS = 4, SIDES = 2 };

typedef enum manner { PLAIN, SHORT_ADVANCES, SNAPSHOTS } manner;

typedef struct world {
    manner manner;
    bool fast;
    uint64_t seed;
    magtape_ats *ats;
    uint64_t seen; /* a hash of all that the PPUs saw, and of every trace line with its time */
    unsigned long words_read;
    unsigned last[SIDES]; /* function */
} world;

#define REQUIRE(holds) ((holds) ? (void)0 : ck_abort_msg("%s does not hold", #holds))

static void see(world *w, uint64_t value)
{
    w->seen = mtc_hash(w->seen, (const uint8_t *)&value, sizeof value);
}

static void on_trace(void *user, const mtc_trace_event *event)
{
    world *w = user;
    w->seen = mtc_hash(w->seen ^ event->time, (const uint8_t *)event->text, strlen(event->text));
}

static void build(world *w)
{
    static const char *const MODELS[UNITS] = {"679-2", "679-7", "677-3", "679-4"};
    const magtape_ats_options options = {
        .size = sizeof options, .model = "7021-32", .fast_timing = w->fast};
    w->ats = magtape_ats_create(&options, NULL);
    for (unsigned unit = 0; unit < UNITS; unit++) {
        magtape_ats_add_drive(w->ats, unit, MODELS[unit], NULL);
    }
    magtape_ats_set_trace(w->ats, MTC_TRACE_ALL, on_trace, w);
}

static magtape_ats_controller *side_of(const world *w, unsigned side)
{
    return magtape_ats_controller_at(w->ats, side);
}

static void pass_through_snapshot(world *w)
{
    static uint8_t bytes[1 << 21];
    if (w->manner == SNAPSHOTS) {
        mtc_error error = {0};
        const size_t size = magtape_ats_save(w->ats, bytes, sizeof bytes, &error);
        REQUIRE(size <= sizeof bytes);
        magtape_ats_destroy(w->ats);
        build(w);
        if (!magtape_ats_restore(w->ats, bytes, size, &error)) {
            ck_abort_msg("%s", error.message);
        }
    }
}

static void advance(world *w, uint64_t time)
{
    uint64_t chopper = time;
    while (time > 0 && w->manner != PLAIN) {
        const uint64_t next = magtape_ats_next_event(w->ats);
        if (next == MTC_NEVER && time == MTC_NEVER) {
            return;
        }
        const bool by_event = w->manner == SNAPSHOTS || time == MTC_NEVER;
        const uint64_t step =
            mtc_min(by_event ? next : mtc_random(&chopper) % (time / 3 + 2), time);
        magtape_ats_advance(w->ats, step);
        time -= time == MTC_NEVER ? 0 : step;
        pass_through_snapshot(w);
    }
    magtape_ats_advance(w->ats, time);
}

/* ---- What the PPUs do ----------------------------------------------------------------------- */

/* Returns whether to make the call again. Now and then a PPU gives up. */
static bool waited(world *w, magtape_ats_answer answer)
{
    see(w, answer);
    if (answer != MAGTAPE_ATS_WAIT) {
        return false;
    }
    REQUIRE(magtape_ats_next_event(w->ats) != MTC_NEVER);
    advance(w, magtape_ats_next_event(w->ats));
    return random_below(&w->seed, 200) > 0;
}

static void transfer(world *w, unsigned side, bool out, uint32_t count, uint16_t word)
{
    magtape_ats_activate(side_of(w, side));
    for (bool going = true; going && count > 0;) {
        const magtape_ats_answer answer = out ? magtape_ats_output(side_of(w, side), word)
                                              : magtape_ats_input(side_of(w, side), &word);
        going = answer == MAGTAPE_ATS_DONE || waited(w, answer);
        if (answer == MAGTAPE_ATS_DONE) {
            see(w, word);
            w->words_read += !out && (w->last[side] & 0677) == 040;
            word = (uint16_t)random_below(&w->seed, 010010);
            count--;
        }
    }
    if (random_below(&w->seed, 12) > 0) {
        magtape_ats_deactivate(side_of(w, side));
    }
}

static unsigned choose_function(world *w, unsigned side)
{
    static const uint16_t USUAL[] = {0050, 0050, 0050, 0250, 0113, 0113, 0140, 0140, 0040,
                                     0051, 0052, 0010, 0115, 0015, 0013, 0114, 0012, 0011};
    static const uint16_t RARE[] = {0000, 0001, 0002, 0003, 0004, 0004, 0005, 0105, 0206, 0110,
                                    0112, 0120, 0322, 0047, 0257, 0057, 0252, 0060, 0061, 0072,
                                    0172, 0073, 0074, 0075, 0175, 0375, 0076, 0176, 0077, 0414};
    uint64_t *seed = &w->seed;
    const uint32_t choice = random_below(seed, 40);
    if (choice == 0) {
        return random_below(seed, random_below(seed, 2) ? 01000 : 020000);
    }
    if (choice < 12) {
        return RARE[random_below(seed, MTC_COUNT(RARE))];
    }
    if (choice < 14 || (magtape_ats_peek(side_of(w, side), 1) & 01001) != 1) {
        return 020 + random_below(seed, UNITS);
    }
    return choice < 30 && w->last[side] == 0113 ? 040 : USUAL[random_below(seed, MTC_COUNT(USUAL))];
}

static void use_function(world *w, unsigned side)
{
    const unsigned code = w->last[side] = choose_function(w, side);
    while (waited(w, magtape_ats_function(side_of(w, side), code))) {
    }
    pass_through_snapshot(w);
    const unsigned low = code & 077;
    const bool out =
        low == 004 || low == 014 || low == 050 || low == 057 || low == 075 || low == 077;
    const bool in = low == 012 || low == 040 || low == 047 || (code > 077 && low >> 4 == 1);
    const uint32_t word = code == 075 ? 0473 : random_below(&w->seed, 010000) & ~014U;
    if ((in || out) && random_below(&w->seed, 15) > 0) {
        transfer(w, side, out, 1 + random_below(&w->seed, low == 004 ? 3 : 60), (uint16_t)word);
    }
}

/* Lets everything finish. */
static void drain(world *w)
{
    advance(w, MTC_NEVER);
    for (unsigned side = 0; side < SIDES; side++) {
        REQUIRE(!magtape_ats_busy(side_of(w, side)) && !magtape_ats_active(side_of(w, side)));
    }
    for (unsigned unit = 0; unit < UNITS; unit++) {
        see(w, operator_hash(magtape_ats_drive(w->ats, unit)));
    }
}

static void check_status(world *w, const magtape_ats_controller *c)
{
    for (unsigned word = 1; word <= MAGTAPE_ATS_STATUS_WORDS; word++) {
        see(w, magtape_ats_peek(c, word));
        REQUIRE(magtape_ats_peek(c, word) <= (word > 11 ? 0377 : 07777));
    }
    const unsigned general = magtape_ats_peek(c, 1);
    REQUIRE(general & 04000 || (magtape_ats_peek(c, 3) | magtape_ats_peek(c, 5)) == 0);
    REQUIRE(!(general & 02400) && !(general & 01000 && general & 0317));
}

static void step(world *w)
{
    static const uint32_t TIMES[] = {30000, 300000, 3000000, 12000000, 50000000, 4000000000};
    uint64_t *seed = &w->seed;
    const unsigned side = random_below(seed, SIDES);
    const unsigned unit = random_below(seed, UNITS);
    const uint32_t choice = random_below(seed, 100);
    if (choice < 62) {
        use_function(w, side);
    } else if (choice < 76) {
        advance(w, random_below(seed, TIMES[random_below(seed, MTC_COUNT(TIMES))]));
    } else if (choice < 80) {
        transfer(w, side, unit % 2, unit * 5, 0);
    } else if (choice < 86) {
        operator_meddle(seed, magtape_ats_drive(w->ats, unit), unit, MAGTAPE_ATS_UNITS);
    } else if (choice < 97) {
        operator_mend(seed, magtape_ats_drive(w->ats, unit), unit);
    } else if (choice < 98) {
        magtape_ats_set_access(side_of(w, side), unit, random_below(seed, 8) > 0);
    } else {
        drain(w);
    }
    check_status(w, side_of(w, side));
    pass_through_snapshot(w);
}

static uint64_t run(int seed, manner how)
{
    world w = {.manner = how, .fast = seed % 4 == 3, .seed = (uint64_t)seed};
    build(&w);
    for (unsigned unit = 0; unit < UNITS; unit++) {
        operator_mend(&w.seed, magtape_ats_drive(w.ats, unit), unit);
    }
    for (int i = 0; i < 2500; i++) {
        step(&w);
    }
    drain(&w);
    magtape_ats_destroy(w.ats);
    ck_assert_uint_gt(w.words_read, 0);
    return w.seen;
}

START_TEST(one_long_advance_equals_many_short_ones)
{
    ck_assert_uint_eq(run(_i, PLAIN), run(_i, SHORT_ADVANCES));
}
END_TEST

START_TEST(a_snapshot_at_every_event_changes_nothing)
{
    ck_assert_uint_eq(run(_i, PLAIN), run(_i, SNAPSHOTS));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, one_long_advance_equals_many_short_ones, 0, property_seeds(16));
    tcase_add_loop_test(tests, a_snapshot_at_every_event_changes_nothing, 0, property_seeds(4));
}
