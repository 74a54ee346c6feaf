/* The lowest layer of the guest's driver: one order at a time on one port of an MTC9640, by IO,
 * IOLD and an interrupt (CT65-01, Appendix A). */
#ifndef TOOLS_DRIVER_PORT_H
#define TOOLS_DRIVER_PORT_H

#include "mtc9640/mtc.h"

typedef struct port {
    megabus_bus *bus;
    megabus_cp *cp; /* at channel 0, with its interrupts queued */
    unsigned channel;
    uint32_t buffer; /* the address of MTC_MAX_RANGE bytes of memory */
} port;

typedef struct port_order {
    mtc_task task;
    uint16_t config; /* an OR of mtc_config */
    uint16_t range;  /* bytes to read or write */
} port_order;

typedef struct port_status {
    bool answered; /* false if a command was refused, or no interrupt came */
    uint16_t word1;
    uint16_t word2;
    uint16_t residue; /* of the range, after a Read */
} port_status;

/* Finds out the drive's model and turns its interrupts on. Null if the port has no tape drive. */
const char *port_open(const port *unit);

/* Starts an order, waits for its interrupt and collects the status. */
port_status port_run(const port *unit, port_order order);

#define PORT_TEXT_SIZE 512

/* What the status says is wrong, in plain words, with both status words. Returns `text`. */
const char *port_status_text(char text[PORT_TEXT_SIZE], port_status status);

#endif
