#include "config/faults.h"

#include "base/clock.h"
#include "devices/media/defects.h"

#include <inttypes.h>

#define INCH_SCALE 1000000U
#define RATE_SCALE 1000000000U

const mtc_name mtc_lane_names[] = {
    {MEGABUS_LANE_ADDRESS, "address"},
    {MEGABUS_LANE_HIGH, "high"},
    {MEGABUS_LANE_LOW, "low"},
    {0, NULL},
};

const mtc_name mtc_drive_fault_names[] = {
    {MAGTAPE_FAULT_NO_REWIND, "no-rewind"},
    {MAGTAPE_FAULT_NO_UNLOAD, "no-unload"},
    {0, NULL},
};

const mtc_quantity mtc_bus_address = {.what = "a byte address up to 0xFFFFFF",
                                      .most = MEGABUS_MAX_MEMORY - 1};

bool mtc_scan_drive_faults(mtc_scan *scan, unsigned *faults)
{
    *faults = 0;
    return mtc_scan_word(scan, "none") || mtc_scan_flags(scan, mtc_drive_fault_names, faults);
}

/* Takes `name=` for one of the `allowed` options, each of which is a bit, and adds it to `given`.
 * Returns it, or 0 after a failure. */
static unsigned scan_option(mtc_scan *scan, const mtc_name *names, unsigned allowed,
                            unsigned *given)
{
    for (; names->name; names++) {
        if (!(allowed & names->value) || !mtc_scan_word(scan, names->name)) {
            continue;
        }
        if (*given & names->value) {
            return mtc_scan_fail(scan, "%s is repeated", names->name);
        }
        *given |= names->value;
        return mtc_scan_need_mark(scan, "=") ? names->value : 0;
    }
    return mtc_scan_expected(scan, "the end of the line");
}

/* ---- Defects of a reel ---------------------------------------------------------------------- */

enum {
    BLOCK = 1 << 0,
    INCHES = 1 << 1,
    FRAME = 1 << 2,
    FRAMES = 1 << 3,
    TRACKS = 1 << 4,
    ON = 1 << 5,
    TRIES = 1 << 6,
    RATE = 1 << 7,
    SEED = 1 << 8,
    PLACE = BLOCK | INCHES,
    SPAN = PLACE | FRAME | FRAMES,
};

static const mtc_name DEFECT_OPTIONS[] = {
    {BLOCK, "block"}, {INCHES, "inches"}, {FRAME, "frame"}, {FRAMES, "frames"}, {TRACKS, "tracks"},
    {ON, "on"},       {TRIES, "tries"},   {RATE, "rate"},   {SEED, "seed"},     {0, NULL},
};

/* Every kind also takes `on` and `tries`. */
static const struct defect_kind {
    const char *name;
    unsigned options;
} DEFECT_KINDS[] = {
    [MAGTAPE_DEFECT_DROP] = {"drop", SPAN | TRACKS},
    [MAGTAPE_DEFECT_PICK] = {"pick", SPAN | TRACKS},
    [MAGTAPE_DEFECT_FLIP] = {"flip", SPAN | TRACKS},
    [MAGTAPE_DEFECT_DROPOUT] = {"dropout", SPAN},
    [MAGTAPE_DEFECT_SPLIT] = {"split", PLACE | FRAME},
    [MAGTAPE_DEFECT_NOISE] = {"noise", PLACE | FRAMES},
    [MAGTAPE_DEFECT_WEAK] = {"weak", PLACE},
    [MAGTAPE_DEFECT_BAD_SPOT] = {"bad-spot", SPAN | TRACKS},
    [MAGTAPE_DEFECT_ID_BURST] = {"id-burst", 0},
    [MAGTAPE_DEFECT_BEGIN_EARLY] = {"begin-early", PLACE},
    [MAGTAPE_DEFECT_BEGIN_LATE] = {"begin-late", PLACE},
    [MAGTAPE_DEFECT_END_EARLY] = {"end-early", PLACE},
    [MAGTAPE_DEFECT_END_LATE] = {"end-late", PLACE},
    [MAGTAPE_DEFECT_RANDOM] = {"random", RATE | SEED},
};

static const mtc_name PASSES[] = {
    {MAGTAPE_ON_READ, "read"},
    {MAGTAPE_ON_WRITE, "write"},
    {MAGTAPE_ON_BOTH, "both"},
    {0, NULL},
};

static const mtc_name TRACK_NAMES[] = {
    {0x001, "1"}, {0x002, "2"}, {0x004, "3"}, {0x008, "4"}, {0x010, "5"},
    {0x020, "6"}, {0x040, "7"}, {0x080, "8"}, {0x100, "9"}, {0, NULL},
};

static const mtc_unit INCH_UNITS[] = {{"", INCH_SCALE}, {NULL, 0}};
static const mtc_unit RATE_UNITS[] = {{"", RATE_SCALE}, {"%", RATE_SCALE / 100}, {NULL, 0}};

