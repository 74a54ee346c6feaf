#include "config/writer.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Makes room for `length` more bytes and a zero. */
static bool reserve(mtc_writer *writer, size_t length)
{
    if (!writer->failed && length >= writer->capacity - writer->length) {
        const size_t capacity = writer->capacity * 2 + length + 16;
        char *chars = capacity > writer->capacity ? realloc(writer->chars, capacity) : NULL;
        writer->failed = !chars;
        if (chars) {
            writer->chars = chars;
            writer->capacity = capacity;
        }
    }
    return !writer->failed;
}

void mtc_write(mtc_writer *writer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t length = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (reserve(writer, length)) {
        va_start(arguments, format);
        (void)vsnprintf(writer->chars + writer->length, length + 1, format, arguments);
        va_end(arguments);
        writer->length += length;
    }
}

void mtc_write_bytes(mtc_writer *writer, const void *bytes, size_t length)
{
    if (reserve(writer, length)) {
        memcpy(writer->chars + writer->length, bytes, length);
        writer->length += length;
        writer->chars[writer->length] = '\0';
    }
}

void mtc_write_decimal(mtc_writer *writer, uint64_t count, uint64_t scale)
{
    mtc_write(writer, "%" PRIu64 "%s", count / scale, count % scale != 0 ? "." : "");
    for (count %= scale; count != 0; count %= scale) {
        scale /= 10;
        mtc_write(writer, "%u", (unsigned)(count / scale));
    }
}

char *mtc_writer_finish(mtc_writer *writer)
{
    mtc_write_bytes(writer, "", 0);
    char *chars = writer->chars;
    if (writer->failed) {
        free(chars);
        chars = NULL;
    }
    *writer = (mtc_writer){0};
    return chars;
}
