#include "tests/support/allocation.h"

#include <stdbool.h>
#include <stddef.h>

static bool watching;
static unsigned long counted;
static unsigned long doomed;

void allocation_watch(unsigned long failing)
{
    watching = true;
    counted = 0;
    doomed = failing;
}

unsigned long allocation_count(void)
{
    watching = false;
    return counted;
}

static bool fails(void)
{
    return watching && ++counted == doomed;
}

/* The linker's --wrap option dictates these names. */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *old, size_t size);
void *__wrap_malloc(size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_realloc(void *old, size_t size);

void *__wrap_malloc(size_t size)
{
    return fails() ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size)
{
    return fails() ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *old, size_t size)
{
    return fails() ? NULL : __real_realloc(old, size);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
