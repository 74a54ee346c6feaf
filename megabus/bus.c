/* The bus itself: its slots, their priority, and time. */
#include "megabus/bus.h"

#include <inttypes.h>
#include <stdlib.h>

#define DEFAULT_MEMORY (UINT32_C(1) << 20)

megabus_bus *megabus_create(const megabus_options *options, mtc_error *error)
{
    megabus_options given;
    if (!mtc_take_options(&given, sizeof given, options, "megabus_options", error)) {
        return NULL;
    }
    const uint32_t bytes = given.memory_bytes ? given.memory_bytes : DEFAULT_MEMORY;
    if (bytes > MEGABUS_MAX_MEMORY || bytes % 2 != 0) {
        mtc_fail(error, MTC_ERROR_INVALID,
                 "memory of %" PRIu32 " bytes: expected an even number up to 16M", bytes);
        return NULL;
    }
    megabus_bus *bus = calloc(1, sizeof *bus);
    uint8_t *memory = calloc(bytes, 1);
    if (!bus || !memory) {
        free(bus);
        free(memory);
        mtc_fail_memory(error);
        return NULL;
    }
    bus->memory = memory;
    bus->memory_bytes = bytes;
    bus->due = MTC_NEVER;
    return bus;
}

void megabus_destroy(megabus_bus *bus)
{
    if (!bus) {
        return;
    }
    while (bus->cps) {
        megabus_cp *cp = bus->cps;
        bus->cps = cp->next;
        free(cp->queue.words);
        free(cp);
    }
    free(bus->memory);
    free(bus);
}

bool megabus_channels_free(const megabus_bus *bus, unsigned first, unsigned last, mtc_error *error)
{
    for (const megabus_unit *unit = bus->units; unit; unit = unit->next) {
        if (first <= unit->last_channel && unit->first_channel <= last) {
            return mtc_fail(error, MTC_ERROR_IN_USE,
                            "channel 0x%04X overlaps the controller at 0x%04X to 0x%04X", first,
                            unit->first_channel, unit->last_channel);
        }
    }
    for (const megabus_cp *cp = bus->cps; cp; cp = cp->next) {
        if (first <= cp->options.channel && cp->options.channel <= last) {
            return mtc_fail(error, MTC_ERROR_IN_USE, "channel 0x%04X overlaps the CP at 0x%04X",
                            first, cp->options.channel);
        }
    }
    return true;
}

static void find_due(megabus_bus *bus)
{
    uint64_t due = MTC_NEVER;
    for (const megabus_unit *unit = bus->units; unit; unit = unit->next) {
        due = mtc_min(due, unit->due);
    }
    bus->due = due;
}

bool megabus_attach(megabus_bus *bus, megabus_unit *unit, mtc_error *error)
{
    if (!megabus_channels_free(bus, unit->first_channel, unit->last_channel, error)) {
        return false;
    }
    megabus_unit **slot = &bus->units;
    while (*slot) {
        slot = &(*slot)->next;
    }
    *slot = unit;
    unit->next = NULL;
    unit->bus = bus;
    find_due(bus);
    return true;
}

void megabus_detach(megabus_unit *unit)
{
    megabus_unit **slot = &unit->bus->units;
    while (*slot != unit) {
        slot = &(*slot)->next;
    }
    *slot = unit->next;
    find_due(unit->bus);
    unit->bus = NULL;
}

mtc_clock *megabus_clock(megabus_bus *bus)
{
    return &bus->clock;
}

void megabus_schedule(megabus_unit *unit, uint64_t due)
{
    unit->due = due;
    if (unit->bus) {
        find_due(unit->bus);
    }
}

/* Of units that want the bus at one instant, the one in the lowest slot gets it first. */
static void run_next_event(void *self)
{
    megabus_bus *bus = self;
    const megabus_unit *unit = bus->units;
    while (unit->due != bus->due) {
        unit = unit->next;
    }
    bus->running = true;
    unit->calls->run(unit->self);
    bus->running = false;
}

void megabus_advance(megabus_bus *bus, uint64_t elapsed)
{
    if (!bus->running) {
        mtc_clock_advance(&bus->clock, elapsed, &bus->due, run_next_event, bus);
    }
}

uint64_t megabus_next_event(const megabus_bus *bus)
{
    return mtc_clock_until(bus->clock.now, bus->due);
}

uint64_t megabus_time(const megabus_bus *bus)
{
    return mtc_clock_shown(&bus->clock);
}

void megabus_master_clear(megabus_bus *bus)
{
    for (const megabus_unit *unit = bus->units; unit; unit = unit->next) {
        unit->calls->master_clear(unit->self);
    }
}

void megabus_resume_interrupts(megabus_bus *bus)
{
    for (const megabus_unit *unit = bus->units; unit; unit = unit->next) {
        unit->calls->resume_interrupts(unit->self);
    }
}

void megabus_finish_bursts(megabus_bus *bus)
{
    for (const megabus_unit *unit = bus->units; unit; unit = unit->next) {
        unit->calls->finish_bursts(unit->self);
    }
}

void megabus_set_trace(megabus_bus *bus, unsigned classes, mtc_trace_fn *trace, void *user)
{
    mtc_tracer_set(&bus->tracer, classes, trace, user);
}
