/* The commands of CT65-01, Table A-1, and the rest of the register file. */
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
static void output_control(mtc_controller *mtc, mtc_port *port, uint16_t word)
{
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
}

static void output(mtc_controller *mtc, mtc_port *port, const megabus_cycle *cycle)
{
    const unsigned function = megabus_function(cycle);
    unsigned checked_lanes = MEGABUS_DATA_LANES;
    switch (function) {
    case MTC_OUTPUT_CONTROL:
        output_control(mtc, port, cycle->data);
        mtc_reschedule(mtc);
        break;
    case MTC_OUTPUT_TASK:
        mtc_accept_task(mtc, port, cycle->data);
        mtc_reschedule(mtc);
        break;
    case MTC_OUTPUT_ADDRESS:
        port->registers[MTC_R_ADDRESS] = cycle->data;
        port->registers[MTC_R_MODULE] = (uint8_t)(cycle->address >> 16);
        port->output = (cycle->address & MTC_DIRECTION_OUTPUT) != 0;
        checked_lanes = MEGABUS_ALL_LANES;
        break;
    default:
        mtc_write_register(port, function >> 1, cycle->data);
    }
    if (cycle->bad_parity & checked_lanes) {
        mtc_set_status1(port, MTC_S1_BUS_PARITY);
    }
}

static megabus_cycle input(const mtc_port *port, const megabus_cycle *cycle)
{
    const unsigned function = megabus_function(cycle);
    megabus_cycle reply = megabus_second_half(cycle, mtc_read_register(port, function >> 1));
    if (function == MTC_INPUT_STATUS1 || function == MTC_INPUT_STATUS2) {
        reply.address |= cycle->address & MEGABUS_MODULE_MASK;
        reply.bad_parity = cycle->bad_parity & MEGABUS_LANE_ADDRESS;
    }
    return reply;
}

static megabus_answer command(mtc_controller *mtc, const megabus_cycle *cycle, megabus_cycle *reply)
{
    const unsigned function = megabus_function(cycle);
    mtc_port *port = &mtc->state.ports[megabus_channel(cycle) / MTC_PORT_STEP % MTC_PORTS];
    const bool test_mode = mtc->state.test_mode;
    const bool refused = !test_mode && mtc_port_busy(port) && function != MTC_OUTPUT_CONTROL;
    if (!test_mode && !refused && function % 2 == 0) {
        *reply = input(port, cycle);
    }
    /* The trace shows a command before what it causes. */
    if (mtc_traces(mtc, MTC_TRACE_COMMANDS)) {
        mtc_trace_command(mtc, cycle, reply, refused ? MEGABUS_NAK : MEGABUS_ACK);
    }
    if (refused) {
        return MEGABUS_NAK;
    }
    if (test_mode) {
        const mtc_options *options = &mtc->options;
        mtc->state.test_mode =
            !options->microinstruction || !options->microinstruction(options->user, cycle->data);
    } else if (function % 2 != 0) {
        output(mtc, port, cycle);
    } else if (function == MTC_INPUT_STATUS1) {
        mtc_reset_status_for_input(port, (cycle->bad_parity & MEGABUS_ALL_LANES) == 0);
    }
    return MEGABUS_ACK;
}

megabus_answer mtc_cycle(mtc_controller *mtc, const megabus_cycle *cycle, megabus_cycle *reply)
{
    const unsigned channel = megabus_channel(cycle);
    *reply = (megabus_cycle){0};
    if (cycle->lines & (MEGABUS_MEMORY | MEGABUS_SECOND_HALF) ||
        channel < mtc->unit.first_channel || channel > mtc->unit.last_channel) {
        return MEGABUS_TIMEOUT;
    }
    if (mtc->running) {
        return MEGABUS_WAIT;
    }
    mtc->running = true;
    const megabus_answer answer = command(mtc, cycle, reply);
    mtc->running = false;
    return answer;
}

megabus_answer mtc_output(mtc_controller *mtc, unsigned channel, unsigned function, uint16_t word)
{
    const megabus_cycle cycle = megabus_io_cycle(channel, function | 1U, word);
    megabus_cycle reply;
    return mtc_cycle(mtc, &cycle, &reply);
}

megabus_answer mtc_input(mtc_controller *mtc, unsigned channel, unsigned function, uint16_t *word)
{
    const megabus_cycle cycle = megabus_io_cycle(channel, function & ~1U, 0);
    megabus_cycle reply;
    return megabus_input_outcome(mtc_cycle(mtc, &cycle, &reply), &reply, word);
}

megabus_answer mtc_iold(mtc_controller *mtc, unsigned channel, uint32_t address, uint16_t range)
{
    const megabus_cycle cycle = megabus_address_cycle(channel, address);
    megabus_cycle reply;
    const megabus_answer answer = mtc_cycle(mtc, &cycle, &reply);
    return answer == MEGABUS_ACK ? mtc_output(mtc, channel, MTC_OUTPUT_RANGE, range) : answer;
}

uint16_t mtc_peek(const mtc_controller *mtc, unsigned port, unsigned function)
{
    mtc_port copy = mtc->state.ports[port % MTC_PORTS];
    mtc_count_bytes(&copy, mtc_transfer_backlog(mtc, &copy));
    return mtc_read_register(&copy, (function & MEGABUS_FUNCTION_MASK) >> 1);
}

bool mtc_busy(const mtc_controller *mtc, unsigned port)
{
    return !mtc->state.test_mode && mtc_port_busy(&mtc->state.ports[port % MTC_PORTS]);
}
