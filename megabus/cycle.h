/* Making and reading Megabus cycles. */
#ifndef MEGABUS_CYCLE_H
#define MEGABUS_CYCLE_H

#include "mtc9640/megabus.h"

/* Assumed: CT65-01 gives neither time. */
#define MEGABUS_CYCLE_TIME UINT64_C(300)
#define MEGABUS_TIMEOUT_TIME UINT64_C(5000)

#define MEGABUS_ADDRESS_MASK 0xFFFFFFU
#define MEGABUS_MODULE_MASK 0xFF0000U /* address bits 0-7 */
#define MEGABUS_CHANNEL_MASK 0xFFC0U
#define MEGABUS_CHANNEL_STEP 0x40U
#define MEGABUS_FUNCTION_MASK 0x3FU
#define MEGABUS_LEVEL_MASK 0x3FU
#define MEGABUS_DATA_LANES (MEGABUS_LANE_HIGH | MEGABUS_LANE_LOW)
#define MEGABUS_ALL_LANES (MEGABUS_LANE_ADDRESS | MEGABUS_DATA_LANES)

/* The two cycles of an IOLD instruction. */
enum { MEGABUS_IOLD_ADDRESS = 0x09, MEGABUS_IOLD_RANGE = 0x0D };

static inline unsigned megabus_channel(const megabus_cycle *cycle)
{
    return cycle->address & MEGABUS_CHANNEL_MASK;
}

static inline unsigned megabus_function(const megabus_cycle *cycle)
{
    return cycle->address & MEGABUS_FUNCTION_MASK;
}

static inline megabus_cycle megabus_io_cycle(unsigned channel, unsigned function, uint16_t data)
{
    const uint32_t address = (channel & MEGABUS_CHANNEL_MASK) | (function & MEGABUS_FUNCTION_MASK);
    return (megabus_cycle){.address = address, .data = data};
}

static inline megabus_cycle megabus_address_cycle(unsigned channel, uint32_t address)
{
    megabus_cycle cycle = megabus_io_cycle(channel, MEGABUS_IOLD_ADDRESS, (uint16_t)address);
    cycle.address |= address & MEGABUS_MODULE_MASK;
    return cycle;
}

/* Assumed: function 00 on the CP's channel, with the source and the level as data. */
static inline megabus_cycle megabus_interrupt_cycle(unsigned cp_channel, unsigned channel,
                                                    unsigned level)
{
    megabus_cycle cycle = megabus_io_cycle(cp_channel, 0, (uint16_t)(channel | level));
    cycle.lines = MEGABUS_WRITE;
    return cycle;
}

/* The reply goes to the requester, whose channel and tag came as the request's data. */
static inline megabus_cycle megabus_second_half(const megabus_cycle *request, uint16_t data)
{
    return (megabus_cycle){.address = request->data, .data = data, .lines = MEGABUS_SECOND_HALF};
}

/* What an input instruction makes of its cycles. */
static inline megabus_answer megabus_input_outcome(megabus_answer answer,
                                                   const megabus_cycle *reply, uint16_t *word)
{
    *word = reply->data;
    return answer == MEGABUS_ACK && !(reply->lines & MEGABUS_SECOND_HALF) ? MEGABUS_NO_REPLY
                                                                          : answer;
}

/* "ack", "nak", "wait", "timeout" or "noreply" */
const char *megabus_answer_name(megabus_answer answer);

#endif
