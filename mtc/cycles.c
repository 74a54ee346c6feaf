/* DMA cycle by cycle, with memory that can be slow, absent or wrong. */
#include "mtc/transfer.h"

#include <string.h>

static megabus_cycle store_cycle(uint32_t address, const uint8_t *bytes, uint32_t size)
{
    megabus_cycle cycle = {.address = address, .lines = MEGABUS_MEMORY | MEGABUS_WRITE};
    if (size == 2) {
        cycle.data = (uint16_t)(bytes[0] << 8 | bytes[1]);
    } else {
        cycle.data = (uint16_t)(address % 2 != 0 ? bytes[0] : bytes[0] << 8);
        cycle.lines |= MEGABUS_BYTE;
    }
    return cycle;
}

static megabus_cycle fetch_cycle(uint32_t address, unsigned channel, uint32_t size)
{
    const uint8_t lines = MEGABUS_MEMORY | (size == 1 ? MEGABUS_BYTE : 0);
    return (megabus_cycle){.address = address, .data = (uint16_t)channel, .lines = lines};
}

static void unpack(uint8_t *bytes, uint32_t address, uint32_t size, uint16_t word)
{
    bytes[0] = (uint8_t)(address % 2 != 0 ? word : word >> 8);
    if (size == 2) {
        bytes[1] = (uint8_t)word;
    }
}

static void note_reply(mtc_port *port, const megabus_cycle *reply)
{
    if (reply->lines & MEGABUS_CORRECTED) {
        mtc_set_status1(port, MTC_S1_CORRECTED_MEMORY);
    }
    if (reply->lines & MEGABUS_UNCORRECTABLE) {
        mtc_set_status1(port, MTC_S1_UNCORRECTED_MEMORY);
    }
    if (reply->bad_parity & MEGABUS_DATA_LANES) {
        mtc_set_status1(port, MTC_S1_BUS_PARITY);
    }
}

/* Tries one cycle. Returns false if memory says WAIT. What memory does not supply is zeros. */
static inline bool try_cycle(mtc_controller *mtc, mtc_port *port, const megabus_cycle *cycle,
                             megabus_cycle *reply)
{
    *reply = (megabus_cycle){0};
    const megabus_answer answer = mtc->options.memory(mtc->bus_user, cycle, reply);
    if (mtc_traces(mtc, MTC_TRACE_DMA)) {
        mtc_trace_memory(mtc, cycle, reply, answer);
    }
    if (answer != MEGABUS_ACK && answer != MEGABUS_WAIT) {
        mtc_set_status1(port, MTC_S1_NONEXISTENT_RESOURCE);
        *reply = (megabus_cycle){0};
    }
    return answer != MEGABUS_WAIT;
}

static inline bool store_one(mtc_controller *mtc, mtc_port *port, uint32_t address,
                             const uint8_t *bytes, uint32_t size)
{
    const megabus_cycle cycle = store_cycle(address & MEGABUS_ADDRESS_MASK, bytes, size);
    megabus_cycle reply;
    return try_cycle(mtc, port, &cycle, &reply);
}

/* These two move the next `count` bytes until memory says WAIT, and return how many they moved. */
static uint32_t store(mtc_controller *mtc, mtc_port *port, uint32_t count)
{
    const uint8_t *bytes = mtc->state.transfer.data + mtc->state.transfer.moved;
    const uint32_t start = mtc_address(port);
    uint32_t done = count > 0 ? start % 2 : 0;
    if (done > 0 && !store_one(mtc, port, start, bytes, 1)) {
        return 0;
    }
    for (; count - done >= 2; done += 2) {
        if (!store_one(mtc, port, start + done, bytes + done, 2)) {
            return done;
        }
    }
    return done < count && !store_one(mtc, port, start + done, bytes + done, 1) ? done : count;
}

static uint32_t fetch(mtc_controller *mtc, mtc_port *port, uint32_t count)
{
    uint8_t *bytes = mtc->state.buffer + mtc->state.transfer.moved;
    const uint32_t start = mtc_address(port);
    const unsigned channel = mtc_port_channel(mtc, port);
    uint32_t done = 0;
    while (done < count) {
        const uint32_t address = (start + done) & MEGABUS_ADDRESS_MASK;
        const uint32_t size = cycle_size(address, count - done);
        const megabus_cycle cycle = fetch_cycle(address, channel, size);
        megabus_cycle reply;
        if (!try_cycle(mtc, port, &cycle, &reply)) {
            break;
        }
        note_reply(port, &reply);
        unpack(bytes + done, address, size, reply.data);
        done += size;
    }
    return done;
}

static uint32_t move(mtc_controller *mtc, mtc_port *port, uint32_t count)
{
    return mtc->state.transfer.to_memory ? store(mtc, port, count) : fetch(mtc, port, count);
}

void mtc_miss_bytes(mtc_controller *mtc, mtc_port *port, uint32_t count)
{
    const mtc_transfer *transfer = &mtc->state.transfer;
    mtc_set_status2(port, MTC_S2_SERVICE_RATE);
    if (!transfer->to_memory) {
        memset(mtc->state.buffer + transfer->moved, 0, count);
    }
}

static void retry_later(mtc_transfer *transfer, uint64_t time)
{
    transfer->retrying = true;
    transfer->ready_at = time + MEGABUS_CYCLE_TIME;
}

/* One cycle that is behind. Once begun it is seen through, and a word that it stores is not lost.
 */
static void run_delayed_cycle(mtc_controller *mtc, mtc_port *port)
{
    mtc_transfer *transfer = &mtc->state.transfer;
    const uint32_t size = cycle_size(mtc_address(port), transfer->count - transfer->moved);
    const bool late = transfer->ready_at > due_time(transfer, transfer->moved + MTC_FIFO_BYTES);
    const bool tried = !late || transfer->retrying;
    if (tried && move(mtc, port, size) == 0) {
        retry_later(transfer, transfer->ready_at);
        return;
    }
    transfer->retrying = false;
    if (late && !(tried && transfer->to_memory)) {
        mtc_miss_bytes(mtc, port, size);
    }
    step_on(transfer, port, size);
}

void mtc_run_cycles(mtc_controller *mtc, mtc_port *port, uint64_t progress)
{
    mtc_transfer *transfer = &mtc->state.transfer;
    while (transfer->moved < transfer->count && transfer->ready_at <= progress) {
        if (is_behind(transfer, mtc_address(port))) {
            run_delayed_cycle(mtc, port);
            continue;
        }
        const uint32_t due = bytes_due(transfer, mtc_address(port), progress);
        const uint32_t done = move(mtc, port, due);
        step_on(transfer, port, done);
        if (done == due) {
            return;
        }
        retry_later(transfer, next_due_time(transfer, mtc_address(port)));
    }
}
