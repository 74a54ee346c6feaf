/* The memory module and its faults. */
#include "megabus/bus.h"

#include <string.h>

#define DEFAULT_DELAY (100 * MTC_MICROSECOND)

/* One in each byte: two is what the memory's code detects and cannot correct. */
#define UNCORRECTABLE_BITS 0x0101U

uint8_t *megabus_memory(megabus_bus *bus, uint32_t *bytes)
{
    if (bytes) {
        *bytes = bus->memory_bytes;
    }
    return bus->memory;
}

bool megabus_complete_fault(megabus_fault *fault, mtc_error *error)
{
    if (fault->kind < MEGABUS_FAULT_ABSENT || fault->kind > MEGABUS_FAULT_SLOW) {
        return mtc_fail(error, MTC_ERROR_INVALID, "memory fault: unknown kind");
    }
    if (fault->address >= MEGABUS_MAX_MEMORY ||
        fault->bytes > MEGABUS_MAX_MEMORY - fault->address) {
        return mtc_fail(error, MTC_ERROR_INVALID, "memory fault: it reaches past address 0xFFFFFF");
    }
    if (fault->lanes & ~(unsigned)MEGABUS_ALL_LANES) {
        return mtc_fail(error, MTC_ERROR_INVALID, "memory fault: unknown parity lane");
    }
    if (fault->delay > MTC_SECOND) {
        return mtc_fail(error, MTC_ERROR_INVALID, "memory fault: the delay is over a second");
    }
    fault->bytes = fault->bytes ? fault->bytes : MEGABUS_MAX_MEMORY - fault->address;
    fault->lanes = fault->lanes ? fault->lanes : MEGABUS_DATA_LANES;
    fault->delay = fault->delay ? fault->delay : (uint32_t)DEFAULT_DELAY;
    return true;
}

bool megabus_add_fault(megabus_bus *bus, const megabus_fault *fault, mtc_error *error)
{
    megabus_fault given;
    if (!mtc_take_options(&given, sizeof given, fault, "megabus_fault", error) ||
        !megabus_complete_fault(&given, error)) {
        return false;
    }
    if (bus->faults.count == MEGABUS_MAX_FAULTS) {
        return mtc_fail(error, MTC_ERROR_INVALID, "memory fault: a bus holds at most %u",
                        MEGABUS_MAX_FAULTS);
    }
    megabus_finish_bursts(bus);
    bus->faults.list[bus->faults.count++] = given;
    return true;
}

void megabus_clear_faults(megabus_bus *bus)
{
    megabus_finish_bursts(bus);
    bus->faults.count = 0;
}

/* Whether the fault touches a word of the bytes from `first` to `last`. */
static bool covers(const megabus_fault *fault, uint32_t first, uint32_t last)
{
    return fault->address <= (last | 1U) && (first & ~1U) < fault->address + fault->bytes;
}

/* What the faults at one address add up to. */
typedef struct condition {
    unsigned kinds; /* a bit for each megabus_fault_kind */
    unsigned lanes;
    uint32_t delay;
} condition;

static condition condition_at(const megabus_faults *faults, uint32_t address)
{
    condition sum = {0};
    for (uint32_t i = 0; i < faults->count; i++) {
        const megabus_fault *fault = &faults->list[i];
        if (!covers(fault, address, address)) {
            continue;
        }
        sum.kinds |= 1U << fault->kind;
        if (fault->kind == MEGABUS_FAULT_PARITY) {
            sum.lanes |= fault->lanes;
        } else if (fault->kind == MEGABUS_FAULT_SLOW) {
            sum.delay = (uint32_t)mtc_max(sum.delay, fault->delay);
        }
    }
    return sum;
}

static bool has(const condition *sum, megabus_fault_kind kind)
{
    return (sum->kinds & 1U << kind) != 0;
}

