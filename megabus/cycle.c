#include "megabus/cycle.h"

#include "base/bytes.h"
#include "base/error.h"

unsigned megabus_parity(const megabus_cycle *cycle)
{
    unsigned lanes = 0;
    lanes |= mtc_odd_ones((uint8_t)(cycle->address >> 16)) ? 0U : MEGABUS_LANE_ADDRESS;
    lanes |= mtc_odd_ones((uint8_t)(cycle->data >> 8)) ? 0U : MEGABUS_LANE_HIGH;
    lanes |= mtc_odd_ones((uint8_t)cycle->data) ? 0U : MEGABUS_LANE_LOW;
    return (lanes ^ cycle->bad_parity) & MEGABUS_ALL_LANES;
}

const char *megabus_answer_name(megabus_answer answer)
{
    static const char *const NAMES[] = {"ack", "nak", "wait", "timeout", "noreply"};
    return (size_t)answer < MTC_COUNT(NAMES) ? NAMES[answer] : "unknown";
}
