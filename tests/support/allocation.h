/* Counts the project's calls of malloc, calloc and realloc, and makes one of them fail. Check
 * allocates too, so make no assertion between allocation_watch and allocation_count. */
#ifndef TESTS_SUPPORT_ALLOCATION_H
#define TESTS_SUPPORT_ALLOCATION_H

/* Starts counting. Allocation number `failing`, counted from 1, returns null; 0 fails none. */
void allocation_watch(unsigned long failing);

/* Stops counting, and returns how many allocations were asked for. */
unsigned long allocation_count(void);

#endif
