/* DMA. The tape sets the pace: each word falls due at a fixed time after the start of the movement,
 * and the buffer gives memory 64 frame times to serve it. Cycles and bursts follow that one
 * schedule, so they differ only in how soon the host is told. */
#ifndef MTC_TRANSFER_H
#define MTC_TRANSFER_H

#include "mtc/controller.h"

/* CT65-01, Output Address: words, but a byte at an odd edge of the buffer. */
static inline uint32_t cycle_size(uint32_t address, uint32_t left)
{
    return address % 2 != 0 || left == 1 ? 1 : 2;
}

static inline uint64_t due_time(const mtc_transfer *transfer, uint32_t end)
{
    return transfer->origin + end * transfer->frame_time;
}

static inline uint64_t next_due_time(const mtc_transfer *transfer, uint32_t address)
{
    const uint32_t size = cycle_size(address, transfer->count - transfer->moved);
    return due_time(transfer, transfer->moved + size);
}

/* The bytes of the cycles that are due by `progress` and not yet done. */
static inline uint32_t bytes_due(const mtc_transfer *transfer, uint32_t address, uint64_t progress)
{
    if (due_time(transfer, transfer->count) <= progress) {
        return transfer->count - transfer->moved;
    }
    if (progress < due_time(transfer, transfer->moved + 1)) {
        return 0;
    }
    const uint32_t bytes =
        (uint32_t)((progress - transfer->origin) / transfer->frame_time) - transfer->moved;
    return bytes - (address + bytes) % 2;
}

/* Whether memory has delayed the transfer, so that its next cycle cannot start when it is due. */
static inline bool is_behind(const mtc_transfer *transfer, uint32_t address)
{
    return transfer->ready_at > 0 &&
           (transfer->retrying || transfer->ready_at > next_due_time(transfer, address));
}

static inline void step_on(mtc_transfer *transfer, mtc_port *port, uint32_t count)
{
    transfer->moved += count;
    mtc_count_bytes(port, count);
}

/* Runs the cycles that can start by `progress`. */
void mtc_run_cycles(mtc_controller *mtc, mtc_port *port, uint64_t progress);

/* Bytes that the tape could not wait for never reach memory, or go to tape as zeros. */
void mtc_miss_bytes(mtc_controller *mtc, mtc_port *port, uint32_t count);

#endif
