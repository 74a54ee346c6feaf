/* Sending trace events and reports to the host. */
#ifndef BASE_TRACE_H
#define BASE_TRACE_H

#include "base/error.h"

typedef struct mtc_tracer {
    unsigned classes; /* 0 when there is no callback */
    mtc_trace_fn *callback;
    void *user;
} mtc_tracer;

void mtc_tracer_set(mtc_tracer *tracer, unsigned classes, mtc_trace_fn *callback, void *user);

/* Ask first: a trace that is off must cost no formatting. */
static inline bool mtc_tracing(const mtc_tracer *tracer, mtc_trace_class trace_class)
{
    return (tracer->classes & (unsigned)trace_class) != 0;
}

/* Sends `event` with this text. */
void mtc_trace(const mtc_tracer *tracer, mtc_trace_event event, const char *format, ...)
    MTC_PRINTF(3, 4);

#endif
