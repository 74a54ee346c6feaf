/* What --trace prints. */
#ifndef TOOLS_TRACE_H
#define TOOLS_TRACE_H

#include "mtc9640/machine.h"

/* Prints all that happens in the machine on standard error, one event a line. */
void trace_attach(mtc_machine *machine);

/* The mtc_trace_fn behind it. `user` is not used. */
void trace_print(void *user, const mtc_trace_event *event);

#define TRACE_DURATION_SIZE 32

/* A duration in the unit that suits it, such as "7.531s" or "300ns". Returns `text`. */
const char *trace_duration(char text[TRACE_DURATION_SIZE], uint64_t duration);

#endif
