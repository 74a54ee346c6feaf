/* The names of functions, orders and register bits, as traces, scripts and messages spell them. */
#ifndef MTC_NAMES_H
#define MTC_NAMES_H

#include "mtc9640/mtc.h"

typedef struct mtc_name {
    uint16_t value;
    const char *name; /* null ends a table */
} mtc_name;

extern const mtc_name mtc_function_names[]; /* by input function; the output one is one higher */
extern const mtc_name mtc_task_names[];
extern const mtc_name mtc_control_names[];
extern const mtc_name mtc_config_names[];
extern const mtc_name mtc_status1_names[];
extern const mtc_name mtc_status2_names[];

/* Null if the table has no such value. */
const char *mtc_name_of(const mtc_name *table, unsigned value);

/* The table for the bits of the register that `function` reads or writes; null if it has none. */
const mtc_name *mtc_bit_names(unsigned function);

/* Holds the names of all bits of any register. */
#define MTC_WORD_TEXT_SIZE 320

/* Spells out a word of that register, such as "ready bot" or "rewind", and returns `text`. It is
 * empty if there is nothing to name. */
const char *mtc_word_text(char text[MTC_WORD_TEXT_SIZE], unsigned function, uint16_t word);

#endif
