/* Any bytes as an INI file. A refusal names the file, and the canonical form of all else gives
 * itself again. No machine is built, so no file is opened. */
#include "tests/fuzz/fuzz.h"

#include "tools/kinds.h"

#include <string.h>

static char *canonical(const void *bytes, size_t count)
{
    mtc_text text;
    mtc_machine_config config;
    mtc_error error;
    char *result = NULL;
    if (mtc_text_decode(&text, bytes, count, "fuzz", &error)) {
        text.folder = strdup("/no/such/folder");
        if (mtc_config_parse(&config, &text, tool_kinds, &error)) {
            result = mtc_config_text(&config);
            mtc_config_free(&config);
        }
        mtc_text_free(&text);
    }
    REQUIRE(result || (strncmp(error.message, "fuzz:", 5) == 0 && error.message[5] != '0'));
    return result;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count)
{
    char *first = canonical(bytes, count);
    if (first) {
        char *second = canonical(first, strlen(first));
        REQUIRE(second && strcmp(first, second) == 0);
        free(second);
    }
    free(first);
    return 0;
}
