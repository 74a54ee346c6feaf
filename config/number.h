/* Numbers in INI files and scripts: decimal, 0x hex or 0o octal, and exact in any locale. */
#ifndef CONFIG_NUMBER_H
#define CONFIG_NUMBER_H

#include "config/scan.h"

typedef struct mtc_unit {
    const char *name; /* "" for none; null ends a list */
    uint64_t scale;   /* at most 10^9 */
} mtc_unit;

/* What a number may be. */
typedef struct mtc_quantity {
    const char *what; /* for "expected ...", with the limits */
    uint64_t least;
    uint64_t most;
    uint64_t step;         /* it is a multiple of this; 0 is 1 */
    const mtc_unit *units; /* null for a plain number. One with a scale allows a fraction */
} mtc_quantity;

/* In nanoseconds. Only 0 needs no unit. */
extern const mtc_unit mtc_time_units[];
extern const mtc_unit mtc_byte_units[];

/* Takes a number, and fails if there is none. */
bool mtc_scan_number(mtc_scan *scan, const mtc_quantity *quantity, uint64_t *value);

/* For a quantity whose limit fits. */
bool mtc_scan_u32(mtc_scan *scan, const mtc_quantity *quantity, uint32_t *value);
bool mtc_scan_unsigned(mtc_scan *scan, const mtc_quantity *quantity, unsigned *value);

/* 0 to 15, or more if it is no digit. */
unsigned mtc_digit_value(char c);

#endif
