/* Usage: TARGET FILE...   Puts each file through a fuzz target, without libFuzzer. */
#include "tests/fuzz/fuzz.h"

#include <sys/stat.h>

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        struct stat status;
        FILE *file = fopen(argv[i], "rb");
        if (!file || fstat(fileno(file), &status) != 0) {
            perror(argv[i]);
            return EXIT_FAILURE;
        }
        /* No larger than the input, so that a sanitizer sees a read beyond it. */
        const size_t count = (size_t)status.st_size;
        uint8_t *bytes = malloc(count > 0 ? count : 1);
        REQUIRE(bytes && fread(bytes, 1, count, file) == count);
        fclose(file);

        printf("input %s\n", argv[i]);
        fflush(stdout);
        LLVMFuzzerTestOneInput(bytes, count);
        free(bytes);
        printf("\nok %s\n", argv[i]);
    }
    return EXIT_SUCCESS;
}
