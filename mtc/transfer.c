/* A transfer from its start to its end, and its bursts. */
#include "mtc/transfer.h"

#include <string.h>

static mtc_port *data_path_port(mtc_controller *mtc)
{
    return &mtc->state.ports[mtc->state.queue[0]];
}

void mtc_count_bytes(mtc_port *port, uint32_t count)
{
    const uint32_t address = (mtc_address(port) + count) & MEGABUS_ADDRESS_MASK;
    uint16_t *registers = port->registers;
    registers[MTC_R_ADDRESS] = (uint16_t)address;
    registers[MTC_R_MODULE] = (uint16_t)((registers[MTC_R_MODULE] & 0xFF00U) | address >> 16);
    registers[MTC_R_RANGE] = (uint16_t)(registers[MTC_R_RANGE] - count);
}

void mtc_begin_transfer(mtc_controller *mtc, const uint8_t *data, uint32_t count,
                        uint64_t data_time, uint64_t frame_time, uint64_t duration)
{
    const uint64_t head_start = data ? 0 : MTC_FIFO_BYTES * frame_time;
    mtc->state.transfer = (mtc_transfer){
        .count = count,
        .to_memory = data != NULL,
        .origin = data_time - mtc_min(head_start, data_time),
        .frame_time = frame_time,
        .duration = duration,
        .data = data,
    };
}

/* ---- The schedule --------------------------------------------------------------------------- */

/* The wrap moves no tape, and happens all at once. */
static uint64_t progress_of(const mtc_controller *mtc, const mtc_port *port)
{
    return port->phase == MTC_RUNNING ? magtape_drive_progress(port->drive)
                                      : mtc->state.transfer.duration;
}

uint64_t mtc_next_cycle_due(const mtc_controller *mtc)
{
    const mtc_transfer *transfer = &mtc->state.transfer;
    const mtc_port *port = &mtc->state.ports[mtc->state.queue[0]];
    const uint64_t at = mtc_max(next_due_time(transfer, mtc_address(port)), transfer->ready_at);
    const uint64_t progress = progress_of(mtc, port);
    return mtc->clock->now + (at - mtc_min(progress, at));
}

uint32_t mtc_transfer_backlog(const mtc_controller *mtc, const mtc_port *port)
{
    const mtc_transfer *transfer = &mtc->state.transfer;
    if (transfer->count == 0 || mtc->state.queue[0] != port->number || !mtc_bursts(mtc)) {
        return 0;
    }
    return bytes_due(transfer, mtc_address(port), progress_of(mtc, port));
}

/* ---- Bursts --------------------------------------------------------------------------------- */

/* Returns false if the bytes have to go as cycles. */
static bool try_burst(mtc_controller *mtc, mtc_port *port, uint64_t progress)
{
    mtc_transfer *transfer = &mtc->state.transfer;
    const uint32_t address = mtc_address(port);
    const uint32_t count = bytes_due(transfer, address, progress);
    if (count == 0 || is_behind(transfer, address) || address + count > MEGABUS_MAX_MEMORY) {
        return false;
    }
    const mtc_options *host = &mtc->options;
    const bool moved =
        transfer->to_memory
            ? host->store_span(mtc->bus_user, address, transfer->data + transfer->moved, count)
            : host->fetch_span(mtc->bus_user, address, mtc->state.buffer + transfer->moved, count);
    if (!moved) {
        return false;
    }
    step_on(transfer, port, count);
    if (mtc_traces(mtc, MTC_TRACE_DMA)) {
        mtc_trace_burst(mtc, address, count, transfer->to_memory);
    }
    return true;
}

void mtc_catch_up(mtc_controller *mtc)
{
    if (mtc->state.transfer.moved == mtc->state.transfer.count) {
        return;
    }
    mtc_port *port = data_path_port(mtc);
    const uint64_t progress = progress_of(mtc, port);
    if (!mtc_bursts(mtc) || !try_burst(mtc, port, progress)) {
        mtc_run_cycles(mtc, port, progress);
    }
}

void mtc_end_transfer(mtc_controller *mtc)
{
    mtc_transfer *transfer = &mtc->state.transfer;
    mtc_catch_up(mtc);
    const uint32_t left = transfer->count - transfer->moved;
    if (left > 0) {
        mtc_port *port = data_path_port(mtc);
        const uint64_t progress = progress_of(mtc, port);
        const uint32_t overdue = bytes_due(transfer, mtc_address(port), progress);
        if (progress == transfer->duration && overdue > 0) {
            mtc_miss_bytes(mtc, port, overdue);
            mtc_count_bytes(port, overdue);
        }
        if (!transfer->to_memory) {
            memset(mtc->state.buffer + transfer->moved, 0, left);
        }
    }
    transfer->count = 0;
    transfer->moved = 0;
}
