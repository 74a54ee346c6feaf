/* SIMH and AWS repeat their lengths, so a few whole records prove them. Almost any file can be
 * walked as TPC or P7B, so these are scored by how much the result looks like a tape. A point is
 * about one bit of evidence; docs/images.md has the rates of error that the weights give. */
#include "devices/image/fit.h"

#include "base/bytes.h"
#include "devices/image/container.h"
#include "devices/image/foreign.h"
#include "devices/image/p7b.h"

#include <string.h>

enum { MOST_BLOCKS = 256, MOST_RECORDS = 65536 };

/* Files of other kinds are full of small numbers, so shorter blocks prove little. */
enum { TELLING_LENGTH = 10 };

typedef struct survey {
    magtape_cursor cursor;
    magtape_record record; /* the last one met */
    unsigned records;
    unsigned blocks;
    unsigned marks;
    unsigned run; /* of tape marks, just before the cursor */
    uint64_t bytes;
    mtc_error error;
} survey;

/* Moves over one more record; false at the end of the walk. */
static bool advance(magtape_image *image, survey *walk)
{
    if (walk->blocks == MOST_BLOCKS || walk->records == MOST_RECORDS) {
        return false;
    }
    const magtape_record_kind kind =
        magtape_image_next(image, &walk->cursor, false, &walk->record, &walk->error);
    if (kind == MAGTAPE_RECORD_END || kind == MAGTAPE_RECORD_ERROR) {
        return false;
    }
    walk->records++;
    walk->blocks += kind == MAGTAPE_RECORD_BLOCK;
    walk->bytes += kind == MAGTAPE_RECORD_BLOCK ? walk->record.length : 0;
    walk->marks += kind == MAGTAPE_RECORD_MARK;
    walk->run = kind == MAGTAPE_RECORD_MARK ? walk->run + 1 : 0;
    return true;
}

static bool is_broken(const survey *walk)
{
    return walk->record.kind == MAGTAPE_RECORD_ERROR;
}

/* Null if the bytes are not all there, or after a host error, which is left in the survey. */
static const uint8_t *peek(magtape_image *image, survey *walk, uint64_t offset, size_t count)
{
    if (offset + count > image->window.length) {
        return NULL;
    }
    mtc_error error;
    const uint8_t *bytes = magtape_look(&image->window, offset, count, MAGTAPE_NEARBY, &error);
    if (!bytes) {
        walk->error = error;
    }
    return bytes;
}

static bool host_failed(const survey *walk)
{
    return walk->error.code != 0 && walk->error.code != MTC_ERROR_DAMAGED;
}

/* ---- SIMH and E11 --------------------------------------------------------------------------- */

/* Disk images start with hundreds of zeros, and random bytes claim blocks of many megabytes. */
static bool may_be_torn_simh(magtape_image *image, survey *walk)
{
    enum { FEW_MARKS = 64, USUAL_LENGTH = 1 << 20 };
    const uint8_t *header = peek(image, walk, walk->cursor.offset, 4);
    if (!header || (walk->marks > 0 && walk->marks < FEW_MARKS)) {
        return true;
    }
    const uint32_t length = mtc_get32(header) & 0x7FFFFFFF;
    const bool torn = walk->cursor.offset + 8 + length >= image->window.length;
    return length <= USUAL_LENGTH && (torn || walk->marks == 0);
}

static magtape_fit fit_simh(magtape_image *image, const magtape_clues *clues, survey *walk)
{
    enum { BLANK_FILE = 4096 };
    unsigned repeats = 0; /* records other than blocks whose bytes are no accident */
    for (uint64_t start = 0; !clues->text && advance(image, walk); start = walk->cursor.offset) {
        repeats += walk->record.kind == MAGTAPE_RECORD_GAP && walk->cursor.offset - start >= 8;
    }
    const uint64_t rest = image->window.length - walk->cursor.offset;
    const bool whole = !is_broken(walk) && (walk->record.kind != MAGTAPE_RECORD_END || rest <= 4);
    if (clues->text) {
        return MAGTAPE_FIT_NONE;
    }
    if (walk->blocks > 0 && whole) {
        return MAGTAPE_FIT_SURE;
    }
    if (walk->blocks > 1 && walk->bytes >= (uint64_t)walk->blocks * TELLING_LENGTH) {
        return MAGTAPE_FIT_STRONG;
    }
    if (walk->blocks > 0) {
        const bool telling = walk->bytes >= TELLING_LENGTH && walk->marks <= 2 + walk->blocks;
        return telling || clues->tape_named ? MAGTAPE_FIT_LIKELY : MAGTAPE_FIT_POSSIBLE;
    }
    if (whole) {
        const bool only_marks = walk->marks == walk->records;
        return repeats > 0 || (only_marks && image->window.length <= BLANK_FILE)
                   ? MAGTAPE_FIT_LIKELY
                   : MAGTAPE_FIT_POSSIBLE;
    }
    const bool possible = repeats > 0 || (!is_broken(walk) && walk->marks == walk->records) ||
                          may_be_torn_simh(image, walk);
    return possible ? MAGTAPE_FIT_POSSIBLE : MAGTAPE_FIT_NONE;
}

