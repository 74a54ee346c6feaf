/* A controller on a simulated bus, with a CP, and the operations that tests are written in. Each
 * operation asserts that its commands are accepted. */
#ifndef TESTS_SUPPORT_RIG_H
#define TESTS_SUPPORT_RIG_H

#include "base/clock.h"
#include "mtc9640.h"
#include "tests/support/suite.h"

#define RIG_CHANNEL 0x1600U
#define RIG_PORT(port) (RIG_CHANNEL + (port)*MTC_PORT_STEP)

/* Where rig_write and rig_read have their buffers. */
#define RIG_OUT 0x10000U
#define RIG_IN 0x20000U

typedef struct rig {
    megabus_bus *bus;
    megabus_cp *cp;
    mtc_controller *mtc;
    magtape_drive *drives[MTC_PORTS];
    uint8_t *memory;
    unsigned reports;
    mtc_error report; /* the last */
} rig;

/* Four empty MTU9610 drives, or four of `model`. Of `options`, which may be null, the rig sets
 * `size`, `bus`, `user` (to the rig) and `report`. */
void rig_open(rig *r, const mtc_options *options, const char *model);
void rig_close(rig *r);

/* Make the reel ready on the drive, and clear the Attention that this causes. */
magtape_reel *rig_mount(rig *r, unsigned port, magtape_reel *reel);
magtape_reel *rig_mount_blank(rig *r, unsigned port, unsigned length_feet);

void rig_add_defect(rig *r, unsigned port, magtape_defect defect);
void rig_add_fault(rig *r, megabus_fault fault);

void rig_out(rig *r, unsigned port, unsigned function, uint16_t word);
uint16_t rig_in(rig *r, unsigned port, unsigned function);
void rig_wait(rig *r);

/* Fills `count` bytes with a pattern that `tag` chooses. */
void rig_pattern(uint8_t *bytes, size_t count, unsigned tag);

/* These start an order and do not wait. A write is of rig_pattern. */
void rig_start_write(rig *r, unsigned port, uint16_t count, unsigned tag);
void rig_start_read(rig *r, unsigned port, uint16_t range);

/* These wait until nothing is scheduled, and input Status Word 1. */
uint16_t rig_task(rig *r, unsigned port, uint16_t task);
uint16_t rig_write(rig *r, unsigned port, uint16_t count, unsigned tag);
uint16_t rig_read(rig *r, unsigned port, uint16_t range);

/* Whether RIG_IN holds that pattern. */
bool rig_holds(const rig *r, size_t count, unsigned tag);

magtape_drive_view rig_look(const rig *r, unsigned port);

#define ck_assert_word(actual, expected)                                                   \
    do {                                                                                   \
        const unsigned is = (actual);                                                      \
        const unsigned should = (expected);                                                \
        ck_assert_msg(is == should, "%s is 0x%04X, expected 0x%04X", #actual, is, should); \
    } while (0)

#endif
