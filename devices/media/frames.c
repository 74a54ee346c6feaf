#include "devices/media/frames.h"

#include "base/bytes.h"
#include "base/clock.h"
#include "base/error.h"

#include <stdlib.h>

/* ANSI X3.22: the CRC has the polynomial x^9 + x^6 + x^5 + x^4 + x^3 + 1, and is recorded with
 * seven of its bits inverted. */
#define CRC_FEEDBACK 0x13CU
#define CRC_INVERSION 0x1D7U

/* CT65-01, Data Blocks: each is four character spaces after what precedes it. */
enum { CRC_PLACE = 3, LRC_PLACE = 7 };

uint16_t magtape_track_bits(unsigned tracks)
{
    static const uint16_t WEIGHTS[] = {4, 1, 16, MAGTAPE_PARITY_BIT, 32, 64, 128, 2, 8};
    uint16_t bits = 0;
    for (size_t i = 0; i < MTC_COUNT(WEIGHTS); i++) {
        if (tracks & 1U << i) {
            bits |= WEIGHTS[i];
        }
    }
    return bits;
}

static uint16_t crc_step(uint16_t crc, uint16_t frame)
{
    const unsigned sum = crc ^ frame;
    return (uint16_t)(sum & 1U ? sum >> 1 ^ CRC_FEEDBACK : sum >> 1);
}

static size_t frame_count(const magtape_frames *block)
{
    return (size_t)block->recording->frames_before + block->length + block->recording->frames_after;
}

static bool reserve(magtape_frames *block, size_t count)
{
    if (count <= block->capacity) {
        return true;
    }
    free(block->frames);
    free(block->data);
    block->frames = malloc(count * sizeof *block->frames);
    block->data = malloc(count);
    block->capacity = block->frames && block->data ? count : 0;
    return block->capacity > 0;
}

void magtape_frames_free(magtape_frames *block)
{
    free(block->frames);
    free(block->data);
    *block = (magtape_frames){0};
}

static void add_check_characters(magtape_frames *block, bool wrong_crc)
{
    uint16_t crc = 0;
    uint16_t lrc = 0;
    for (uint32_t i = 0; i < block->length; i++) {
        crc = crc_step(crc, block->frames[i].bits);
        lrc ^= block->frames[i].bits;
    }
    crc ^= CRC_INVERSION ^ (wrong_crc ? MAGTAPE_FRAME_BITS : 0);
    block->frames[block->length + CRC_PLACE].bits = crc;
    block->frames[block->length + LRC_PLACE].bits = lrc ^ crc;
}

bool magtape_frames_record(magtape_frames *block, const magtape_recording *recording,
                           const uint8_t *data, uint32_t length, bool diagnostic)
{
    block->recording = recording;
    block->length = length;
    block->end = frame_count(block);
    if (!reserve(block, block->end)) {
        return false;
    }
    for (size_t i = 0; i < block->end; i++) {
        block->frames[i] = (magtape_frame){0};
    }
    magtape_frame *first = block->frames + recording->frames_before;
    for (uint32_t i = 0; i < length; i++) {
        const uint8_t byte = data ? data[i] : UINT8_MAX;
        const bool parity = (mtc_odd_ones(byte) != 0) == diagnostic;
        first[i].bits = (uint16_t)(byte | (parity ? MAGTAPE_PARITY_BIT : 0));
    }
    if (recording->encoding == MAGTAPE_NRZI) {
        add_check_characters(block, diagnostic);
    } else {
        first[-1].bits = MAGTAPE_FRAME_BITS;
        first[length].bits = MAGTAPE_FRAME_BITS;
    }
    return true;
}

static uint16_t harmed_bits(uint16_t frame, magtape_harm harm, uint16_t bits)
{
    switch (harm) {
    case MAGTAPE_HARM_DROP:
        return frame & (uint16_t)~bits;
    case MAGTAPE_HARM_PICK:
        return frame | bits;
    case MAGTAPE_HARM_FLIP:
        return frame ^ bits;
    case MAGTAPE_HARM_FADE:
        return frame & (uint16_t)(frame - 1);
    default:
        return 0;
    }
}

