/* An IBM control unit at address 0x80 with one drive, on the channel of the mtc9640 command. */
#ifndef TESTS_SUPPORT_IBM_SITE_H
#define TESTS_SUPPORT_IBM_SITE_H

#include "tests/support/suite.h"
#include "tools/ibm/channel.h"

enum { SITE_DEVICE = 0x80, SITE_OUT = 0x1000, SITE_IN = 0x9000, SITE_MEMORY = 0x20000 };
enum { SITE_CLEAN = MAGTAPE_TCU_CHANNEL_END | MAGTAPE_TCU_DEVICE_END };

typedef struct ibm_site {
    ibm_system system;
    magtape_drive *drive;
    uint8_t memory[SITE_MEMORY];
} ibm_site;

/* A null `drive` is the model's usual one. A null `reel` is a blank one. */
void site_open(ibm_site *site, const char *model, const char *drive, magtape_reel *reel);
void site_close(ibm_site *site);

void site_add_defect(ibm_site *site, magtape_defect defect);

/* Runs a command until nothing is scheduled, and returns the OR of its status bytes. */
unsigned site_ccw(ibm_site *site, uint8_t code, uint32_t address, uint32_t count);
unsigned site_control(ibm_site *site, uint8_t code);

/* Writes rig_pattern from SITE_OUT. */
unsigned site_write(ibm_site *site, uint32_t count, unsigned tag);

/* Whether memory holds that pattern from `address` up. */
bool site_holds(ibm_site *site, uint32_t address, uint32_t count, unsigned tag);

#endif