static const mtc_quantity BLOCK_NUMBER = {
    .what = "a block number from 1", .least = 1, .most = UINT64_MAX};
static const mtc_quantity DISTANCE = {.what = "inches beyond BOT, with up to 6 decimals",
                                      .least = 1,
                                      .most = UINT64_C(12) * MAGTAPE_MAX_LENGTH_FEET * INCH_SCALE,
                                      .units = INCH_UNITS};
static const mtc_quantity FRAME_NUMBER = {.what = "a frame number", .most = INT32_MAX};
static const mtc_quantity COUNT = {
    .what = "a count from 1 to 4294967295", .least = 1, .most = UINT32_MAX};
static const mtc_quantity PROBABILITY = {
    .what = "a rate from 0 to 1, such as 0.001", .most = RATE_SCALE, .units = RATE_UNITS};
static const mtc_quantity ANY_NUMBER = {.what = "a number", .most = UINT64_MAX};

static bool scan_scaled(mtc_scan *scan, const mtc_quantity *quantity, double *value)
{
    uint64_t number = 0;
    const bool good = mtc_scan_number(scan, quantity, &number);
    *value = (double)number / (double)quantity->units->scale;
    return good;
}

static void write_scaled(mtc_writer *writer, const char *name, double value, uint64_t scale)
{
    const uint64_t halves = (uint64_t)(value * (double)scale * 2);
    mtc_write(writer, " %s=", name);
    mtc_write_decimal(writer, (halves + 1) / 2, scale);
}

static bool scan_frame(mtc_scan *scan, int32_t *frame)
{
    const bool negative = mtc_scan_mark(scan, "-");
    uint32_t number = 0;
    const bool good = mtc_scan_u32(scan, &FRAME_NUMBER, &number);
    *frame = negative ? -(int32_t)number : (int32_t)number;
    return good;
}

static bool scan_defect_value(mtc_scan *scan, unsigned option, magtape_defect *defect)
{
    unsigned passes = 0;
    switch (option) {
    case BLOCK:
        return mtc_scan_number(scan, &BLOCK_NUMBER, &defect->block);
    case INCHES:
        return scan_scaled(scan, &DISTANCE, &defect->inches);
    case FRAME:
        return scan_frame(scan, &defect->frame);
    case FRAMES:
        return mtc_scan_u32(scan, &COUNT, &defect->frames);
    case TRACKS:
        return mtc_scan_flags(scan, TRACK_NAMES, &defect->tracks);
    case ON:
        mtc_scan_name(scan, PASSES, &passes);
        defect->on = (magtape_defect_passes)passes;
        return passes != 0 || mtc_scan_expected(scan, NULL);
    case TRIES:
        return mtc_scan_u32(scan, &COUNT, &defect->tries);
    case RATE:
        return scan_scaled(scan, &PROBABILITY, &defect->rate);
    case SEED:
        return mtc_scan_number(scan, &ANY_NUMBER, &defect->seed);
    default:
        return false;
    }
}

static bool check_defect(const mtc_scan *scan, const magtape_defect *defect, unsigned given)
{
    const struct defect_kind *kind = &DEFECT_KINDS[defect->kind];
    if ((kind->options & PLACE) && ((given & PLACE) == 0 || (given & PLACE) == PLACE)) {
        return mtc_scan_fail(scan, "expected either block= or inches= to place the %s", kind->name);
    }
    if ((given & INCHES) && (given & FRAME)) {
        return mtc_scan_fail(scan, "frame= counts from a block: expected block=, not inches=");
    }
    if ((kind->options & RATE) && !(given & RATE)) {
        return mtc_scan_fail(scan, "expected rate= for a random defect");
    }
    const char *mistake = magtape_defect_mistake(defect);
    return !mistake || mtc_scan_fail(scan, "%s", mistake);
}

bool mtc_scan_defect(mtc_scan *scan, magtape_defect *defect)
{
    unsigned kind = MAGTAPE_DEFECT_DROP;
    while (!mtc_scan_word(scan, DEFECT_KINDS[kind].name)) {
        if (++kind == MTC_COUNT(DEFECT_KINDS)) {
            return mtc_scan_expected(scan, NULL);
        }
    }
    *defect = (magtape_defect){.size = sizeof *defect, .kind = (magtape_defect_kind)kind};
    const unsigned allowed = DEFECT_KINDS[kind].options | ON | TRIES;
    unsigned given = 0;
    while (!mtc_scan_done(scan)) {
        if (!scan_defect_value(scan, scan_option(scan, DEFECT_OPTIONS, allowed, &given), defect)) {
            return false;
        }
    }
    return check_defect(scan, defect, given);
}

