/* The Honeywell MTC9640 magnetic tape controller, its drives and its bus: the one header that a
 * host of it needs. docs/embedding.md is the guide. The other controllers have mtc9640/ibm.h and
 * mtc9640/cdc.h. */
#ifndef MTC9640_H
#define MTC9640_H

#include "mtc9640/base.h"
#include "mtc9640/machine.h"
#include "mtc9640/magtape.h"
#include "mtc9640/megabus.h"
#include "mtc9640/mtc.h"

#endif
