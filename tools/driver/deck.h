/* One drive as the utilities use it: the guest's driver does the work, and the operator settles
 * what status alone cannot. Is 25 feet of blank tape the end, or a gap? Was that a block, or noise?
 * Did the tape fail, or the host? Each retry and each failure is said here, with its place. */
#ifndef TOOLS_DRIVER_DECK_H
#define TOOLS_DRIVER_DECK_H

#include "tools/driver/driver.h"
#include "tools/driver/room.h"

typedef enum deck_record {
    DECK_BLOCK,
    DECK_BAD_BLOCK,  /* its data is as it was last read */
    DECK_LONG_BLOCK, /* only its first MTC_MAX_RANGE bytes were read */
    DECK_MARK,
    DECK_END,   /* of all that is recorded */
    DECK_FAILED /* and so will every later read, until the tape is moved back */
} deck_record;

/* A gap between records. A tape file is what lies between two tape marks. */
typedef struct deck_place {
    uint64_t position; /* blocks and tape marks before it */
    uint64_t file;     /* from 1 */
    uint64_t block;    /* blocks of that file before it */
} deck_place;

typedef struct deck {
    room *site;
    unsigned drive;
    driver tape;
    magtape_reel *reel;
    const char *name;
    unsigned density;

    deck_place place;
    deck_place before; /* the last record */
    deck_record last;
    bool held;   /* the last record is to be given again */
    bool adrift; /* in blank tape, after a time-out */
    uint8_t *data;
    size_t length;

    cli_status trouble; /* the worst failure: FOUND for damage, CANNOT_RUN for the host's faults */
    char failure[sizeof(mtc_error) + PORT_TEXT_SIZE]; /* the last one */
} deck;

static inline bool deck_is_block(deck_record record)
{
    return record <= DECK_LONG_BLOCK;
}

static inline bool deck_is_stop(deck_record record)
{
    return record >= DECK_END;
}

deck deck_on(room *site, unsigned drive);
bool deck_mount(deck *unit, magtape_reel *reel);

/* Reads the next record into `data` and `length`. */
deck_record deck_read(deck *unit);

/* Spaces over it, which neither reads nor checks a block. */
deck_record deck_skip(deck *unit);

/* Makes the next read or skip give the last record again. */
void deck_unread(deck *unit);

/* Once reading has stopped: the bytes of the image that damage or an end of medium hides. */
uint64_t deck_hidden_bytes(const deck *unit);

/* How many private records of an extended SIMH image the tape has passed unread. */
uint64_t deck_private_records(const deck *unit);

/* Goes to a place that this reel has been at. */
bool deck_seek(deck *unit, deck_place place);

bool deck_write(deck *unit, const void *block, size_t length, bool bad);
bool deck_write_marks(deck *unit, uint64_t count);
bool deck_past_eot(const deck *unit);

/* Says something about the last record, after the reel's name and that record's place. */
void deck_say(const deck *unit, const char *format, ...) MTC_PRINTF(2, 3);

#endif
