#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Far above any struct of ours: a larger size is a field that was never set. */
#define MAX_STRUCT_SIZE 4096U

const char *mtc_version(void)
{
    return MTC_VERSION;
}

/* The cause comes last in a message, so one that is too long loses the middle of its path. */
static void set_message(mtc_error *error, const char *cause, const char *format, va_list arguments)
    MTC_PRINTF(3, 0);
static void set_message(mtc_error *error, const char *cause, const char *format, va_list arguments)
{
    char text[8192];
    (void)vsnprintf(text, sizeof text, format, arguments);
    size_t length = strlen(text);
    if (cause) {
        (void)snprintf(text + length, sizeof text - length, ": %s", cause);
        length = strlen(text);
    }
    if (length < sizeof error->message) {
        memcpy(error->message, text, length + 1);
        return;
    }
    const int half = (int)sizeof error->message / 2 - 4;
    (void)snprintf(error->message, sizeof error->message, "%.*s...%.*s", half, text, half,
                   text + length - (size_t)half);
}

bool mtc_fail(mtc_error *error, mtc_error_code code, const char *format, ...)
{
    if (error) {
        va_list arguments;
        va_start(arguments, format);
        set_message(error, NULL, format, arguments);
        va_end(arguments);
        error->code = code;
        error->system_error = 0;
    }
    return false;
}

bool mtc_fail_memory(mtc_error *error)
{
    return mtc_fail(error, MTC_ERROR_NO_MEMORY, "out of memory");
}

bool mtc_fail_system(mtc_error *error, int system_error, const char *format, ...)
{
    if (error) {
        va_list arguments;
        va_start(arguments, format);
        set_message(error, strerror(system_error), format, arguments);
        va_end(arguments);
        error->code = system_error == ENOMEM ? MTC_ERROR_NO_MEMORY : MTC_ERROR_IO;
        error->system_error = system_error;
    }
    return false;
}

bool mtc_take_options(void *ours, size_t our_size, const void *theirs, const char *type,
                      mtc_error *error)
{
    memset(ours, 0, our_size);
    if (!theirs) {
        return true;
    }
    size_t their_size = 0;
    memcpy(&their_size, theirs, sizeof their_size);
    if (their_size < sizeof their_size || their_size > MAX_STRUCT_SIZE) {
        return mtc_fail(error, MTC_ERROR_INVALID, "%s: set its size field to sizeof(%s)", type,
                        type);
    }
    for (size_t i = our_size; i < their_size; i++) {
        if (((const unsigned char *)theirs)[i] != 0) {
            return mtc_fail(error, MTC_ERROR_INVALID,
                            "%s: it sets a field that release " MTC_VERSION " does not have", type);
        }
    }
    memcpy(ours, theirs, their_size < our_size ? their_size : our_size);
    memcpy(ours, &our_size, sizeof our_size);
    return true;
}

void mtc_give_view(void *theirs, const void *ours, size_t our_size)
{
    size_t their_size = 0;
    memcpy(&their_size, theirs, sizeof their_size);
    memcpy(theirs, ours, their_size < our_size ? their_size : our_size);
    memcpy(theirs, &their_size, sizeof their_size);
}
