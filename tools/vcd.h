/* Bus and drive signals as a Value Change Dump (IEEE 1364, clause 18), which GTKWave shows. */
#ifndef TOOLS_VCD_H
#define TOOLS_VCD_H

#include "config/config.h"

#include <stdio.h>

#define VCD_MAX_WIRES (16U + 16U * MTC_MAX_DRIVES)

typedef struct vcd {
    FILE *out;
    uint64_t origin; /* where the present machine's time 0 lies in the file */
    uint64_t now;    /* the file has been written up to here */
    uint64_t stamped;
    uint64_t values[VCD_MAX_WIRES];
} vcd;

/* Writes the declarations for machines of this description. The caller closes `out`. */
void vcd_begin(vcd *waves, FILE *out, const mtc_machine_config *config);

/* What follows is a new machine, which is laid after the last. */
void vcd_begin_machine(vcd *waves);

/* Writes the drives' signals as they are at `time`. */
void vcd_sample(vcd *waves, const mtc_machine *machine, uint64_t time);

/* Does so too, and draws the event's bus cycles. */
void vcd_event(vcd *waves, const mtc_machine *machine, const mtc_trace_event *event);

void vcd_end(vcd *waves);

#endif
