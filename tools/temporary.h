/* Removing a temporary file when a signal ends the process. One file at a time. */
#ifndef TOOLS_TEMPORARY_H
#define TOOLS_TEMPORARY_H

/* Holds the signals back while the files and the handlers do not agree. These do not nest. */
void temporary_hold_signals(void);
void temporary_release_signals(void);

/* `folder` and `name` are as for unlinkat, and must last until temporary_forget. */
void temporary_watch(int folder, const char *name);

/* Gives the signals their former handlers. Does nothing if no file is watched. */
void temporary_forget(void);

#endif
