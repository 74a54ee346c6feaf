/* What a fuzz target is. `make fuzz` links tests/fuzz/NAME.c with libFuzzer, and `make test` with
 * replay/main.c. Both start from the files in tests/fuzz/corpus/NAME. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* Each target defines this. It returns 0. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count);

_Noreturn static inline void fuzz_fail(const char *file, int line, const char *condition)
{
    fprintf(stderr, "%s:%d: %s does not hold\n", file, line, condition);
    abort();
}

/* What must hold for every input. */
#define REQUIRE(condition) ((condition) ? (void)0 : fuzz_fail(__FILE__, __LINE__, #condition))

#endif
