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

static bool host_failed(const survey *walk)
{
    return walk->error.code != 0 && walk->error.code != MTC_ERROR_DAMAGED;
}

/* Moves over one more record; false at the end of the walk. */
static bool advance(magtape_image *image, survey *walk)
{
    if (walk->blocks == MOST_BLOCKS || walk->records == MOST_RECORDS || host_failed(walk)) {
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

/* ---- SIMH and E11 --------------------------------------------------------------------------- */

/* Random bytes claim blocks of many megabytes. */
static bool is_usual_header(const uint8_t *header)
{
    return (mtc_get32(header) & 0x7FFFFFFF) <= UINT32_C(1) << 20;
}

/* Whether damage before any block looks like that of a tape. Disk images start with hundreds of
 * zeros, so that many tape marks count against it. */
static bool may_be_torn_simh(magtape_image *image, survey *walk)
{
    enum { FEW_MARKS = 64 };
    const uint8_t *header = peek(image, walk, walk->cursor.offset, 4);
    if (!header || (walk->marks > 0 && walk->marks < FEW_MARKS)) {
        return true;
    }
    if (!is_usual_header(header)) {
        return false;
    }
    const uint32_t length = mtc_get32(header) & 0x7FFFFFFF;
    header = peek(image, walk, walk->cursor.offset + 8 + length + (length & 1), 4);
    return !header || (walk->marks == 0 && is_usual_header(header));
}

static magtape_fit fit_simh_blocks(const magtape_clues *clues, const survey *walk, bool whole)
{
    /* TPC and P7B blocks of zeros can read as SIMH, but then half of them turn into marks. */
    const bool solid = walk->bytes >= TELLING_LENGTH && walk->marks < walk->bytes / 8;
    if (whole) {
        return solid ? MAGTAPE_FIT_PROVEN : MAGTAPE_FIT_SURE;
    }
    if (walk->blocks > (solid ? 1 : 3) && walk->bytes >= (uint64_t)walk->blocks * TELLING_LENGTH) {
        return MAGTAPE_FIT_STRONG;
    }
    const bool telling = walk->bytes >= TELLING_LENGTH && walk->marks <= 2 + walk->blocks;
    return telling || clues->tape_named ? MAGTAPE_FIT_LIKELY : MAGTAPE_FIT_POSSIBLE;
}

static magtape_fit fit_simh(magtape_image *image, const magtape_clues *clues, survey *walk)
{
    enum { BLANK_FILE = 4096 };
    if (clues->text) {
        return MAGTAPE_FIT_NONE;
    }
    bool repeats = false; /* a private record's length, or a gap marker */
    for (uint64_t start = 0; advance(image, walk); start = walk->cursor.offset) {
        repeats |= walk->record.kind == MAGTAPE_RECORD_GAP && walk->cursor.offset - start >= 8;
    }
    const uint64_t rest = image->window.length - walk->cursor.offset;
    const bool whole = !is_broken(walk) && (walk->record.kind != MAGTAPE_RECORD_END || rest <= 4);
    if (walk->blocks > 0) {
        return fit_simh_blocks(clues, walk, whole);
    }
    const bool only_marks = walk->marks == walk->records;
    if (whole && (repeats || (only_marks && image->window.length <= BLANK_FILE))) {
        return MAGTAPE_FIT_LIKELY;
    }
    const bool possible =
        whole || repeats || (!is_broken(walk) && only_marks) || may_be_torn_simh(image, walk);
    return possible ? MAGTAPE_FIT_POSSIBLE : MAGTAPE_FIT_NONE;
}

/* ---- AWS and HET ---------------------------------------------------------------------------- */

static magtape_fit fit_aws(magtape_image *image, const magtape_clues *clues, survey *walk)
{
    while (advance(image, walk)) {
    }
    if (walk->records > 0 && !is_broken(walk)) {
        return MAGTAPE_FIT_PROVEN;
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

enum { USUAL_RUN = 3, OPENING_BLOCKS = 6 };

typedef struct tpc_score {
    int over_noise; /* that it is a tape rather than random bytes */
    int over_files; /* rather than a file of tables and zeros */
    int best_start; /* the highest over_noise before a stray pad, as a tail may be stale */
    int long_runs;  /* points against it for more tape marks in a row than is usual */
    bool poor_start;
    bool short_blocks;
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

static bool is_round(uint32_t length)
{
    return length % 80 == 0 || length % 512 == 0 || length % 500 == 0;
}

/* Points for a length that random bytes would seldom give. */
static int rarity(uint32_t length)
{
    int points = is_round(length) ? 3 : 0;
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
        score->over_files -= 8;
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
    score->over_noise += 1 + (repeated && telling ? 12 : rarity(length));
    if (!telling) {
        score->over_files -= 6;
        score->short_blocks = true;
    } else if (repeated) {
        score->over_files += 6;
    } else {
        score->over_files += is_round(length) ? 2 : -1;
    }
    if (length & 1) {
        score_tpc_pad(image, walk, score);
    }
    /* A tape is regular from its start, and other files only in a table here and there. */
    if (walk->blocks == OPENING_BLOCKS) {
        score->poor_start = score->over_files < 0;
    }
}

static tpc_score score_tpc(magtape_image *image, survey *walk)
{
    tpc_score score = {0};
    for (uint64_t start = 0; advance(image, walk); start = walk->cursor.offset) {
        if (walk->record.kind == MAGTAPE_RECORD_BLOCK) {
            score_tpc_block(image, walk, start, &score);
        } else if (walk->run > USUAL_RUN && walk->run <= USUAL_RUN + 4) {
            score.over_files -= 4;
            score.long_runs += 4;
        } else if (walk->run == 1 && walk->blocks > 0) {
            score.over_noise += 8;
        }
        if (score.stray_pads == 0 && score.over_noise > score.best_start) {
            score.best_start = score.over_noise;
        }
    }
    return score;
}

static bool may_be_damaged_tpc(magtape_image *image, const magtape_clues *clues, survey *walk,
                               const tpc_score *score)
{
    const uint8_t *header = peek(image, walk, walk->cursor.offset, 2);
    const uint32_t claimed = header ? mtc_get16(header) : 0;
    if (walk->blocks == 0) {
        return !header || rarity(claimed) >= (clues->noise ? 7 : 1);
    }
    /* A block that was torn in the writing still has its length, which counts like the others. */
    const bool torn = header && is_broken(walk) && score->stray_pads == 0;
    const int last = is_recent(score, claimed) ? 12 : rarity(claimed);
    return score->best_start + (torn ? last : 0) >= 10 || score->over_files >= 6 ||
           (score->stray_pads == 0 && !clues->noise);
}

/* Long runs of marks look like the zeros of other files, unless nothing else speaks against it. */
static bool is_spotless_tpc(const magtape_clues *clues, const tpc_score *score)
{
    return !clues->text && !score->short_blocks && score->stray_pads == 0 &&
           score->over_files + score->long_runs >= (clues->tape_named ? 3 : 6);
}

static magtape_fit fit_tpc(magtape_image *image, const magtape_clues *clues, survey *walk)
{
    const tpc_score score = score_tpc(image, walk);
    const bool exact = walk->cursor.offset == image->window.length;
    const bool neat = exact && walk->blocks > 0 && walk->run <= USUAL_RUN;
    const int points = score.over_files + (neat ? 16 : 0);
    if (clues->text && !neat && (score.stray_pads > 0 || is_broken(walk))) {
        return MAGTAPE_FIT_NONE;
    }
    if (clues->named && !is_broken(walk) && points > 0) {
        return MAGTAPE_FIT_SURE;
    }
    if (points >= (clues->tape_named ? 10 : 18) && !clues->text && (neat || !score.poor_start)) {
        return neat && walk->blocks > 2 ? MAGTAPE_FIT_STRONG : MAGTAPE_FIT_LIKELY;
    }
    if ((exact && is_spotless_tpc(clues, &score)) ||
        (clues->named && !is_broken(walk) && (exact || score.stray_pads == 0))) {
        return MAGTAPE_FIT_LIKELY;
    }
    return may_be_damaged_tpc(image, clues, walk, &score) ? MAGTAPE_FIT_POSSIBLE : MAGTAPE_FIT_NONE;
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

/* One parity throughout or no parity bit at all, and no blank frame, which no drive could read. */
static bool is_spotless_p7b_block(const uint8_t *bytes, size_t length)
{
    bool steady = true;
    unsigned all = 0;
    for (size_t i = 0; i < length; i++) {
        if (!(bytes[i] & MAGTAPE_P7B_FRAME)) {
            return false;
        }
        steady &= !mtc_odd_ones((bytes[i] ^ bytes[0]) & MAGTAPE_P7B_FRAME);
        all |= bytes[i];
    }
    return length >= TELLING_LENGTH && (steady || !(all & MAGTAPE_P7B_PARITY));
}

/* Short blocks of zeros are also the lengths and the data of a SIMH image, so the name decides. */
static bool is_blank_p7b(const uint8_t *bytes, size_t count)
{
    while (count > 0 && (bytes[0] == MAGTAPE_P7B_MARK || !(bytes[0] & MAGTAPE_P7B_FRAME))) {
        bytes++;
        count--;
    }
    return count == 0;
}

typedef struct p7b_score {
    int points;
    unsigned blocks;
    unsigned repeats; /* blocks as long as the one before */
    size_t longest;
    size_t first; /* the length of the first record */
    bool spotted; /* some block is not plainly 7-track data */
} p7b_score;

static p7b_score score_p7b(const uint8_t *head, size_t count)
{
    p7b_score score = {0};
    for (size_t start = 0, end = 1, last = 0; start < count; start = end++) {
        while (end < count && !(head[end] & MAGTAPE_P7B_START)) {
            end++;
        }
        const size_t length = end - start;
        score.first = start == 0 ? length : score.first;
        if (length == 1 && head[start] == MAGTAPE_P7B_MARK) {
            score.points += 8;
            continue;
        }
        if (length == last && length >= TELLING_LENGTH) {
            score.points += 6;
            score.repeats++;
        }
        score.points += length < 3 ? -8 : score_p7b_frames(head + start, length);
        score.spotted |= !is_spotless_p7b_block(head + start, length);
        score.blocks++;
        score.longest = length > score.longest ? length : score.longest;
        last = length;
    }
    return score;
}

/* Regular data gives TPC regular lengths too, so this must outrank it. But if the first record
 * spans what the first word claims, that may well be the header of 7-track data in a TPC. */
static bool is_plainly_p7b(const uint8_t *head, size_t count, const p7b_score *score)
{
    enum { MANY_REPEATS = 16 };
    return score->repeats >= MANY_REPEATS && score->repeats * 2 > score->blocks &&
           score->points >= (int)(count / 8) && score->first < mtc_get16(head);
}

static magtape_fit fit_p7b(magtape_image *image, const magtape_clues *clues, survey *walk)
{
    const size_t count = magtape_head_size(image->window.length);
    const uint8_t *head = peek(image, walk, 0, count);
    if (!head || !(head[0] & MAGTAPE_P7B_START)) {
        return MAGTAPE_FIT_NONE;
    }
    if (clues->named && is_blank_p7b(head, count)) {
        return MAGTAPE_FIT_PROVEN;
    }
    const p7b_score score = score_p7b(head, count);
    if (clues->named && score.repeats * 2 > score.blocks) {
        return MAGTAPE_FIT_SURE;
    }
    /* Random bytes read as blocks of two frames on average, with a few longer ones among them. */
    const bool random = clues->noise && score.blocks > count / 3;
    if ((random || clues->text) && score.longest >= 5) {
        return MAGTAPE_FIT_NONE;
    }
    if (is_plainly_p7b(head, count, &score)) {
        return MAGTAPE_FIT_STRONG;
    }
    const bool spotless = !score.spotted && score.blocks > 1;
    const bool likely = clues->named || spotless || score.points >= (clues->tape_named ? 12 : 32);
    return likely ? MAGTAPE_FIT_LIKELY : MAGTAPE_FIT_NONE;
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
