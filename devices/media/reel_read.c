/* Finding what lies along the tape. */
#include "base/clock.h"
#include "base/error.h"
#include "devices/media/reel.h"

/* ---- One record at a time ------------------------------------------------------------------- */

static uint64_t first_position(const magtape_reel *reel)
{
    return magtape_first_position(reel->layout) + magtape_note_on(&reel->notes, 0).erased;
}

static inline uint64_t extent_on(const magtape_reel *reel, const magtape_record *record,
                                 uint64_t block)
{
    const uint64_t own = magtape_record_extent(reel->layout, record);
    return record->kind == MAGTAPE_RECORD_GAP ? own
                                              : own + magtape_note_on(&reel->notes, block).erased;
}

static bool is_record(magtape_record_kind kind)
{
    return kind != MAGTAPE_RECORD_END && kind != MAGTAPE_RECORD_ERROR;
}

static inline magtape_record_kind step_forward(magtape_reel *reel, magtape_spot *spot,
                                               bool want_data, magtape_record *record,
                                               mtc_error *error)
{
    const magtape_record_kind kind =
        magtape_image_next(reel->image, &spot->cursor, want_data, record, error);
    if (is_record(kind)) {
        spot->blocks += kind != MAGTAPE_RECORD_GAP;
        spot->position += extent_on(reel, record, spot->blocks);
        spot->past_noise = false;
    }
    return kind;
}

static magtape_record_kind step_backward(magtape_reel *reel, magtape_spot *spot, bool want_data,
                                         magtape_record *record, mtc_error *error)
{
    const magtape_record_kind kind =
        magtape_image_previous(reel->image, &spot->cursor, want_data, record, error);
    if (is_record(kind)) {
        /* Position 0 is BOT, which no record reaches even if the image was changed under us. */
        spot->position -= mtc_min(extent_on(reel, record, spot->blocks), spot->position - 1);
        spot->blocks -= kind != MAGTAPE_RECORD_GAP && spot->blocks > 0;
        spot->past_noise = kind != MAGTAPE_RECORD_GAP;
    }
    return kind;
}

/* ---- A reel that grows ---------------------------------------------------------------------- */

static bool holds_data_beyond(magtape_reel *reel, magtape_spot spot, uint64_t position)
{
    magtape_record record;
    while (spot.position <= position) {
        if (!is_record(step_forward(reel, &spot, false, &record, NULL))) {
            return false;
        }
    }
    return true;
}

/* Many images are longer than any real reel. Looking ahead on reaching EOT saves a scan at mount.
 */
static void grow(magtape_reel *reel, const magtape_spot *spot)
{
    while (spot->position >= reel->eot && reel->eot + MAGTAPE_REEL_LENGTH <= MAGTAPE_LONGEST_REEL &&
           holds_data_beyond(reel, *spot, reel->eot + MAGTAPE_TRAILER)) {
        reel->eot += MAGTAPE_REEL_LENGTH;
    }
}

/* `spot` starts as a copy of `before`. */
static magtape_record_kind step_and_grow(magtape_reel *reel, const magtape_spot *before,
                                         magtape_spot *spot, bool want_data, magtape_record *record,
                                         mtc_error *error)
{
    const magtape_record_kind kind = step_forward(reel, spot, want_data, record, error);
    if (spot->position < reel->eot || !reel->grows || before->position >= reel->eot) {
        return kind;
    }
    grow(reel, spot);
    *spot = *before;
    return step_forward(reel, spot, want_data, record, error);
}

/* ---- Blocks and noise ----------------------------------------------------------------------- */

static magtape_encounter encounter(const magtape_reel *reel, const magtape_spot *before,
                                   const magtape_record *record, const magtape_heads *heads)
{
    return (magtape_encounter){
        .heads = heads,
        .layout = reel->layout,
        .record = record,
        .block = before->blocks + 1,
        .position = before->position,
    };
}

/* `before` is the spot on the BOT side of the record. found->travel has not yet crossed its
 * `extent`. */
