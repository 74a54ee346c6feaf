/* Filling in an mtc_error, and reading the option structs that callers pass. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include "mtc9640/base.h"

#if defined(__MINGW32__) && !defined(__clang__)
#define MTC_PRINTF(string, first) __attribute__((format(gnu_printf, string, first)))
#elif defined(__GNUC__)
#define MTC_PRINTF(string, first) __attribute__((format(printf, string, first)))
#else
#define MTC_PRINTF(string, first)
#endif

#define MTC_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* These return false, so that a caller can return their result. `error` may be null. */
bool mtc_fail(mtc_error *error, mtc_error_code code, const char *format, ...) MTC_PRINTF(3, 4);
bool mtc_fail_memory(mtc_error *error);

/* The text of the errno value `system_error` follows the message. */
bool mtc_fail_system(mtc_error *error, int system_error, const char *format, ...) MTC_PRINTF(3, 4);

/* Copies a caller's struct, which starts with its size, into ours. What the caller's lacks is
 * zero. Fails if its size is unset, or if it sets a field that this release does not have. */
bool mtc_take_options(void *ours, size_t our_size, const void *theirs, const char *type,
                      mtc_error *error);

/* Fills in as much of a caller's struct, which starts with its size, as both sides know. */
void mtc_give_view(void *theirs, const void *ours, size_t our_size);

#endif
