/* While put writes, a small file beside the image says which file is under way. If put is killed,
 * the next one can then tell that unfinished file from someone's data. Nothing else depends on the
 * note, so a failure to keep it is no error. */
#ifndef TOOLS_VOLUME_NOTE_H
#define TOOLS_VOLUME_NOTE_H

#include <stdbool.h>
#include <stdint.h>

typedef struct volume_note {
    uint64_t position; /* the blocks and tape marks before the file */
    uint64_t hash;     /* of its first block */
} volume_note;

bool note_read(const char *image, volume_note *note);
void note_write(const char *image, volume_note note);
void note_remove(const char *image);

#endif