void magtape_frames_harm(magtape_frames *block, magtape_harm harm, int64_t first, uint64_t count,
                         uint16_t bits)
{
    const int64_t start = first + block->recording->frames_before;
    const int64_t stop = start + (int64_t)count;
    const size_t from = (size_t)mtc_min(start > 0 ? (uint64_t)start : 0, block->end);
    const size_t to = (size_t)mtc_min(stop > 0 ? (uint64_t)stop : 0, block->end);
    if (harm == MAGTAPE_HARM_SPLIT) {
        block->end = from < to ? from : block->end;
        return;
    }
    const bool nrzi = block->recording->encoding == MAGTAPE_NRZI;
    for (size_t i = from; i < to; i++) {
        magtape_frame *frame = &block->frames[i];
        const uint16_t before = frame->bits;
        frame->bits = harmed_bits(before, harm, bits);
        frame->disturbed |= bits;
        /* NRZI has no clock but its ones, so a frame that has lost them all is not seen. */
        frame->lost = harm == MAGTAPE_HARM_LOSE || (nrzi && frame->bits == 0 && before != 0) ||
                      (frame->lost && (!nrzi || frame->bits == 0));
    }
}

static uint16_t bits_at(const magtape_frames *block, size_t index)
{
    return index < block->end ? block->frames[index].bits : 0;
}

/* CT65-01, Check Characters */
static magtape_reading read_nrzi(magtape_frames *block)
{
    magtape_reading reading = {0};
    uint16_t crc = 0;
    uint16_t lrc = 0;
    for (size_t i = 0; i < block->length && i < block->end; i++) {
        const magtape_frame *frame = &block->frames[i];
        if (frame->lost) {
            reading.checks |= MAGTAPE_CHECK_DROPPED;
            continue;
        }
        reading.checks |= mtc_odd_ones(frame->bits) ? 0U : MAGTAPE_CHECK_PARITY;
        crc = crc_step(crc, frame->bits);
        block->data[reading.length++] = (uint8_t)frame->bits;
    }
    for (size_t i = 0; i < block->end; i++) {
        lrc ^= block->frames[i].bits;
    }
    const bool crc_agrees = (crc ^ CRC_INVERSION) == bits_at(block, block->length + CRC_PLACE);
    reading.checks |= (crc_agrees ? 0U : MAGTAPE_CHECK_CRC) | (lrc == 0 ? 0U : MAGTAPE_CHECK_LRC);
    return reading;
}

/* A PE track that loses its signal stays dead to the end of the block. The parity of the other
 * eight makes one dead track good, and can then check nothing. */
static magtape_reading read_pe(magtape_frames *block)
{
    magtape_reading reading = {0};
    const size_t first = block->recording->frames_before;
    bool several_dead = false;
    for (size_t i = 0; i < block->end; i++) {
        const magtape_frame *frame = &block->frames[i];
        reading.bad_tracks |= frame->disturbed;
        several_dead = (reading.bad_tracks & (reading.bad_tracks - 1)) != 0;
        if (i < first || i - first >= block->length) {
            continue;
        }
        if (frame->lost) {
            reading.checks |= MAGTAPE_CHECK_DROPPED;
            continue;
        }
        uint16_t bits = frame->bits;
        if (!mtc_odd_ones(bits) && !several_dead) {
            bits ^= reading.bad_tracks;
        }
        reading.checks |= mtc_odd_ones(bits) ? 0U : MAGTAPE_CHECK_PARITY;
        block->data[reading.length++] = (uint8_t)bits;
    }
    if (several_dead || block->end < frame_count(block)) {
        reading.checks |= MAGTAPE_CHECK_DEAD_TRACKS;
    } else if (reading.bad_tracks) {
        reading.checks |= MAGTAPE_CHECK_CORRECTED;
    }
    return reading;
}

magtape_reading magtape_frames_read(magtape_frames *block)
{
    magtape_reading reading =
        block->recording->encoding == MAGTAPE_NRZI ? read_nrzi(block) : read_pe(block);
    if (block->end < frame_count(block)) {
        reading.checks |= MAGTAPE_CHECK_SPLIT;
    }
    return reading;
}
