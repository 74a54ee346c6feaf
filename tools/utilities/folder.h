/* The folder that get fills. A file gets its name only once it is known to be good or not, and
 * never through a link. Each call that fails has said why. */
#ifndef TOOLS_UTILITIES_FOLDER_H
#define TOOLS_UTILITIES_FOLDER_H

#include "tools/cli.h"

typedef struct folder {
    const cli_arguments *arguments; /* for --into, --force and the images */
    const char *path;
    int handle;
    FILE *file; /* the one being written */
    int write_error;
    char temporary[64];
} folder;

/* Makes the folder if it is missing. folder_close must follow either way. */
bool folder_open(folder *into, const cli_arguments *arguments);
void folder_close(folder *into);

/* Until the file ends, a signal that ends the process removes it. */
bool folder_begin_file(folder *into);

/* A failure shows when the file ends. */
void folder_write(folder *into, const void *bytes, size_t count);

/* Closes the file and names it, or else removes it. `name` has no slash. */
bool folder_end_file(folder *into, const char *name);

#endif
