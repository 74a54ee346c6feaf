/* [ats]: the CDC Advanced Tape Subsystem, and the statements of a peripheral processor. */
#ifndef TOOLS_CDC_KIND_H
#define TOOLS_CDC_KIND_H

#include "config/kind.h"
#include "mtc9640/cdc.h"
#include "tools/script/statement.h"

typedef struct ats_parts {
    magtape_ats *ats;
    unsigned controller; /* on whose channel the statements work */
    megabus_bus *bus;    /* only for its memory, which serves poke and peek */
} ats_parts;

extern const mtc_kind ats_kind;
extern const script_statement script_ats_statements[];

#endif
