/* Which drive answers to each port, Attention, and interrupts (CT65-01, Appendix A). */
#include "mtc/controller.h"

/* Assumed: what a port with no drive answers. */
#define NO_DRIVE_ID 0x2040

/* CT65-01, Table A-2, bit 1 */
#define CONDITION (MAGTAPE_LAMP_ONLINE | MAGTAPE_LAMP_REWIND | MAGTAPE_LOADED)

/* ---- Drives --------------------------------------------------------------------------------- */

uint16_t mtc_device_id(const mtc_port *port)
{
    return port->drive ? port->drive->model->id : NO_DRIVE_ID;
}

static unsigned condition_of(const magtape_drive *drive)
{
    return drive ? magtape_drive_signals(drive) & CONDITION : 0;
}

void mtc_accept_condition(mtc_port *port)
{
    port->condition = condition_of(port->drive);
}

void mtc_connect_drives(mtc_controller *mtc)
{
    for (mtc_port *port = mtc->state.ports; port < mtc->state.ports + MTC_PORTS; port++) {
        port->drive = magtape_bank_selected(&mtc->bank, port->number);
        mtc_accept_condition(port);
    }
}

static bool has_lost_drive(const mtc_port *port, const magtape_drive *drive)
{
    if (port->phase == MTC_RUNNING) {
        return drive != port->drive || !drive->state.commanded;
    }
    return port->phase == MTC_QUEUED && (drive != port->drive || !drive->state.online);
}

static void watch(mtc_controller *mtc, mtc_port *port)
{
    if (has_lost_drive(port, magtape_bank_selected(&mtc->bank, port->number))) {
        mtc_lose_order(mtc, port);
    }
    magtape_drive *drive = magtape_bank_selected(&mtc->bank, port->number);
    const unsigned condition = condition_of(drive);
    if (condition != port->condition || (drive != port->drive && condition != 0)) {
        mtc_set_status1(port, MTC_S1_ATTENTION);
        /* Otherwise the interrupt that ends the order serves for both. */
        if (port->phase == MTC_IDLE) {
            mtc_request_interrupt(port);
        }
    }
    if (drive != port->drive) {
        port->drive = drive;
        port->registers[MTC_R_ID] = mtc_device_id(port);
    }
    port->condition = condition;
}

void mtc_watch_drives(mtc_controller *mtc)
{
    for (unsigned i = 0; i < MTC_PORTS; i++) {
        watch(mtc, &mtc->state.ports[i]);
    }
    mtc_serve_queue(mtc);
}

/* ---- Interrupts ----------------------------------------------------------------------------- */

void mtc_request_interrupt(mtc_port *port)
{
    const bool enabled = (port->registers[MTC_R_INTERRUPT] & MEGABUS_LEVEL_MASK) != 0;
    if (enabled && port->interrupt == MTC_NO_INTERRUPT) {
        port->interrupt = MTC_INTERRUPT_DUE;
    }
}

void mtc_send_interrupt(mtc_controller *mtc, mtc_port *port)
{
    const unsigned cp_channel = port->registers[MTC_R_INTERRUPT] & MEGABUS_CHANNEL_MASK;
    const unsigned level = port->registers[MTC_R_INTERRUPT] & MEGABUS_LEVEL_MASK;
    const unsigned channel = mtc_port_channel(mtc, port);
    const bool accepted =
        mtc->options.interrupt && mtc->options.interrupt(mtc->bus_user, cp_channel, channel, level);
    port->interrupt = accepted ? MTC_NO_INTERRUPT : MTC_INTERRUPT_REFUSED;
    if (mtc_traces(mtc, MTC_TRACE_INTERRUPTS)) {
        const megabus_cycle cycle = megabus_interrupt_cycle(cp_channel, channel, level);
        mtc_trace_interrupt(mtc, &cycle, accepted);
    }
}

void mtc_resume_interrupts(mtc_controller *mtc)
{
    for (mtc_port *port = mtc->state.ports; port < mtc->state.ports + MTC_PORTS; port++) {
        if (port->interrupt == MTC_INTERRUPT_REFUSED) {
            port->interrupt = MTC_INTERRUPT_DUE;
            megabus_schedule(&mtc->unit, mtc->clock->now);
        }
    }
}
