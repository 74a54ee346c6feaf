/* Making a file that appears under its name only when it is whole. One at a time in a process. */
#ifndef TOOLS_REPLACE_H
#define TOOLS_REPLACE_H

#include "mtc9640/base.h"

/* Checks that `dest` may be made, and creates an empty file in its folder with the same extension.
 * Returns that file's path, which lasts until replace_commit or replace_abandon; one of the two
 * must follow. A signal that ends the process removes the file.
 *
 * An existing `dest` needs `force`, and is refused even then if it is the file `source` (which may
 * be null), is not a regular file, or is mounted. It stays locked until it is replaced. */
const char *replace_begin(const char *dest, const char *source, bool force, mtc_error *error);

/* Syncs the file, which the caller has closed, and puts it in place. On failure it is removed,
 * unless only the sync of the folder failed. */
bool replace_commit(mtc_error *error);

/* Removes the file. Does nothing if none is under way. */
void replace_abandon(void);

#endif
