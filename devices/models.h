/* What tells one kind of drive from another. */
#ifndef DEVICES_MODELS_H
#define DEVICES_MODELS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct magtape_model {
    const char *name; /* null ends a table */
    uint16_t id;      /* what it tells its controller */
    unsigned tracks;
    unsigned low_density; /* bpi; the same as high_density on a single-density drive */
    unsigned high_density;
    unsigned speed; /* in quarters of an inch a second: MAGTAPE_IPS */
    unsigned rewind_speed;
} magtape_model;

#define MAGTAPE_IPS(inches_a_second) ((unsigned)((inches_a_second)*4))

/* The drives of the MTC9640 and MTC9102. The first is the default. */
extern const magtape_model magtape_honeywell_models[];

/* Its recording at this density; null if it has none. Seven-track drives can have three. */
const struct magtape_recording *magtape_model_recording(const magtape_model *model,
                                                        unsigned density);

/* Looks a name up in any letter case; null if the table does not have it. */
const magtape_model *magtape_find_model(const magtape_model *table, const char *name);

#endif
