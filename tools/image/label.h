/* Telling a standard label from other blocks, for `map`. */
#ifndef TOOLS_IMAGE_LABEL_H
#define TOOLS_IMAGE_LABEL_H

#include "devices/image/image.h"

#define MAP_LABEL_SIZE 80

typedef struct map_label {
    bool ebcdic;
    size_t length;             /* without the blanks at its end */
    char text[MAP_LABEL_SIZE]; /* Latin-1 */
} map_label;

/* Whether a block is an ANSI or IBM label. If so, fills in `label`. */
bool map_read_label(const magtape_record *block, map_label *label);

#endif
