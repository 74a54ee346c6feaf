/* The CDC Advanced Tape Subsystem: one or two 7021 controllers with up to eight 677 and 679
 * transports, as a peripheral processor (PPU) sees them on its channel (docs/cdc.md). Link
 * libmtc9640-cdc as well. */
#ifndef MTC9640_CDC_H
#define MTC9640_CDC_H

#include "magtape.h"

#ifdef __cplusplus
extern "C" {
#endif

#define MAGTAPE_ATS_UNITS 8U
#define MAGTAPE_ATS_STATUS_WORDS 16U

/* Beside the 12 bits of a function code or a word, in either direction: its parity is wrong. */
#define MAGTAPE_ATS_BAD_PARITY 0x1000U

typedef struct magtape_ats magtape_ats;
typedef struct magtape_ats_controller magtape_ats_controller;

/* ---- The subsystem -------------------------------------------------------------------------- */

typedef struct magtape_ats_options {
    size_t size;
    /* "7021-31" or "7021-41", with one controller, or "7021-32" or "7021-42", with two. Null is
     * the first. */
    const char *model;
    unsigned equipment; /* the top three bits of its function codes */
    bool fast_timing;   /* tape motion takes next to no time, and data waits for the PPU */

    void *user;
    mtc_report_fn *report;
} magtape_ats_options;

/* Makes a subsystem with no transports. */
magtape_ats *magtape_ats_create(const magtape_ats_options *options, mtc_error *error);

/* Closes the mounted reels and frees the subsystem. A block that is being written does not reach
 * its image. A failed sync goes to `report`. Null is allowed. */
void magtape_ats_destroy(magtape_ats *ats);

/* Installs a transport, switched on and set to 1600 or 800 cpi, as `unit`. The models are "677-2"
 * to "677-4" and "679-2" to "679-7"; null is "679-2". It lasts as long as the subsystem. */
magtape_drive *magtape_ats_add_drive(magtape_ats *ats, unsigned unit, const char *model,
                                     mtc_error *error);

/* Looks up the transport that was installed as `unit`; null if there is none. */
magtape_drive *magtape_ats_drive(magtape_ats *ats, unsigned unit);

/* Looks up controller 0 or 1; null if there is none. It lasts as long as the subsystem. */
magtape_ats_controller *magtape_ats_controller_at(magtape_ats *ats, unsigned number);

/* Lets time pass for the controllers and transports. MTC_NEVER runs until nothing is scheduled. */
void magtape_ats_advance(magtape_ats *ats, uint64_t elapsed);

/* Looks at the time to the next event, or MTC_NEVER. It can be 0, and can change with any call
 * that does more than look, on a controller or on a drive. */
uint64_t magtape_ats_next_event(const magtape_ats *ats);

/* Traces the controllers and transports. `classes` is an OR of mtc_trace_class. */
void magtape_ats_set_trace(magtape_ats *ats, unsigned classes, mtc_trace_fn *trace, void *user);

/* As mtc_save and mtc_restore (docs/snapshots.md). A snapshot fits a subsystem with the same number
 * of controllers, equipment number and transport models. */
size_t magtape_ats_save(magtape_ats *ats, void *buffer, size_t capacity, mtc_error *error);
bool magtape_ats_restore(magtape_ats *ats, const void *bytes, size_t count, mtc_error *error);

/* ---- A controller's channel. No time passes in these calls ---------------------------------- */

typedef enum magtape_ats_answer {
    MAGTAPE_ATS_DONE, /* the function has its reply, or the word has moved */
    MAGTAPE_ATS_WAIT, /* not yet: make the same call again, after the next event at the latest */
    MAGTAPE_ATS_NONE  /* no reply will come, or the channel is not active for this controller */
} magtape_ats_answer;

/* Sends a function code, which ends any transfer. Send those for other equipment too: the
 * controller then keeps off the channel until its own next function. */
magtape_ats_answer magtape_ats_function(magtape_ats_controller *controller, unsigned code);

void magtape_ats_activate(magtape_ats_controller *controller);
void magtape_ats_deactivate(magtape_ats_controller *controller);

magtape_ats_answer magtape_ats_output(magtape_ats_controller *controller, uint16_t word);
magtape_ats_answer magtape_ats_input(magtape_ats_controller *controller, uint16_t *word);

/* Looks at whether the channel is active. The controller deactivates it after the last word of a
 * block or of status, and on a time-out. */
bool magtape_ats_active(const magtape_ats_controller *controller);

/* The channel's master clear signal. */
void magtape_ats_master_clear(magtape_ats_controller *controller);

/* Sets the controller's access switch for a unit; all are on at first. It acts at the next connect.
 */
void magtape_ats_set_access(magtape_ats_controller *controller, unsigned unit, bool on);

/* Looks at status word 1 to 16, even during an operation. Any other is 0. */
uint16_t magtape_ats_peek(const magtape_ats_controller *controller, unsigned word);

/* Looks at whether an operation is in progress. Rewinds and security erases do not count. */
bool magtape_ats_busy(const magtape_ats_controller *controller);

#ifdef __cplusplus
}
#endif

#endif
