/* mtc9640 config */
#include "tools/commands.h"
#include "tools/kinds.h"

#include <stdlib.h>

static cli_status show_config(const cli_arguments *arguments)
{
    const char *path = arguments->operand_count > 0 ? arguments->operands[0] : NULL;
    mtc_machine_config config;
    mtc_error error;
    if (!mtc_config_load(&config, path, tool_kinds, &error)) {
        return cli_fail("%s", error.message);
    }
    char *text = mtc_config_text(&config);
    mtc_config_free(&config);
    if (!text) {
        return cli_fail("out of memory");
    }
    fputs(text, stdout);
    free(text);
    return CLI_OK;
}

const cli_command config_command = {
    .name = "config",
    .operands = "[INI]",
    .most_operands = 1,
    .summary = "Check an INI file and print the whole machine",
    .details =
        "The output is itself an INI file, with every default filled in and full paths. With no\n"
        "file it is the default machine. No image is opened or created.",
    .run = show_config,
};
