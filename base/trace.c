#include "base/trace.h"

#include <stdarg.h>
#include <stdio.h>

void mtc_tracer_set(mtc_tracer *tracer, unsigned classes, mtc_trace_fn *callback, void *user)
{
    *tracer = (mtc_tracer){callback ? classes : 0, callback, user};
}

void mtc_trace(const mtc_tracer *tracer, mtc_trace_event event, const char *format, ...)
{
    if (!mtc_tracing(tracer, event.trace_class)) {
        return;
    }
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    event.text = text;
    tracer->callback(tracer->user, &event);
}
