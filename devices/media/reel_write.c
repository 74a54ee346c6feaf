/* Recording on the tape. */
#include "base/clock.h"
#include "devices/media/reel.h"

/* Assumed: a write in blank tape lands directly after the last record, as the image has it. */
static uint64_t start_position(const magtape_spot *from, const magtape_recording *layout)
{
    return from->position == 0 ? magtape_first_position(layout) : from->position;
}

void magtape_reel_plan(const magtape_reel *reel, const magtape_spot *from,
                       const magtape_heads *heads, const magtape_record *record,
                       magtape_finding *planned)
{
    static const magtape_outcome OUTCOMES[] = {
        [MAGTAPE_RECORD_BLOCK] = MAGTAPE_BLOCK,
        [MAGTAPE_RECORD_MARK] = MAGTAPE_MARK,
        [MAGTAPE_RECORD_GAP] = MAGTAPE_DONE,
    };
    *planned = (magtape_finding){.outcome = MAGTAPE_WRONG_DENSITY, .end = *from};
    const bool from_bot = from->position == 0;
    if (!from_bot && reel->recorded != 0 && reel->recorded != heads->recording->density) {
        return;
    }
    const magtape_recording *layout = from_bot ? heads->recording : reel->layout;
    const uint64_t start = start_position(from, layout);
    const uint64_t end = start + magtape_record_extent(layout, record);
    const uint64_t physical_end = reel->eot + MAGTAPE_TRAILER;
    planned->outcome = end > physical_end ? MAGTAPE_OFF_REEL : OUTCOMES[record->kind];
    planned->lead = start - from->position;
    if (record->kind != MAGTAPE_RECORD_GAP) {
        planned->lead += layout->gap / 2;
    }
    if (record->kind == MAGTAPE_RECORD_BLOCK) {
        planned->lead += layout->frames_before * layout->pitch;
        planned->frames = record->length;
    }
    planned->travel = mtc_max(mtc_min(end, physical_end), from->position) - from->position;
    planned->end = (magtape_spot){
        .cursor = from->cursor,
        .blocks = from->blocks + (record->kind != MAGTAPE_RECORD_GAP),
        .position = end,
    };
}

/* Keeps what the image has not stored. */
static bool take_note(magtape_reel *reel, uint64_t block, const magtape_record *record,
                      bool diagnostic, bool lossy, mtc_error *error)
{
    magtape_note note = magtape_note_on(&reel->notes, block);
    note.block = block;
    if (record->kind == MAGTAPE_RECORD_GAP) {
        note.erased += magtape_record_extent(reel->layout, record);
    } else {
        note.bad = lossy;
        note.diagnostic = diagnostic;
    }
    return magtape_notes_set_last(&reel->notes, note, error);
}

static bool read_after_write(magtape_reel *reel, const magtape_spot *from,
                             const magtape_heads *heads, const magtape_record *record,
                             magtape_finding *written, mtc_error *error)
{
    const magtape_encounter at = {
        .recording = heads->recording,
        .record = record,
        .block = from->blocks + 1,
        .position = start_position(from, reel->layout),
        .writing = true,
        .from_bot = from->position == 0,
    };
    if (record->kind == MAGTAPE_RECORD_BLOCK && !magtape_reel_check(reel, &at, written, error)) {
        return false;
    }
    /* CT65-01, Table A-2, bit 9: no transitions where a block is being written. */
    if (record->kind == MAGTAPE_RECORD_BLOCK && written->reading.length == 0) {
        written->reading.checks |= MAGTAPE_CHECK_SPLIT;
    }
    written->reading.checks |= magtape_defects_after_write(&reel->defects, &at);
    return true;
}

/* The image is cut, so what the reel knew of the tape from here on is gone. */
static void start_anew(magtape_reel *reel, const magtape_spot *from, const magtape_heads *heads)
{
    const bool from_bot = from->position == 0;
    magtape_notes_cut(&reel->notes, from_bot ? 0 : from->blocks + 1);
    reel->recorded = heads->recording->density;
    if (from_bot) {
        reel->layout = heads->recording;
    }
}

bool magtape_reel_record(magtape_reel *reel, const magtape_spot *from, const magtape_heads *heads,
                         const magtape_record *record, magtape_finding *written, mtc_error *error)
{
    magtape_reel_plan(reel, from, heads, record, written);
    if (written->outcome == MAGTAPE_WRONG_DENSITY) {
        return true;
    }
    const bool off_reel = written->outcome == MAGTAPE_OFF_REEL;
    const bool diagnostic = heads->diagnostic && record->kind == MAGTAPE_RECORD_BLOCK;
    magtape_record stored = *record;
    stored.bad = record->bad || diagnostic;
    if (off_reel) {
        stored = (magtape_record){.kind = MAGTAPE_RECORD_END};
    }
    const magtape_write_result result =
        magtape_reel_connected(reel, error)
            ? magtape_image_write(reel->image, &written->end.cursor, &stored, error)
            : MAGTAPE_WRITE_FAILED;
    if (result == MAGTAPE_WRITE_FAILED) {
        written->outcome = off_reel ? MAGTAPE_OFF_REEL : MAGTAPE_FAILED;
        written->end = *from;
        written->end.blank = 0;
        return false;
    }
    start_anew(reel, from, heads);
    if (off_reel) {
        return true;
    }
    const bool lossy = result == MAGTAPE_WRITE_LOSSY;
    if (((lossy || diagnostic) &&
         !take_note(reel, written->end.blocks, record, diagnostic, lossy, error)) ||
        !read_after_write(reel, from, heads, record, written, error)) {
        written->outcome = MAGTAPE_FAILED;
        return false;
    }
    return !lossy;
}