static inline void access_word(uint8_t *memory, uint32_t address, const megabus_cycle *cycle,
                               megabus_cycle *reply)
{
    uint8_t *word = memory + (address & ~1U);
    if (!(cycle->lines & MEGABUS_WRITE)) {
        *reply = megabus_second_half(cycle, (uint16_t)(word[0] << 8 | word[1]));
    } else if (cycle->lines & MEGABUS_BYTE) {
        memory[address] = (uint8_t)(address & 1U ? cycle->data : cycle->data >> 8);
    } else {
        const uint16_t data = cycle->data;
        word[0] = (uint8_t)(data >> 8);
        word[1] = (uint8_t)data;
    }
}

static megabus_answer serve(megabus_bus *bus, megabus_waiter *waiter, uint32_t address,
                            const megabus_cycle *cycle, megabus_cycle *reply)
{
    const condition sum = condition_at(&bus->faults, address);
    const uint32_t waited = waiter->address == address ? waiter->waited : 0;
    *waiter = (megabus_waiter){0};
    if (has(&sum, MEGABUS_FAULT_ABSENT)) {
        return MEGABUS_TIMEOUT;
    }
    if (has(&sum, MEGABUS_FAULT_NAK)) {
        return MEGABUS_NAK;
    }
    if (waited < sum.delay) {
        *waiter = (megabus_waiter){address, waited + (uint32_t)MEGABUS_CYCLE_TIME};
        return MEGABUS_WAIT;
    }
    access_word(bus->memory, address, cycle, reply);
    if (cycle->lines & MEGABUS_WRITE) {
        return MEGABUS_ACK;
    }
    reply->bad_parity = (uint8_t)sum.lanes;
    if (has(&sum, MEGABUS_FAULT_UNCORRECTABLE)) {
        reply->lines |= MEGABUS_UNCORRECTABLE;
        reply->data ^= UNCORRECTABLE_BITS;
    } else if (has(&sum, MEGABUS_FAULT_CORRECTED)) {
        reply->lines |= MEGABUS_CORRECTED;
    }
    return MEGABUS_ACK;
}

megabus_answer megabus_memory_cycle(megabus_bus *bus, megabus_waiter *waiter,
                                    const megabus_cycle *cycle, megabus_cycle *reply)
{
    const uint32_t address = cycle->address & MEGABUS_ADDRESS_MASK;
    if (address >= bus->memory_bytes) {
        waiter->waited = 0;
        return MEGABUS_TIMEOUT;
    }
    return serve(bus, waiter, address, cycle, reply);
}

/* With no fault to look for, as in nearly every cycle, the word is simply accessed. */
megabus_answer megabus_unit_memory(void *user, const megabus_cycle *cycle, megabus_cycle *reply)
{
    megabus_unit *unit = user;
    megabus_bus *bus = unit->bus;
    if (cycle->address >= bus->memory_bytes || bus->faults.count > 0) {
        return megabus_memory_cycle(bus, &unit->waiter, cycle, reply);
    }
    unit->waiter.waited = 0;
    access_word(bus->memory, cycle->address, cycle, reply);
    return MEGABUS_ACK;
}

/* Null unless all of it is there and healthy. */
static uint8_t *span(megabus_unit *unit, uint32_t address, size_t count)
{
    const megabus_bus *bus = unit->bus;
    if (address >= bus->memory_bytes || count > bus->memory_bytes - address) {
        return NULL;
    }
    for (uint32_t i = 0; i < bus->faults.count; i++) {
        if (covers(&bus->faults.list[i], address, address + (uint32_t)count - 1)) {
            return NULL;
        }
    }
    unit->waiter.waited = 0;
    return bus->memory + address;
}

bool megabus_unit_store(void *user, uint32_t address, const uint8_t *bytes, size_t count)
{
    uint8_t *memory = span(user, address, count);
    if (memory) {
        memcpy(memory, bytes, count);
    }
    return memory != NULL;
}

bool megabus_unit_fetch(void *user, uint32_t address, uint8_t *bytes, size_t count)
{
    const uint8_t *memory = span(user, address, count);
    if (memory) {
        memcpy(bytes, memory, count);
    }
    return memory != NULL;
}
