/* Text that grows in memory. Start with all zero; a failed allocation sticks. */
#ifndef CONFIG_WRITER_H
#define CONFIG_WRITER_H

#include "base/error.h"

typedef struct mtc_writer {
    char *chars;
    size_t length;
    size_t capacity;
    bool failed;
} mtc_writer;

void mtc_write(mtc_writer *writer, const char *format, ...) MTC_PRINTF(2, 3);

/* Adds `length` bytes of any value. */
void mtc_write_bytes(mtc_writer *writer, const void *bytes, size_t length);

/* `count` / `scale`, a power of ten, with no trailing zeros and in any locale. */
void mtc_write_decimal(mtc_writer *writer, uint64_t count, uint64_t scale);

/* Hands the text to the caller, with a zero after it; null if memory ran out. */
char *mtc_writer_finish(mtc_writer *writer);

#endif
