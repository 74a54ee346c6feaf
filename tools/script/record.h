/* Writing what a run found into its script, as the expectations. */
#ifndef TOOLS_SCRIPT_RECORD_H
#define TOOLS_SCRIPT_RECORD_H

#include "tools/script/script.h"

struct script_recording {
    const script *program;
    struct script_finding *findings; /* one for each statement */
};

/* Has every statement of the script tell what it finds. False if memory ran out. */
bool script_record_begin(script_recording *recording, script *program);

/* False if memory ran out. */
bool script_record(script_recording *recording, const script_op *op, const char *seen);

/* Writes the script in its own encoding and layout. An expectation that is missing or failed
 * becomes what was found; if that differed from pass to pass, it stays and is named. */
cli_status script_record_write(const script_recording *recording, FILE *out);

void script_record_free(script_recording *recording);

#endif