static void write_unless_zero(mtc_writer *writer, const char *name, uint64_t value)
{
    if (value != 0) {
        mtc_write(writer, " %s=%" PRIu64, name, value);
    }
}

void mtc_write_defect(mtc_writer *writer, const magtape_defect *defect)
{
    const struct defect_kind *kind = &DEFECT_KINDS[defect->kind];
    mtc_write(writer, "%s", kind->name);
    write_unless_zero(writer, "block", defect->block);
    if ((kind->options & PLACE) && defect->block == 0) {
        write_scaled(writer, "inches", defect->inches, INCH_SCALE);
    }
    if (defect->frame != 0) {
        mtc_write(writer, " frame=%" PRId32, defect->frame);
    }
    write_unless_zero(writer, "frames", defect->frames);
    if (defect->tracks != 0) {
        mtc_write(writer, " tracks=");
        mtc_write_flags(writer, TRACK_NAMES, defect->tracks);
    }
    if (defect->on != MAGTAPE_ON_DEFAULT) {
        mtc_write(writer, " on=%s", mtc_name_of(PASSES, defect->on));
    }
    write_unless_zero(writer, "tries", defect->tries);
    if (kind->options & RATE) {
        write_scaled(writer, "rate", defect->rate, RATE_SCALE);
    }
    write_unless_zero(writer, "seed", defect->seed);
}

/* ---- Faults of memory ----------------------------------------------------------------------- */

enum { ADDRESS = 1 << 0, BYTES = 1 << 1, LANES = 1 << 2, DELAY = 1 << 3 };

static const mtc_name FAULT_OPTIONS[] = {
    {ADDRESS, "address"}, {BYTES, "bytes"}, {LANES, "lanes"}, {DELAY, "delay"}, {0, NULL},
};

static const mtc_name FAULT_KINDS[] = {
    {MEGABUS_FAULT_ABSENT, "absent"},
    {MEGABUS_FAULT_NAK, "nak"},
    {MEGABUS_FAULT_CORRECTED, "corrected"},
    {MEGABUS_FAULT_UNCORRECTABLE, "uncorrectable"},
    {MEGABUS_FAULT_PARITY, "parity"},
    {MEGABUS_FAULT_SLOW, "slow"},
    {0, NULL},
};

static const mtc_quantity FAULT_BYTES = {.what = "a size from 1 byte to 16M",
                                         .least = 1,
                                         .most = MEGABUS_MAX_MEMORY,
                                         .units = mtc_byte_units};
static const mtc_quantity FAULT_DELAY = {
    .what = "a delay from 1ns to 1s", .least = 1, .most = MTC_SECOND, .units = mtc_time_units};

static bool scan_fault_value(mtc_scan *scan, unsigned option, megabus_fault *fault)
{
    switch (option) {
    case ADDRESS:
        return mtc_scan_u32(scan, &mtc_bus_address, &fault->address);
    case BYTES:
        return mtc_scan_u32(scan, &FAULT_BYTES, &fault->bytes);
    case LANES:
        return mtc_scan_flags(scan, mtc_lane_names, &fault->lanes);
    case DELAY:
        return mtc_scan_u32(scan, &FAULT_DELAY, &fault->delay);
    default:
        return false;
    }
}

bool mtc_scan_memory_fault(mtc_scan *scan, megabus_fault *fault)
{
    unsigned kind = 0;
    if (!mtc_scan_name(scan, FAULT_KINDS, &kind)) {
        return mtc_scan_expected(scan, NULL);
    }
    *fault = (megabus_fault){.size = sizeof *fault, .kind = (megabus_fault_kind)kind};
    const unsigned allowed = ADDRESS | BYTES | (kind == MEGABUS_FAULT_PARITY ? LANES : 0U) |
                             (kind == MEGABUS_FAULT_SLOW ? DELAY : 0U);
    unsigned given = 0;
    while (!mtc_scan_done(scan)) {
        if (!scan_fault_value(scan, scan_option(scan, FAULT_OPTIONS, allowed, &given), fault)) {
            return false;
        }
    }
    return fault->address + fault->bytes <= MEGABUS_MAX_MEMORY ||
           mtc_scan_fail(scan, "expected a fault that ends within the 16M of the bus");
}

void mtc_write_memory_fault(mtc_writer *writer, const megabus_fault *fault)
{
    mtc_write(writer, "%s address=0x%" PRIX32, mtc_name_of(FAULT_KINDS, fault->kind),
              fault->address);
    write_unless_zero(writer, "bytes", fault->bytes);
    if (fault->lanes != 0) {
        mtc_write(writer, " lanes=");
        mtc_write_flags(writer, mtc_lane_names, fault->lanes);
    }
    if (fault->delay != 0) {
        write_scaled(writer, "delay", (double)fault->delay / MTC_MICROSECOND, MTC_MICROSECOND);
        mtc_write(writer, "us");
    }
}
