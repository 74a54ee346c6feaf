/* Defects and faults in words, the same in INI files and scripts: `flip block=3 tracks=1,2`. */
#ifndef CONFIG_FAULTS_H
#define CONFIG_FAULTS_H

#include "config/number.h"

extern const mtc_name mtc_lane_names[];
extern const mtc_name mtc_drive_fault_names[];
extern const mtc_quantity mtc_bus_address;

/* These take the rest of the line. */
bool mtc_scan_defect(mtc_scan *scan, magtape_defect *defect);
bool mtc_scan_memory_fault(mtc_scan *scan, megabus_fault *fault);

/* `none`, or a list. */
bool mtc_scan_drive_faults(mtc_scan *scan, unsigned *faults);

void mtc_write_defect(mtc_writer *writer, const magtape_defect *defect);
void mtc_write_memory_fault(mtc_writer *writer, const megabus_fault *fault);

#endif