/* ---- AWS and HET ---------------------------------------------------------------------------- */

static magtape_fit fit_aws(magtape_image *image, const magtape_clues *clues, survey *walk)
{
    while (advance(image, walk)) {
    }
    if (walk->records > 0 && !is_broken(walk)) {
        return MAGTAPE_FIT_SURE;
    }
    if (walk->records > 1) {
        return MAGTAPE_FIT_STRONG;
    }
    const uint8_t *header = peek(image, walk, 0, 6);
    if (!header) {
        return clues->text ? MAGTAPE_FIT_NONE : MAGTAPE_FIT_POSSIBLE;
    }
    const bool starts_block = mtc_get16(header + 2) == 0 && (header[4] & 0xDC) == 0x80;
    if (walk->records == 0 && !starts_block) {
        return MAGTAPE_FIT_NONE;
    }
    const bool usual = mtc_get16(header) >= TELLING_LENGTH && header[5] == 0;
    return usual && (walk->records > 0 || clues->tape_named) ? MAGTAPE_FIT_LIKELY
                                                             : MAGTAPE_FIT_POSSIBLE;
}

/* ---- TPC ------------------------------------------------------------------------------------ */

typedef struct tpc_score {
    int over_noise; /* that it is a tape rather than random bytes */
    int over_files; /* rather than a file of tables and zeros */
    unsigned stray_pads;
    uint32_t recent[4];
} tpc_score;

static bool is_recent(const tpc_score *score, uint32_t length)
{
    for (size_t i = 0; i < MTC_COUNT(score->recent); i++) {
        if (score->recent[i] == length) {
            return true;
        }
    }
    return false;
}

static int shortness(uint32_t length)
{
    int points = 0;
    for (uint32_t bound = 4096; bound > length; bound /= 2) {
        points++;
    }
    return points;
}

static void score_tpc_pad(magtape_image *image, survey *walk, tpc_score *score)
{
    const uint8_t *last = peek(image, walk, walk->cursor.offset - 2, 2);
    if (last && last[1] != 0) {
        score->stray_pads++;
        score->over_noise -= 6;
        score->over_files -= 6;
    } else if (last && last[0] != 0 && walk->record.length >= TELLING_LENGTH) {
        score->over_files += 3;
    }
}

static void score_tpc_block(magtape_image *image, survey *walk, uint64_t start, tpc_score *score)
{
    const uint32_t length = walk->record.length;
    /* In a run of equal words, each one seems to be the length of a block. */
    const uint8_t *first = peek(image, walk, start + 2, 2);
    const bool telling = length >= TELLING_LENGTH && first && mtc_get16(first) != length;
    const bool repeated = is_recent(score, length);
    if (!repeated) {
        memmove(score->recent + 1, score->recent, sizeof score->recent - sizeof *score->recent);
        score->recent[0] = length;
    }
    const bool round = length % 80 == 0 || length % 256 == 0 || length % 500 == 0;
    score->over_noise += 1 + (repeated && telling ? 12 : shortness(length) + (round ? 3 : 0));
    score->over_files += telling ? (repeated ? 6 : -1) : -6;
    if (length & 1) {
        score_tpc_pad(image, walk, score);
    }
}

