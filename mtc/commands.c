/* The commands of CT65-01, Table A-1, and the rest of the register file. */
#include "mtc/controller.h"

static inline void output(mtc_controller *mtc, mtc_port *port, const megabus_cycle *cycle)
{
    const unsigned function = megabus_function(cycle);
    if (function == MTC_OUTPUT_ADDRESS) {
        port->registers[MTC_R_ADDRESS] = cycle->data;
        port->registers[MTC_R_MODULE] = (uint8_t)(cycle->address >> 16);
        port->output = (cycle->address & MTC_DIRECTION_OUTPUT) != 0;
    } else if (function == MTC_OUTPUT_RANGE) {
        port->registers[MTC_R_RANGE] = cycle->data;
    } else if (function == MTC_OUTPUT_TASK) {
        mtc_accept_task(mtc, port, cycle->data);
    } else if (function == MTC_OUTPUT_CONTROL) {
        mtc_output_control(mtc, port, cycle->data);
    } else {
        mtc_write_register(port, function >> 1, cycle->data);
    }
}

static bool is_output(const megabus_cycle *cycle)
{
    return megabus_function(cycle) % 2 != 0;
}

static bool is_refused(const mtc_port *port, const megabus_cycle *cycle)
{
    return mtc_port_busy(port) && megabus_function(cycle) != MTC_OUTPUT_CONTROL;
}

static mtc_port *port_of(mtc_controller *mtc, const megabus_cycle *cycle)
{
    return &mtc->state.ports[megabus_channel(cycle) / MTC_PORT_STEP % MTC_PORTS];
}

megabus_answer mtc_command(void *self, const megabus_cycle *cycle, megabus_cycle *reply)
{
    mtc_controller *mtc = self;
    if (mtc->running || mtc->state.test_mode || cycle->bad_parity ||
        mtc_traces(mtc, MTC_TRACE_COMMANDS)) {
        return mtc_unusual_command(mtc, cycle, reply);
    }
    mtc_port *port = port_of(mtc, cycle);
    if (is_refused(port, cycle)) {
        return MEGABUS_NAK;
    }
    if (is_output(cycle)) {
        output(mtc, port, cycle);
    } else {
        mtc_answer_input(port, cycle, reply);
    }
    return MEGABUS_ACK;
}

/* The trace shows a command before what it causes. */
static void trace(mtc_controller *mtc, const mtc_port *port, const megabus_cycle *cycle,
                  megabus_answer answer)
{
    megabus_cycle reply = {0};
    if (answer == MEGABUS_ACK && !is_output(cycle) && !mtc->state.test_mode) {
        mtc_port copy = *port;
        mtc_answer_input(&copy, cycle, &reply);
    }
    mtc->running = true;
    mtc_trace_command(mtc, cycle, &reply, answer);
    mtc->running = false;
}

static void run_microinstruction(mtc_controller *mtc, uint16_t word)
{
    const mtc_options *host = &mtc->options;
    mtc->running = true;
    mtc->state.test_mode = !host->microinstruction || !host->microinstruction(host->user, word);
    mtc->running = false;
}

/* CT65-01, Table A-2, bit 14 */
static void check_parity(mtc_port *port, const megabus_cycle *cycle)
{
    const bool address = megabus_function(cycle) == MTC_OUTPUT_ADDRESS;
    if (cycle->bad_parity & (address ? MEGABUS_ALL_LANES : MEGABUS_DATA_LANES)) {
        mtc_set_status1(port, MTC_S1_BUS_PARITY);
    }
}

megabus_answer mtc_unusual_command(mtc_controller *mtc, const megabus_cycle *cycle,
                                   megabus_cycle *reply)
{
    if (mtc->running) {
        return MEGABUS_WAIT;
    }
    mtc_port *port = port_of(mtc, cycle);
    const bool refused = !mtc->state.test_mode && is_refused(port, cycle);
    if (mtc_traces(mtc, MTC_TRACE_COMMANDS)) {
        trace(mtc, port, cycle, refused ? MEGABUS_NAK : MEGABUS_ACK);
    }
    if (refused) {
        return MEGABUS_NAK;
    }
    if (mtc->state.test_mode) {
        run_microinstruction(mtc, cycle->data);
    } else if (is_output(cycle)) {
        output(mtc, port, cycle);
        check_parity(port, cycle);
    } else {
        mtc_answer_input(port, cycle, reply);
    }
    return MEGABUS_ACK;
}

megabus_answer mtc_cycle(mtc_controller *mtc, const megabus_cycle *cycle, megabus_cycle *reply)
{
    *reply = (megabus_cycle){0};
    return megabus_addresses(&mtc->unit, cycle) ? mtc_command(mtc, cycle, reply) : MEGABUS_TIMEOUT;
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
