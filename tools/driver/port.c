#include "tools/driver/port.h"

#include "mtc/names.h"

/* Bits 0-9 of the interrupt control word are the CP's channel, which is 0. */
#define INTERRUPT_LEVEL 10U

/* CT65-01, Input Device ID */
static const mtc_name MODELS[] = {
    {0x204D, "MTU9609"}, {0x204E, "MTU9610"}, {0x2049, "MTU9614"}, {0x204A, "MTU9615"}, {0, NULL},
};

static bool output(const port *unit, mtc_function function, uint16_t word)
{
    return megabus_cp_output(unit->cp, unit->channel, function, word) == MEGABUS_ACK;
}

static bool input(const port *unit, mtc_function function, uint16_t *word)
{
    return megabus_cp_input(unit->cp, unit->channel, function, word) == MEGABUS_ACK;
}

const char *port_open(const port *unit)
{
    uint16_t id = 0;
    if (!input(unit, MTC_INPUT_ID, &id) || !output(unit, MTC_OUTPUT_INTERRUPT, INTERRUPT_LEVEL)) {
        return NULL;
    }
    return mtc_name_of(MODELS, id);
}

/* Where a real CP would run another task, this one lets time pass. */
static bool await_interrupt(const port *unit)
{
    for (;;) {
        unsigned source = 0;
        unsigned level = 0;
        while (megabus_cp_take_interrupt(unit->cp, &source, &level)) {
            if ((source & ~MTC_DIRECTION_OUTPUT) == unit->channel) {
                return true;
            }
        }
        const uint64_t delay = megabus_next_event(unit->bus);
        if (delay == MTC_NEVER) {
            return false;
        }
        megabus_advance(unit->bus, delay);
    }
}

/* The direction bit of the IOLD must agree with the task, or the order is an Operation Check. */
static bool load_buffer(const port *unit, port_order order)
{
    const unsigned direction = order.task == MTC_TASK_WRITE ? MTC_DIRECTION_OUTPUT : 0;
    return megabus_cp_iold(unit->cp, unit->channel | direction, unit->buffer, order.range) ==
           MEGABUS_ACK;
}

/* The task goes last, because it starts the order and makes the channel busy. */
static bool start(const port *unit, port_order order)
{
    return (order.range == 0 || load_buffer(unit, order)) &&
           output(unit, MTC_OUTPUT_CONFIG, order.config) &&
           output(unit, MTC_OUTPUT_TASK, (uint16_t)order.task);
}

/* The channel stays busy until its order has ended and interrupted. So if it refuses to give its
 * status, the interrupt was an older one, for Attention, and ours is still to come. */
static bool await_status(const port *unit, port_status *status)
{
    while (await_interrupt(unit)) {
        if (input(unit, MTC_INPUT_STATUS1, &status->word1)) {
            return input(unit, MTC_INPUT_STATUS2, &status->word2);
        }
    }
    return false;
}

port_status port_run(const port *unit, port_order order)
{
    port_status status = {0};
    status.answered =
        start(unit, order) && await_status(unit, &status) &&
        (order.task != MTC_TASK_READ || input(unit, MTC_INPUT_RANGE, &status.residue));
    return status;
}
