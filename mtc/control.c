/* Output Control Word and Master Clear (CT65-01, Appendix A). */
#include "mtc/controller.h"

#include <string.h>

void mtc_initialize(mtc_controller *mtc)
{
    mtc_state *state = &mtc->state;
    for (unsigned i = 0; i < MTC_PORTS; i++) {
        mtc_abort_order(mtc, &state->ports[i], MAGTAPE_HALT_HERE);
    }
    mtc_connect_drives(mtc);
    for (unsigned i = 0; i < MTC_PORTS; i++) {
        mtc_port *port = &state->ports[i];
        memset(port->registers, 0, sizeof port->registers);
        port->registers[MTC_R_ID] = mtc_device_id(port);
        port->output = false;
        port->after_write = false;
        port->interrupt = MTC_NO_INTERRUPT;
    }
    state->fifo_count = 0;
    state->test_mode = false;
}

void mtc_master_clear(mtc_controller *mtc)
{
    if (mtc->running) {
        return;
    }
    mtc->running = true;
    mtc_trace_master_clear(mtc);
    mtc_initialize(mtc);
    mtc->running = false;
    mtc_reschedule(mtc);
}

/* Assumed: the first of the three bits that is set wins. */
void mtc_output_control(mtc_controller *mtc, mtc_port *port, uint16_t word)
{
    mtc->running = true;
    port->registers[MTC_R_CONTROL] = word;
    if (word & MTC_CONTROL_INITIALIZE) {
        mtc_initialize(mtc);
    } else if (word & MTC_CONTROL_STOP) {
        mtc_abort_order(mtc, port, MAGTAPE_HALT_NEXT_GAP);
        mtc_request_interrupt(port);
        mtc_watch_drives(mtc);
    } else if (word & MTC_CONTROL_TEST) {
        mtc->state.test_mode = true;
    }
    mtc->running = false;
    mtc_reschedule(mtc);
}
