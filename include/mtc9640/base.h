/* What all parts of the library share: the version, errors and traces.
 *
 * Conventions of every public header:
 * - A struct that starts with `size` can grow in later releases. Set `size` to its sizeof and zero
 *   the rest: zero always means the default. A null pointer to options means all defaults.
 * - A call that can fail returns false, null or 0, and fills in `error` unless that is null.
 * - A call whose comment starts with "Looks" changes nothing. These are the functions that look.
 * - Structs and strings are copied, so they need last only for the call.
 * - Times are nanoseconds of simulated time.
 * - Objects that are not wired together share nothing, so each machine can have its own thread.
 * - Enumerations and flag sets can gain members. */
#ifndef MTC9640_BASE_H
#define MTC9640_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define MTC_VERSION "0.1.0"

/* The MTC_VERSION of the library that is linked. */
const char *mtc_version(void);

/* The time to the next event when there is none. */
#define MTC_NEVER UINT64_MAX

typedef enum mtc_error_code {
    MTC_ERROR_INVALID = 1, /* a bad argument, option or INI file */
    MTC_ERROR_NO_MEMORY,
    MTC_ERROR_IO,          /* the host's storage failed; see system_error */
    MTC_ERROR_IN_USE,      /* the image is mounted elsewhere, or the place is taken */
    MTC_ERROR_NOT_A_TAPE,  /* the file is in no known image format */
    MTC_ERROR_DAMAGED,     /* the image's structure is broken at some offset */
    MTC_ERROR_CANNOT_HOLD, /* the image's format has no way to store this block */
    MTC_ERROR_LEFT_OUT, /* only reported: a write is done, but its gap or bad flag is not stored */
    MTC_ERROR_SNAPSHOT  /* a snapshot is corrupt, too new, or does not fit this machine */
} mtc_error_code;

typedef struct mtc_error {
    mtc_error_code code;
    int system_error;   /* an errno value, or 0 */
    char message[1024]; /* one line that names the file, the place and the cause */
} mtc_error;

/* Fires when something goes wrong on the host's side while the guest runs: an I/O error, damage in
 * an image, or something that an image cannot hold. With no callback, the guest's status is all
 * that shows it. `error` lasts for the call. Only the functions that look may be called from
 * inside. */
typedef void mtc_report_fn(void *user, const mtc_error *error);

typedef enum mtc_trace_class {
    MTC_TRACE_COMMANDS = 1 << 0, /* I/O commands, and the end of each order with its status */
    MTC_TRACE_DMA = 1 << 1,      /* memory cycles and bursts */
    MTC_TRACE_INTERRUPTS = 1 << 2,
    MTC_TRACE_MOTION = 1 << 3,
    MTC_TRACE_PANEL = 1 << 4, /* buttons, switches and reels */
    MTC_TRACE_ALL = 0xFF
} mtc_trace_class;

struct megabus_cycle;

typedef struct mtc_trace_event {
    uint64_t time; /* since the machine was created */
    mtc_trace_class trace_class;
    const char *text;                  /* one line for people; its wording may change */
    const struct megabus_cycle *cycle; /* null unless the event is a Megabus cycle */
    const struct megabus_cycle *reply; /* null unless that cycle had a second half */
    int answer;                        /* the cycle's megabus_answer */
} mtc_trace_event;

/* Fires for each event of the classes asked for, from inside the call that causes it. Null turns
 * tracing off. `event` lasts for the call. Only the functions that look may be called from inside.
 */
typedef void mtc_trace_fn(void *user, const mtc_trace_event *event);

#ifdef __cplusplus
}
#endif

#endif