static magtape_fit fit_tpc(magtape_image *image, const magtape_clues *clues, survey *walk)
{
    enum { USUAL_RUN = 3 };
    tpc_score score = {0};
    for (uint64_t start = 0; advance(image, walk); start = walk->cursor.offset) {
        if (walk->record.kind == MAGTAPE_RECORD_BLOCK) {
            score_tpc_block(image, walk, start, &score);
        } else if (walk->run > USUAL_RUN && walk->run <= USUAL_RUN + 4) {
            score.over_files -= 4;
        } else if (walk->run == 1 && walk->blocks > 0) {
            score.over_noise += 8;
        }
    }
    const bool exact = walk->cursor.offset == image->window.length;
    if (exact && walk->blocks > 0 && walk->run <= USUAL_RUN) {
        score.over_files += 16;
    }
    const int points = score.over_files;
    if (clues->named && !is_broken(walk) && points > 0) {
        return MAGTAPE_FIT_SURE;
    }
    if (points >= (clues->tape_named ? 12 : 18) && (!clues->text || (exact && walk->run > 0))) {
        return exact && walk->run <= USUAL_RUN ? MAGTAPE_FIT_STRONG : MAGTAPE_FIT_LIKELY;
    }
    if (clues->named && !is_broken(walk) && (exact || score.stray_pads == 0) && !clues->text) {
        return MAGTAPE_FIT_LIKELY;
    }
    const bool blank = walk->blocks == 0 && walk->marks > 128;
    const bool possible =
        score.over_noise >= 10 || (score.stray_pads == 0 && !clues->noise && !blank);
    return possible && !clues->text ? MAGTAPE_FIT_POSSIBLE : MAGTAPE_FIT_NONE;
}

/* ---- P7B ------------------------------------------------------------------------------------ */

/* Points for the frames of a block: one parity throughout, or failing that no parity bit at all.
 * A frame that repeats one of the last two proves nothing. */
static int score_p7b_frames(const uint8_t *bytes, size_t length)
{
    size_t odd = 0;
    size_t changes = 0;
    unsigned all = 0;
    for (size_t i = 0; i < length; i++) {
        odd += mtc_odd_ones(bytes[i] & MAGTAPE_P7B_FRAME);
        all |= bytes[i];
        changes += i >= 2 && bytes[i] != bytes[i - 1] && bytes[i] != bytes[i - 2];
    }
    const size_t wrong = odd < length - odd ? odd : length - odd;
    if (wrong * 16 <= changes) {
        return (int)changes;
    }
    return all & MAGTAPE_P7B_PARITY || changes * 2 < length ? -2 : (int)changes / 4;
}

static magtape_fit fit_p7b(magtape_image *image, const magtape_clues *clues, survey *walk)
{
    const uint64_t size = image->window.length;
    const size_t count = size < MAGTAPE_HEAD_SIZE ? (size_t)size : MAGTAPE_HEAD_SIZE;
    const uint8_t *head = peek(image, walk, 0, count);
    if (!head || !(head[0] & MAGTAPE_P7B_START)) {
        return MAGTAPE_FIT_NONE;
    }
    int points = 0;
    unsigned repeats = 0;
    size_t longest = 0;
    for (size_t start = 0, end = 1, last = 0; start < count; start = end++) {
        while (end < count && !(head[end] & MAGTAPE_P7B_START)) {
            end++;
        }
        const size_t length = end - start;
        if (length == 1 && head[start] == MAGTAPE_P7B_MARK) {
            points += 8;
            continue;
        }
        const bool repeated = length == last && length >= TELLING_LENGTH;
        points += (repeated ? 6 : 0) + (length < 3 ? -8 : score_p7b_frames(head + start, length));
        repeats += repeated;
        walk->blocks++;
        longest = length > longest ? length : longest;
        last = length;
    }
    if (clues->named && repeats * 2 > walk->blocks) {
        return MAGTAPE_FIT_SURE;
    }
    /* Random bytes read as blocks of two frames on average, and among them some of five. */
    const bool random = clues->noise && longest >= 5;
    return (clues->named && !random) || points >= (clues->tape_named ? 12 : 32) ? MAGTAPE_FIT_LIKELY
                                                                                : MAGTAPE_FIT_NONE;
}

bool magtape_try_fit(magtape_image *image, const magtape_clues *clues, magtape_fit *fit,
                     mtc_error *error)
{
    survey walk = {0};
    image->probing = true;
    if (image->container == &magtape_simh_container) {
        *fit = fit_simh(image, clues, &walk);
    } else if (image->container == &magtape_aws_container) {
        *fit = fit_aws(image, clues, &walk);
    } else if (image->container == &magtape_tpc_container) {
        *fit = fit_tpc(image, clues, &walk);
    } else {
        *fit = fit_p7b(image, clues, &walk);
    }
    image->probing = false;
    if (host_failed(&walk) && error) {
        *error = walk.error;
    }
    return !host_failed(&walk);
}