static inline void meet(magtape_reel *reel, const magtape_spot *before, uint64_t extent,
                        const magtape_record *record, const magtape_heads *heads,
                        magtape_finding *found, mtc_error *error)
{
    const magtape_recording *layout = reel->layout;
    const uint32_t framing = heads->backward ? layout->frames_after : layout->frames_before;
    found->lead = found->travel + layout->gap / 2 + framing * layout->pitch;
    found->travel += extent;
    if (record->kind == MAGTAPE_RECORD_MARK) {
        found->outcome = MAGTAPE_MARK;
        return;
    }
    found->outcome = MAGTAPE_BLOCK;
    found->frames = record->length;
    if (!heads->reading) {
        return;
    }
    if (magtape_reel_is_flawless(reel, heads, record)) {
        found->data = record->data;
        found->reading.length = record->length;
        return;
    }
    const magtape_encounter at = encounter(reel, before, record, heads);
    if (!magtape_reel_check(reel, &at, found, error)) {
        found->outcome = MAGTAPE_FAILED;
    }
}

/* Meets the noise, if any, in the gap between the spot `before` and `record`. It has no length of
 * its own, but takes the time of a block. */
static bool meet_noise(magtape_reel *reel, const magtape_spot *before, const magtape_record *record,
                       const magtape_heads *heads, magtape_finding *found, mtc_error *error)
{
    const magtape_encounter at = encounter(reel, before, record, heads);
    const magtape_record noise = {
        .kind = MAGTAPE_RECORD_BLOCK,
        .length = magtape_defects_noise(&reel->defects, &at),
    };
    if (noise.length == 0) {
        return false;
    }
    found->end = *before;
    found->end.past_noise = !heads->backward;
    found->lead = found->travel + reel->layout->gap / 2;
    found->travel += magtape_record_extent(reel->layout, &noise);
    found->outcome = MAGTAPE_BLOCK;
    found->frames = noise.length;
    if (heads->reading && !magtape_reel_check_noise(reel, heads, found, error)) {
        found->outcome = MAGTAPE_FAILED;
    }
    return true;
}

/* ---- Searching ------------------------------------------------------------------------------ */

/* Assumed: a tape of another density reads as blank. */
static bool is_legible(const magtape_reel *reel, const magtape_heads *heads,
                       magtape_record_kind kind)
{
    return kind != MAGTAPE_RECORD_GAP &&
           (reel->recorded == 0 || reel->recorded == heads->recording->density);
}

static bool ran_off(const magtape_reel *reel, const magtape_spot *from, magtape_finding *found)
{
    const uint64_t physical_end = reel->eot + MAGTAPE_TRAILER;
    if (magtape_spot_place(&found->end) <= physical_end) {
        return false;
    }
    found->outcome = MAGTAPE_OFF_REEL;
    found->travel = physical_end - mtc_min(magtape_spot_place(from), physical_end);
    return true;
}

static void find_forward(magtape_reel *reel, const magtape_spot *from, const magtape_heads *heads,
                         magtape_finding *found, mtc_error *error)
{
    magtape_spot *spot = &found->end;
    if (spot->position == 0) {
        const magtape_recording *own = heads->recording;
        const magtape_recording *layout =
            reel->recorded ? magtape_find_recording(reel->recorded, own->tracks) : own;
        if (layout != reel->layout) {
            magtape_waypoints_cut(&reel->waypoints, 0);
            reel->layout = layout;
        }
        spot->position = first_position(reel);
        found->travel = spot->position;
    }
    do {
        const magtape_spot before = *spot;
        magtape_record record;
        const magtape_record_kind kind =
            step_and_grow(reel, &before, spot, heads->reading, &record, error);
        if (kind == MAGTAPE_RECORD_ERROR) {
            found->outcome = MAGTAPE_FAILED;
            return;
        }
        if (kind == MAGTAPE_RECORD_END) {
            const uint64_t rest = MAGTAPE_LONGEST_GAP - mtc_min(found->travel, MAGTAPE_LONGEST_GAP);
            spot->blank += rest;
            found->travel += rest;
            break;
        }
        if (ran_off(reel, from, found)) {
            return;
        }
        if (is_legible(reel, heads, kind)) {
            if (reel->defects.count == 0 || before.past_noise ||
                !meet_noise(reel, &before, &record, heads, found, error)) {
                meet(reel, &before, spot->position - before.position, &record, heads, found, error);
            }
            return;
        }
        found->travel += spot->position - before.position;
    } while (found->travel <= MAGTAPE_LONGEST_GAP);
    found->outcome = MAGTAPE_TIMED_OUT;
    ran_off(reel, from, found);
}

