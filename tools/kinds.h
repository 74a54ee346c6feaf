/* The kinds of controller that the mtc9640 command can build, and the statements of each. */
#ifndef TOOLS_KINDS_H
#define TOOLS_KINDS_H

#include "config/kind.h"

struct script_statement;

/* For mtc_config_load. */
extern const mtc_kind *const tool_kinds[];

/* The tables of all statements that work with this kind. Null ends them. */
const struct script_statement *const *tool_statements(const mtc_kind *kind);

#endif
