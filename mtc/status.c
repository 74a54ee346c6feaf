/* Status Words 1 and 2 (CT65-01, Tables ): where each bit comes from, and what resets
 * it. Initialize resets them all. */
#include "mtc/controller.h"

#define RESET_BY_TASK                                                                  \
    (MTC_S1_ATTENTION | MTC_S1_RETRYABLE | MTC_S1_CORRECTED_MEDIA | MTC_S1_TAPE_MARK | \
     MTC_S1_UNEQUAL_LENGTH | MTC_S1_NON_RETRYABLE | MTC_S1_OPERATION_CHECK |           \
     MTC_S1_CORRECTED_MEMORY | MTC_S1_NONEXISTENT_RESOURCE | MTC_S1_UNCORRECTED_MEMORY)
#define RESET_BY_INPUT (MTC_S1_ATTENTION | MTC_S1_NONEXISTENT_RESOURCE)
#define RESET_BY_ERROR_FREE_INPUT MTC_S1_BUS_PARITY

#define DATA_ERRORS (MTC_S2_SERVICE_RATE | MTC_S2_CHARACTER | MTC_S2_CRC | MTC_S2_LRC)
#define EDGE_ERRORS (MTC_S2_BOB_EARLY | MTC_S2_BOB_LATE | MTC_S2_EOB_EARLY | MTC_S2_EOB_LATE)

/* The rest follow the drive, or are reserved. A task resets all that Word 2 holds. */
#define HELD_IN_WORD1 (RESET_BY_TASK | RESET_BY_ERROR_FREE_INPUT)
#define HELD_IN_WORD2 (DATA_ERRORS | MTC_S2_TIME_OUT | MTC_S2_NOT_AVAILABLE | EDGE_ERRORS)

static const struct {
    unsigned checks;
    uint16_t word1;
    uint16_t word2;
} CAUSES[] = {
    {MAGTAPE_CHECK_PARITY | MAGTAPE_CHECK_DROPPED | MAGTAPE_CHECK_DEAD_TRACKS, 0, MTC_S2_CHARACTER},
    {MAGTAPE_CHECK_CRC, 0, MTC_S2_CRC},
    {MAGTAPE_CHECK_LRC, 0, MTC_S2_LRC},
    {MAGTAPE_CHECK_SPLIT | MAGTAPE_CHECK_NOT_ERASED | MAGTAPE_CHECK_ID_BURST, MTC_S1_NON_RETRYABLE,
     0},
    /* Bit 9 covers transitions outside a written block, and their absence within it. */
    {MAGTAPE_CHECK_BEGIN_EARLY, MTC_S1_NON_RETRYABLE, MTC_S2_BOB_EARLY},
    {MAGTAPE_CHECK_BEGIN_LATE, MTC_S1_NON_RETRYABLE, MTC_S2_BOB_LATE},
    {MAGTAPE_CHECK_END_EARLY, MTC_S1_NON_RETRYABLE, MTC_S2_EOB_EARLY},
    {MAGTAPE_CHECK_END_LATE, MTC_S1_NON_RETRYABLE, MTC_S2_EOB_LATE},
};

static unsigned bit_if(unsigned condition, unsigned bit)
{
    return condition ? bit : 0;
}

static unsigned implied_by(uint16_t word2)
{
    return bit_if(word2 & DATA_ERRORS, MTC_S1_RETRYABLE) |
           bit_if(word2 & MTC_S2_TIME_OUT, MTC_S1_NON_RETRYABLE);
}

static unsigned drive_bits1(const magtape_drive *drive)
{
    return bit_if(magtape_drive_ready(drive), MTC_S1_READY) |
           bit_if(magtape_drive_at_bot(drive), MTC_S1_BOT) |
           bit_if(magtape_drive_past_eot(drive), MTC_S1_EOT);
}

static unsigned drive_bits2(const magtape_drive *drive)
{
    const unsigned signals = magtape_drive_signals(drive);
    return bit_if(signals & MAGTAPE_LAMP_ONLINE, MTC_S2_ONLINE) |
           bit_if(signals & MAGTAPE_LAMP_REWIND, MTC_S2_REWINDING) |
           bit_if(signals & MAGTAPE_LAMP_FILE_PROT, MTC_S2_FILE_PROTECT) |
           bit_if(signals & MAGTAPE_LAMP_HI_DEN, MTC_S2_HIGH_DENSITY);
}

static inline uint16_t read_register(const mtc_port *port, unsigned number)
{
    unsigned word = port->registers[number];
    if (number == MTC_R_STATUS1) {
        word |= implied_by(port->registers[MTC_R_STATUS2]) |
                (port->drive ? drive_bits1(port->drive) : 0);
    } else if (number == MTC_R_STATUS2 && port->drive) {
        word |= drive_bits2(port->drive);
    }
    return (uint16_t)word;
}

uint16_t mtc_read_register(const mtc_port *port, unsigned number)
{
    return read_register(port, number);
}

void mtc_write_register(mtc_port *port, unsigned number, uint16_t word)
{
    if (number == MTC_R_STATUS1) {
        word &= HELD_IN_WORD1;
    } else if (number == MTC_R_STATUS2) {
        word &= HELD_IN_WORD2;
    }
    port->registers[number] = word;
}

void mtc_reset_status_for_task(mtc_port *port)
{
    port->registers[MTC_R_STATUS1] &= (uint16_t)~RESET_BY_TASK;
    port->registers[MTC_R_STATUS2] = 0;
}

void mtc_answer_input(mtc_port *port, const megabus_cycle *cycle, megabus_cycle *reply)
{
    const unsigned function = megabus_function(cycle);
    *reply = megabus_second_half(cycle, read_register(port, function >> 1));
    if (function == MTC_INPUT_STATUS1 || function == MTC_INPUT_STATUS2) {
        reply->address |= cycle->address & MEGABUS_MODULE_MASK;
        reply->bad_parity = cycle->bad_parity & MEGABUS_LANE_ADDRESS;
    }
    if (function == MTC_INPUT_STATUS1) {
        const bool error_free = (cycle->bad_parity & MEGABUS_ALL_LANES) == 0;
        const unsigned reset = RESET_BY_INPUT | bit_if(error_free, RESET_BY_ERROR_FREE_INPUT);
        port->registers[MTC_R_STATUS1] &= (uint16_t)~reset;
    }
}

void mtc_set_checks(mtc_port *port, unsigned checks)
{
    for (size_t i = 0; i < MTC_COUNT(CAUSES); i++) {
        if (checks & CAUSES[i].checks) {
            mtc_set_status1(port, CAUSES[i].word1);
            mtc_set_status2(port, CAUSES[i].word2);
        }
    }
}
