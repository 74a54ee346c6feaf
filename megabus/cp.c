/* A CP as bus master: the IO, IOH and IOLD instructions. */
#include "megabus/bus.h"

#include <inttypes.h>

static void pass_time(megabus_bus *bus, uint64_t elapsed)
{
    if (bus->due > bus->clock.now + elapsed) {
        bus->clock.now += elapsed;
    } else {
        megabus_advance(bus, elapsed);
    }
}

static void trace_cycle(const megabus_bus *bus, const megabus_cycle *cycle,
                        const megabus_cycle *reply, megabus_answer answer)
{
    const mtc_trace_event event = {
        .time = megabus_time(bus),
        .trace_class = MTC_TRACE_COMMANDS,
        .cycle = cycle,
        .reply = reply->lines & MEGABUS_SECOND_HALF ? reply : NULL,
        .answer = (int)answer,
    };
    if (cycle->lines & MEGABUS_MEMORY) {
        mtc_trace(&bus->tracer, event, "CP %s 0x%06" PRIX32 ": %s",
                  cycle->lines & MEGABUS_WRITE ? "stores at" : "fetches from", cycle->address,
                  megabus_answer_name(answer));
    } else {
        mtc_trace(&bus->tracer, event, "%s 0x%04X 0x%02X: timeout",
                  megabus_function(cycle) & 1U ? "out" : "in ", megabus_channel(cycle),
                  megabus_function(cycle));
    }
}

/* A cycle for memory, or for a channel that no controller has. */
static megabus_answer run_elsewhere(megabus_bus *bus, const megabus_cycle *cycle,
                                    megabus_cycle *reply)
{
    megabus_waiter waiter = {0};
    for (;;) {
        const megabus_answer answer = cycle->lines & MEGABUS_MEMORY
                                          ? megabus_memory_cycle(bus, &waiter, cycle, reply)
                                          : MEGABUS_TIMEOUT;
        if (mtc_tracing(&bus->tracer, MTC_TRACE_COMMANDS)) {
            trace_cycle(bus, cycle, reply, answer);
        }
        if (answer != MEGABUS_WAIT) {
            return answer;
        }
        pass_time(bus, MEGABUS_CYCLE_TIME);
    }
}

static inline const megabus_unit *addressed_unit(const megabus_bus *bus, const megabus_cycle *cycle)
{
    const megabus_unit *unit = bus->units;
    while (unit && !megabus_addresses(unit, cycle)) {
        unit = unit->next;
    }
    return unit;
}

static inline megabus_answer run_cycle(megabus_bus *bus, const megabus_cycle *cycle,
                                       megabus_cycle *reply)
{
    *reply = (megabus_cycle){0};
    if (bus->running) {
        return MEGABUS_WAIT;
    }
    /* A CP has the lowest priority: whatever is due now goes first. */
    pass_time(bus, 0);
    const megabus_unit *unit = addressed_unit(bus, cycle);
    const megabus_answer answer =
        unit ? unit->calls->cycle(unit->self, cycle, reply) : run_elsewhere(bus, cycle, reply);
    const uint64_t cycles = reply->lines & MEGABUS_SECOND_HALF ? 2 : 1;
    pass_time(bus, answer == MEGABUS_TIMEOUT ? MEGABUS_TIMEOUT_TIME : cycles * MEGABUS_CYCLE_TIME);
    return answer;
}

megabus_answer megabus_cp_cycle(megabus_cp *cp, const megabus_cycle *cycle, megabus_cycle *reply)
{
    return run_cycle(cp->bus, cycle, reply);
}

static inline megabus_answer output(const megabus_cp *cp, megabus_cycle cycle)
{
    megabus_cycle reply;
    return run_cycle(cp->bus, &cycle, &reply);
}

static megabus_answer input(const megabus_cp *cp, megabus_cycle cycle, uint16_t *word)
{
    megabus_cycle reply;
    cycle.data = (uint16_t)cp->options.channel;
    return megabus_input_outcome(run_cycle(cp->bus, &cycle, &reply), &reply, word);
}

megabus_answer megabus_cp_output(megabus_cp *cp, unsigned channel, unsigned function, uint16_t word)
{
    return output(cp, megabus_io_cycle(channel, function | 1U, word));
}

megabus_answer megabus_cp_input(megabus_cp *cp, unsigned channel, unsigned function, uint16_t *word)
{
    return input(cp, megabus_io_cycle(channel, function & ~1U, 0), word);
}

megabus_answer megabus_cp_iold(megabus_cp *cp, unsigned channel, uint32_t address, uint16_t range)
{
    const megabus_answer answer = output(cp, megabus_address_cycle(channel, address));
    return answer == MEGABUS_ACK ? output(cp, megabus_io_cycle(channel, MEGABUS_IOLD_RANGE, range))
                                 : answer;
}

megabus_answer megabus_cp_ioh(megabus_cp *cp, unsigned channel, unsigned function, uint8_t *byte)
{
    megabus_cycle cycle = megabus_io_cycle(channel, function, 0);
    cycle.lines = MEGABUS_BYTE;
    if (function & 1U) {
        cycle.data = (uint16_t)(*byte << 8);
        return output(cp, cycle);
    }
    uint16_t word = 0;
    const megabus_answer answer = input(cp, cycle, &word);
    *byte = (uint8_t)(word >> 8);
    return answer;
}