/* Noise belongs to the record after it, so going backward that one has to be looked at again. */
static bool meet_noise_backward(magtape_reel *reel, const magtape_spot *from,
                                const magtape_heads *heads, magtape_finding *found,
                                mtc_error *error)
{
    magtape_spot ahead = *from;
    magtape_record record;
    const magtape_record_kind kind = step_forward(reel, &ahead, false, &record, NULL);
    return is_record(kind) && is_legible(reel, heads, kind) &&
           meet_noise(reel, from, &record, heads, found, error);
}

static void find_backward(magtape_reel *reel, const magtape_spot *from, const magtape_heads *heads,
                          magtape_finding *found, mtc_error *error)
{
    magtape_spot *spot = &found->end;
    if (reel->defects.count > 0 && from->past_noise &&
        meet_noise_backward(reel, from, heads, found, error)) {
        return;
    }
    found->outcome = MAGTAPE_TIMED_OUT;
    found->travel = mtc_min(spot->blank, MAGTAPE_LONGEST_GAP);
    spot->blank -= found->travel;
    /* Assumed: one backspace undoes one time-out, which may have overshot by one gap record. */
    const uint64_t reach = MAGTAPE_LONGEST_GAP + MAGTAPE_MAX_GAP_RECORD * reel->layout->pitch;
    while (spot->blank == 0 && found->travel <= reach) {
        const uint64_t position = spot->position;
        magtape_record record;
        const magtape_record_kind kind =
            position == 0 ? MAGTAPE_RECORD_END
                          : step_backward(reel, spot, heads->reading, &record, error);
        if (kind == MAGTAPE_RECORD_ERROR) {
            found->outcome = MAGTAPE_FAILED;
            return;
        }
        if (kind == MAGTAPE_RECORD_END) {
            found->outcome = MAGTAPE_AT_BOT;
            found->travel += position;
            *spot = (magtape_spot){0};
            return;
        }
        if (is_legible(reel, heads, kind)) {
            meet(reel, spot, position - spot->position, &record, heads, found, error);
            return;
        }
        found->travel += position - spot->position;
    }
}

void magtape_reel_find(magtape_reel *reel, const magtape_spot *from, const magtape_heads *heads,
                       magtape_finding *found, mtc_error *error)
{
    *found = (magtape_finding){.outcome = MAGTAPE_FAILED, .end = *from};
    if (!reel->image) {
        magtape_reel_connected(reel, error);
    } else if (heads->backward) {
        find_backward(reel, from, heads, found, error);
    } else {
        find_forward(reel, from, heads, found, error);
    }
}

/* ---- Coasting ------------------------------------------------------------------------------- */

static magtape_spot coast_forward(magtape_reel *reel, magtape_spot spot, uint64_t distance)
{
    const uint64_t target = magtape_spot_place(&spot) + distance;
    if (spot.position == 0) {
        if (distance < MAGTAPE_MARKER_LENGTH) {
            return spot;
        }
        spot.position = first_position(reel);
    }
    while (spot.position < target) {
        magtape_spot next = spot;
        magtape_record record;
        const magtape_record_kind kind = step_forward(reel, &next, false, &record, NULL);
        if (kind == MAGTAPE_RECORD_END) {
            spot.blank = target - spot.position;
        }
        if (!is_record(kind) || next.position > target) {
            break;
        }
        spot = next;
    }
    return spot;
}

static magtape_spot coast_backward(magtape_reel *reel, magtape_spot spot, uint64_t distance)
{
    const uint64_t place = magtape_spot_place(&spot);
    const uint64_t target = place - mtc_min(distance, place);
    spot.blank -= mtc_min(distance, spot.blank);
    while (spot.position > target) {
        magtape_spot next = spot;
        magtape_record record;
        if (!is_record(step_backward(reel, &next, false, &record, NULL)) ||
            next.position < target) {
            break;
        }
        spot = next;
    }
    return spot;
}

magtape_spot magtape_reel_coast(magtape_reel *reel, magtape_spot from, bool backward,
                                uint64_t distance)
{
    if (!reel->image) {
        return from;
    }
    return backward ? coast_backward(reel, from, distance) : coast_forward(reel, from, distance);
}
