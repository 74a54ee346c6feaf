/* Both status words in plain words (CT65-01, Tables ). */
#include "tools/driver/port.h"

#include "base/error.h"

#include <stdio.h>
#include <string.h>

#define WORD1(bits) ((uint32_t)(bits) << 16)

/* A message applies when, of the bits in `on` and `off`, just those in `on` are set. */
static const struct {
    uint32_t on;
    uint32_t off;
    const char *text;
} MESSAGES[] = {
    {0, MTC_S2_ONLINE, "the drive is offline"},
    {MTC_S2_REWINDING, 0, "the drive is rewinding"},
    {WORD1(MTC_S1_OPERATION_CHECK), MTC_S2_FILE_PROTECT, "the order was refused"},
    {WORD1(MTC_S1_OPERATION_CHECK) | MTC_S2_FILE_PROTECT, 0,
     "the order was refused, and the reel has no write ring"},
    {MTC_S2_NOT_AVAILABLE, 0, "the controller has no such order"},
    {MTC_S2_SERVICE_RATE, 0, "memory did not keep up with the tape"},
    {MTC_S2_CHARACTER, 0, "parity error or lost character"},
    {MTC_S2_CRC, 0, "CRC error"},
    {MTC_S2_LRC, 0, "LRC error"},
    {MTC_S2_BOB_EARLY, 0, "the block began early"},
    {MTC_S2_BOB_LATE, 0, "the block began late"},
    {MTC_S2_EOB_EARLY, 0, "the block ended early"},
    {MTC_S2_EOB_LATE, 0, "the block ended late"},
    {MTC_S2_TIME_OUT, 0, "the order timed out"},
    {WORD1(MTC_S1_NON_RETRYABLE), MTC_S2_TIME_OUT, "the tape's position is in doubt"},
    {WORD1(MTC_S1_CORRECTED_MEDIA), 0, "noise in a gap"},
    {WORD1(MTC_S1_EOT), 0, "the tape is past EOT"},
    {WORD1(MTC_S1_CORRECTED_MEMORY), 0, "memory corrected an error"},
    {WORD1(MTC_S1_NONEXISTENT_RESOURCE), 0, "memory did not answer"},
    {WORD1(MTC_S1_BUS_PARITY), 0, "bus parity error"},
    {WORD1(MTC_S1_UNCORRECTED_MEMORY), 0, "uncorrectable memory error"},
};

const char *port_status_text(char text[PORT_TEXT_SIZE], port_status status)
{
    if (!status.answered) {
        snprintf(text, PORT_TEXT_SIZE, "the controller does not answer");
        return text;
    }
    const uint32_t bits = WORD1(status.word1) | status.word2;
    size_t used = 0;
    for (size_t i = 0; i < MTC_COUNT(MESSAGES); i++) {
        if ((bits & (MESSAGES[i].on | MESSAGES[i].off)) == MESSAGES[i].on) {
            snprintf(text + used, PORT_TEXT_SIZE - used, "%s%s", used > 0 ? ", " : "",
                     MESSAGES[i].text);
            used = strlen(text);
        }
    }
    snprintf(text + used, PORT_TEXT_SIZE - used, "%s(status %04X %04X)", used > 0 ? " " : "",
             status.word1, status.word2);
    return text;
}
