#include "tools/trace.h"

#include "base/clock.h"
#include "config/config.h"
#include "tools/cli.h"

#include <inttypes.h>
#include <string.h>

void trace_attach(mtc_machine *machine)
{
    mtc_machine_set_trace(machine, MTC_TRACE_ALL, trace_print, NULL);
}

void trace_print(void *user, const mtc_trace_event *event)
{
    (void)user;
    fflush(stdout);
    fprintf(stderr, "%5" PRIu64 ".%04u ms  ", event->time / MTC_MILLISECOND,
            (unsigned)(event->time % MTC_MILLISECOND / 100));
    cli_print_text(stderr, event->text, strlen(event->text));
    fputc('\n', stderr);
}

const char *trace_duration(char text[TRACE_DURATION_SIZE], uint64_t duration)
{
    static const char *const UNITS[] = {"ns", "us", "ms", "s"};
    size_t unit = 0;
    uint64_t scale = 1;
    for (; unit + 1 < MTC_COUNT(UNITS) && duration / scale >= 1000; unit++) {
        scale *= 1000;
    }
    const unsigned thousandths = (unsigned)(duration % scale * 1000 / scale);
    int length =
        snprintf(text, TRACE_DURATION_SIZE, "%" PRIu64 ".%03u", duration / scale, thousandths);
    while (text[length - 1] == '0') {
        length--;
    }
    length -= text[length - 1] == '.';
    snprintf(text + length, (size_t)(TRACE_DURATION_SIZE - length), "%s", UNITS[unit]);
    return text;
}
