/* A peripheral processor with an Advanced Tape Subsystem, for tests. Its calls let time pass. */
#ifndef TESTS_SUPPORT_PPU_H
#define TESTS_SUPPORT_PPU_H

#include "mtc9640/cdc.h"

typedef struct ppu {
    magtape_ats *ats;
    magtape_ats_controller *channel;
} ppu;

/* A 7021-32 whose units 0 and 1 are of this model, with no reels. */
ppu ppu_open(const char *model);

/* The same with blank reels, and unit 0 connected in packed mode. */
ppu ppu_open_blank(const char *model);

magtape_ats_answer ppu_function(const ppu *p, unsigned code);

/* These move words on an active channel, and return how many. */
size_t ppu_put(const ppu *p, const uint16_t *words, size_t count);
size_t ppu_get(const ppu *p, uint16_t *words, size_t most);

/* A function with its whole transfer. */
size_t ppu_send(const ppu *p, unsigned code, const uint16_t *words, size_t count);
size_t ppu_receive(const ppu *p, unsigned code, uint16_t *words, size_t most);

/* Status word 1 to 16, at the end of operation. */
unsigned ppu_status(const ppu *p, unsigned word);

/* Sends a function, and returns general status. */
unsigned ppu_do(const ppu *p, unsigned code);

/* `count` words that differ with `tag`. */
const uint16_t *ppu_pattern(uint16_t *words, size_t count, unsigned tag);

#endif
