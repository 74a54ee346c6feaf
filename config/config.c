#include "config/config.h"

#include "config/kind.h"

#include <stdlib.h>

void mtc_config_drop_reel(mtc_drive_config *drive)
{
    free(drive->image);
    free(drive->defects);
    *drive = (mtc_drive_config){.model = drive->model,
                                .density = drive->density,
                                .faults = drive->faults,
                                .reel = {.size = sizeof drive->reel}};
}

void mtc_config_free(mtc_machine_config *config)
{
    for (unsigned unit = 0; unit < MTC_MAX_DRIVES; unit++) {
        mtc_config_drop_reel(&config->drives[unit]);
    }
    free(config->faults);
    *config = (mtc_machine_config){0};
}

char *mtc_config_text(const mtc_machine_config *config)
{
    mtc_writer writer = {0};
    mtc_write(&writer, "[bus]\n");
    mtc_write_bus_keys(&writer, config);
    mtc_write(&writer, "\n[%s]\n", config->kind->section);
    config->kind->write_keys(&writer, config);
    for (unsigned unit = 0; unit < MTC_MAX_DRIVES; unit++) {
        if (config->drives[unit].model) {
            mtc_write(&writer, "\n[drive %u]\n", unit);
            mtc_write_drive_keys(&writer, &config->drives[unit]);
        }
    }
    return mtc_writer_finish(&writer);
}
