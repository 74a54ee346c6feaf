/* The operator's side of the utilities: the machine, its reels, and what one can see by looking at
 * them. No tape is moved from here. Each call that fails has said why. */
#ifndef TOOLS_DRIVER_ROOM_H
#define TOOLS_DRIVER_ROOM_H

#include "config/config.h"
#include "devices/image/image.h"
#include "tools/cli.h"
#include "tools/driver/port.h"

#include <time.h>

#define ROOM_DRIVES 2U

/* clang-format off */
#define ROOM_OPTIONS \
    {"config", "INI", "take drives, reel length, defects and timing from this file"}, \
    {"trace", NULL, "show each bus cycle and tape motion"}
/* clang-format on */

typedef struct room_drive {
    magtape_drive *drive;
    port unit;
    unsigned length_feet; /* of the reels that go on it; 0 unless the INI file says */
    magtape_defect *defects;
    size_t defect_count;
    magtape_cursor seen; /* how far room_look_beyond has got */
    uint64_t seen_blocks;
    uint64_t seen_private_records;
} room_drive;

typedef struct room {
    mtc_machine *machine;
    room_drive drives[ROOM_DRIVES];
    magtape_reel **reels; /* in the order they were fetched */
    size_t reel_count;

    mtc_error report; /* of trouble on the host's side; its code is 0 if there is none */

    bool on_terminal;
    bool progress_shown;
    uint64_t bytes; /* moved so far */
    unsigned blocks;
    time_t progress_time;
} room;

typedef enum room_use {
    ROOM_READ,   /* no write ring, and as long as its image needs */
    ROOM_APPEND, /* an existing image on a reel of the usual length */
    ROOM_FILL    /* a new image, as long as its data needs */
} room_use;

/* Builds the machine of --config with `drives` empty drives. room_close must follow either way. */
bool room_open(room *site, const cli_arguments *arguments, unsigned drives);

/* Closes the reels, tells how long real drives would have taken, and returns `status` or worse. */
cli_status room_close(room *site, cli_status status);

/* Opens the image at `path` as a reel for that drive, and adds it to `reels`. Messages call it
 * `name`. */
bool room_fetch(room *site, unsigned drive, const char *path, const char *name, room_use use);

/* The same for the first operand and each --next, on the first drive. */
bool room_fetch_set(room *site, const cli_arguments *arguments, room_use use);

/* Changes the drive's reel, or threads the same one again. */
bool room_mount(room *site, unsigned drive, magtape_reel *reel);

magtape_drive_view room_look(const room *site, unsigned drive);

/* What the image holds after a number of blocks and tape marks. Not for a reel that has been
 * written on since it was mounted. */
typedef struct room_rest {
    bool more;                /* a block, a tape mark or damage */
    uint64_t bytes;           /* of the image from there on, erased tape aside */
    uint64_t private_records; /* before there, which the drive passes as erased tape */
} room_rest;

room_rest room_look_beyond(room *site, unsigned drive, uint64_t blocks);

/* Counts a block towards the progress line, which long work shows on a terminal. */
void room_count(room *site, size_t bytes);

#endif
