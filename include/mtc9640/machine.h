/* A whole machine from an INI file (docs/configuration.md): a Megabus with memory, a CP at
 * channel 0 that queues its interrupts, and an MTC9640 with its drives and reels. A file with [tcu]
 * or [ats] is refused. Only this part of the library needs inih. */
#ifndef MTC9640_MACHINE_H
#define MTC9640_MACHINE_H

#include "mtc.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct mtc_machine mtc_machine;

typedef struct mtc_machine_options {
    size_t size;
    void *user;
    mtc_report_fn *report;
} mtc_machine_options;

/* Builds the machine of an INI file, or with a null path the default one. If the file has a
 * mistake, no image is opened or created. */
mtc_machine *mtc_machine_open(const char *path, const mtc_machine_options *options,
                              mtc_error *error);

/* Syncs and closes the reels and frees the machine, even when it returns false for a failed sync.
 * Null is allowed. */
bool mtc_machine_close(mtc_machine *machine, mtc_error *error);

/* Look up its parts, which the machine owns. */
megabus_bus *mtc_machine_bus(mtc_machine *machine);
megabus_cp *mtc_machine_cp(mtc_machine *machine);
mtc_controller *mtc_machine_controller(mtc_machine *machine);

/* Saves the whole machine with its configuration, as mtc_save. */
size_t mtc_machine_save(mtc_machine *machine, void *buffer, size_t capacity, mtc_error *error);

/* Builds a new machine from a snapshot, and opens its image files again by the paths that they
 * were mounted with. An image with a write ring must not be open in another machine. */
mtc_machine *mtc_machine_restore(const void *bytes, size_t count,
                                 const mtc_machine_options *options, mtc_error *error);

#ifdef __cplusplus
}
#endif

#endif
