/* How well the start of a file fits each container. */
#ifndef DEVICES_IMAGE_FIT_H
#define DEVICES_IMAGE_FIT_H

#include "devices/image/image.h"

typedef enum magtape_fit {
    MAGTAPE_FIT_NONE,
    MAGTAPE_FIT_POSSIBLE, /* enough only together with the format's own extension */
    MAGTAPE_FIT_LIKELY,   /* enough unless the file has the signature of something else */
    MAGTAPE_FIT_STRONG,
    MAGTAPE_FIT_SURE, /* though a file of zeros may fit another format as well */
    MAGTAPE_FIT_PROVEN
} magtape_fit;

typedef struct magtape_clues {
    bool named;      /* the extension or the caller stands for the format on trial */
    bool tape_named; /* the extension is that of some format */
    bool text;
    bool noise;
} magtape_clues;

/* Tries the format that the image is set to, with a bounded number of reads. False after a host
 * error. */
bool magtape_try_fit(magtape_image *image, const magtape_clues *clues, magtape_fit *fit,
                     mtc_error *error);

#endif
