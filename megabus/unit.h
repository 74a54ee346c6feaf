/* A controller's slot on the simulated bus. */
#ifndef MEGABUS_UNIT_H
#define MEGABUS_UNIT_H

#include "base/clock.h"
#include "megabus/cycle.h"

/* How long slow memory has kept one master waiting for one word. Counting its cycles, and not the
 * time, gives the same answers to a transfer that runs at once as to one that is spread out. */
typedef struct megabus_waiter {
    uint32_t address;
    uint32_t waited;
} megabus_waiter;

typedef struct megabus_unit_calls {
    /* A cycle that addresses it; `reply` is all zero. */
    megabus_answer (*cycle)(void *self, const megabus_cycle *cycle, megabus_cycle *reply);
    void (*run)(void *self); /* its event is due */
    void (*master_clear)(void *self);
    void (*resume_interrupts)(void *self);
    void (*finish_bursts)(void *self); /* memory is about to change its behaviour */
} megabus_unit_calls;

typedef struct megabus_unit {
    const megabus_unit_calls *calls;
    void *self;
    unsigned first_channel;
    unsigned last_channel;
    uint64_t due; /* set it through megabus_schedule */
    megabus_waiter waiter;
    megabus_bus *bus;
    struct megabus_unit *next; /* in slot order, which is priority */
} megabus_unit;

static inline bool megabus_addresses(const megabus_unit *unit, const megabus_cycle *cycle)
{
    return !(cycle->lines & (MEGABUS_MEMORY | MEGABUS_SECOND_HALF)) &&
           megabus_channel(cycle) - unit->first_channel <= unit->last_channel - unit->first_channel;
}

/* Takes the next slot. Fails if a channel of the unit is taken. */
bool megabus_attach(megabus_bus *bus, megabus_unit *unit, mtc_error *error);
void megabus_detach(megabus_unit *unit);

mtc_clock *megabus_clock(megabus_bus *bus);
void megabus_schedule(megabus_unit *unit, uint64_t due);

/* A unit as master. These fit the callbacks of mtc_options, with the unit as `user`. */
megabus_answer megabus_unit_memory(void *user, const megabus_cycle *cycle, megabus_cycle *reply);
bool megabus_unit_store(void *user, uint32_t address, const uint8_t *bytes, size_t count);
bool megabus_unit_fetch(void *user, uint32_t address, uint8_t *bytes, size_t count);
bool megabus_unit_interrupt(void *user, unsigned cp_channel, unsigned channel, unsigned level);

#endif
