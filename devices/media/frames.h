/* A block as frames on the tape, for the blocks that are damaged: a clean one always passes the
 * checks, so it is never spelled out. */
#ifndef DEVICES_MEDIA_FRAMES_H
#define DEVICES_MEDIA_FRAMES_H

#include "devices/media/geometry.h"

/* A frame is a byte and its parity bit. */
#define MAGTAPE_PARITY_BIT 0x100U
#define MAGTAPE_FRAME_BITS 0x1FFU

/* What the read circuits can find wrong. */
typedef enum magtape_check {
    MAGTAPE_CHECK_PARITY = 1 << 0,
    MAGTAPE_CHECK_DROPPED = 1 << 1, /* characters are missing */
    MAGTAPE_CHECK_CRC = 1 << 2,
    MAGTAPE_CHECK_LRC = 1 << 3,
    MAGTAPE_CHECK_CORRECTED = 1 << 4,   /* dead tracks were made good: not an error */
    MAGTAPE_CHECK_DEAD_TRACKS = 1 << 5, /* more than can be made good */
    MAGTAPE_CHECK_SPLIT = 1 << 6,
    /* Only read-after-write finds these. */
    MAGTAPE_CHECK_NOT_ERASED = 1 << 7,
    MAGTAPE_CHECK_ID_BURST = 1 << 8,
    MAGTAPE_CHECK_BEGIN_EARLY = 1 << 9,
    MAGTAPE_CHECK_BEGIN_LATE = 1 << 10,
    MAGTAPE_CHECK_END_EARLY = 1 << 11,
    MAGTAPE_CHECK_END_LATE = 1 << 12
} magtape_check;

typedef enum magtape_harm {
    MAGTAPE_HARM_DROP,
    MAGTAPE_HARM_PICK,
    MAGTAPE_HARM_FLIP,
    MAGTAPE_HARM_FADE, /* each frame loses one of its ones */
    MAGTAPE_HARM_LOSE, /* whole frames */
    MAGTAPE_HARM_SPLIT
} magtape_harm;

typedef struct magtape_frame {
    uint16_t bits;
    uint16_t disturbed; /* the tracks whose signal is not as written, which PE can sense */
    bool lost;
} magtape_frame;

/* Working space that grows to the longest damaged block, and is used again. */
typedef struct magtape_frames {
    const magtape_recording *recording;
    magtape_frame *frames; /* all of the block, from its preamble to its check characters */
    uint8_t *data;         /* what magtape_frames_read delivered */
    size_t capacity;
    uint32_t length; /* data frames */
    size_t end;      /* frames from here on lie beyond a split */
} magtape_frames;

typedef struct magtape_reading {
    uint32_t length;
    unsigned checks;
    uint16_t bad_tracks; /* as frame bits */
} magtape_reading;

/* The frame bits of a set of tracks, where track N is 1 << (N - 1). */
uint16_t magtape_track_bits(unsigned tracks);

/* Lays a block out. A diagnostic one has even parity and a wrong CRC. Null `data` is all ones.
 * False if memory runs out. */
bool magtape_frames_record(magtape_frames *block, const magtape_recording *recording,
                           const uint8_t *data, uint32_t length, bool diagnostic);

/* Damages `bits` of `count` frames. `first` counts from the first data frame, and what lies
 * outside the block is ignored. */
void magtape_frames_harm(magtape_frames *block, magtape_harm harm, int64_t first, uint64_t count,
                         uint16_t bits);

/* Reads the block into block->data, and runs its checks. */
magtape_reading magtape_frames_read(magtape_frames *block);

void magtape_frames_free(magtape_frames *block);

#endif
