#include "mtc/names.h"

#include <stdio.h>
#include <string.h>

const mtc_name mtc_function_names[] = {
    {MTC_INPUT_CONTROL, "control"},
    {MTC_INPUT_INTERRUPT, "interrupt"},
    {MTC_INPUT_TASK, "task"},
    {MTC_INPUT_ADDRESS, "address"},
    {MTC_INPUT_MODULE, "module"},
    {MTC_INPUT_RANGE, "range"},
    {MTC_INPUT_CONFIG, "config"},
    {MTC_INPUT_STATUS1, "status1"},
    {MTC_INPUT_STATUS2, "status2"},
    {MTC_INPUT_ID, "id"},
    {0, NULL},
};

const mtc_name mtc_task_names[] = {
    {MTC_TASK_REWIND, "rewind"},
    {MTC_TASK_UNLOAD, "unload"},
    {MTC_TASK_FORWARD_BLOCK, "forward-block"},
    {MTC_TASK_BACK_BLOCK, "back-block"},
    {MTC_TASK_FORWARD_MARK, "forward-mark"},
    {MTC_TASK_BACK_MARK, "back-mark"},
    {MTC_TASK_READ, "read"},
    {MTC_TASK_READ_BACKWARD, "read-backward"},
    {MTC_TASK_ERASE, "erase"},
    {MTC_TASK_WRITE_MARK, "write-mark"},
    {MTC_TASK_WRITE, "write"},
    {MTC_TASK_NOP, "nop"},
    {0, NULL},
};

const mtc_name mtc_control_names[] = {
    {MTC_CONTROL_INITIALIZE, "initialize"},
    {MTC_CONTROL_STOP, "stop"},
    {MTC_CONTROL_TEST, "test"},
    {0, NULL},
};

const mtc_name mtc_config_names[] = {
    {MTC_CONFIG_PACK, "pack"},
    {MTC_CONFIG_EVEN_PARITY, "even-parity"},
    {MTC_CONFIG_INHIBIT_ANSI, "inhibit-ansi"},
    {MTC_CONFIG_LOW_THRESHOLD, "low-threshold"},
    {MTC_CONFIG_DIAGNOSTIC, "diagnostic"},
    {0, NULL},
};

/* CT65-01, Table A-2 */
const mtc_name mtc_status1_names[] = {
    {MTC_S1_READY, "device-ready"},
    {MTC_S1_ATTENTION, "attention"},
    {MTC_S1_RETRYABLE, "retryable-media-error"},
    {MTC_S1_CORRECTED_MEDIA, "corrected-media-error"},
    {MTC_S1_TAPE_MARK, "tape-mark"},
    {MTC_S1_BOT, "bot"},
    {MTC_S1_EOT, "eot"},
    {MTC_S1_UNEQUAL_LENGTH, "unequal-length"},
    {MTC_S1_NON_RETRYABLE, "non-retryable-error"},
    {MTC_S1_OPERATION_CHECK, "operation-check"},
    {MTC_S1_CORRECTED_MEMORY, "corrected-memory-error"},
    {MTC_S1_NONEXISTENT_RESOURCE, "nonexistent-resource"},
    {MTC_S1_BUS_PARITY, "bus-parity-error"},
    {MTC_S1_UNCORRECTED_MEMORY, "uncorrected-memory-error"},
    {0, NULL},
};

/* CT65-01, Table A-3 */
const mtc_name mtc_status2_names[] = {
    {MTC_S2_ONLINE, "online"},
    {MTC_S2_REWINDING, "rewinding"},
    {MTC_S2_FILE_PROTECT, "file-in-protect"},
    {MTC_S2_HIGH_DENSITY, "high-density"},
    {MTC_S2_SERVICE_RATE, "data-service-rate-error"},
    {MTC_S2_CHARACTER, "uncorrectable-character"},
    {MTC_S2_CRC, "crc-error"},
    {MTC_S2_LRC, "lrc-error"},
    {MTC_S2_TIME_OUT, "time-out-check"},
    {MTC_S2_NOT_AVAILABLE, "functionality-not-available"},
    {MTC_S2_BOB_EARLY, "bob-early"},
    {MTC_S2_BOB_LATE, "bob-late"},
    {MTC_S2_EOB_EARLY, "eob-early"},
    {MTC_S2_EOB_LATE, "eob-late"},
    {0, NULL},
};

const char *mtc_name_of(const mtc_name *table, unsigned value)
{
    while (table->name && table->value != value) {
        table++;
    }
    return table->name;
}

const mtc_name *mtc_bit_names(unsigned function)
{
    switch (function & ~1U) {
    case MTC_INPUT_CONTROL:
        return mtc_control_names;
    case MTC_INPUT_CONFIG:
        return mtc_config_names;
    case MTC_INPUT_STATUS1:
        return mtc_status1_names;
    case MTC_INPUT_STATUS2:
        return mtc_status2_names;
    default:
        return NULL;
    }
}

static void append(char *text, const char *name)
{
    const size_t used = strlen(text);
    (void)snprintf(text + used, MTC_WORD_TEXT_SIZE - used, "%s%s", used > 0 ? " " : "", name);
}

const char *mtc_word_text(char text[MTC_WORD_TEXT_SIZE], unsigned function, uint16_t word)
{
    text[0] = '\0';
    if ((function & ~1U) == MTC_INPUT_TASK) {
        const char *order = mtc_name_of(mtc_task_names, word & 0xFF00U);
        append(text, order ? order : "");
    }
    for (const mtc_name *bit = mtc_bit_names(function); bit && bit->name; bit++) {
        if (word & bit->value) {
            append(text, bit->name);
        }
    }
    return text;
}
