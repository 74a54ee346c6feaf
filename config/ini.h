/* The sections and keys of an INI file, found by inih. */
#ifndef CONFIG_INI_H
#define CONFIG_INI_H

#include "config/scan.h"

/* Fires for each [section], with a null `value`, and for each key. False ends the walk. */
typedef bool mtc_ini_fn(void *user, mtc_scan *name, const mtc_scan *value);

/* False if `visit` failed, or a line is neither a section, a key nor a comment. */
bool mtc_ini_walk(const mtc_text *text, mtc_ini_fn *visit, void *user, mtc_error *error);

#endif
