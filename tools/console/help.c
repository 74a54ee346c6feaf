#include "tools/console/help.h"

#include "tools/kinds.h"
#include "tools/script/statement.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { SYNTAX_WIDTH = 39 };

static const script_statement CONSOLE_STATEMENTS[] = {
    {"help", "[STATEMENT]", "this list; Tab shows what can come next", NULL, NULL},
    {"quit", "", "leave, as do exit and Ctrl-D", NULL, NULL},
    {0},
};

static bool print_statements(const script_statement *statement, mtc_scan *topic)
{
    bool any = false;
    for (; statement->name; statement++) {
        if (mtc_scan_done(topic) || mtc_token_is(mtc_scan_peek(topic), statement->name)) {
            const int used = printf("%s %s", statement->name, statement->operands);
            printf("%*s%s\n", SYNTAX_WIDTH - used, "", statement->summary);
            any = true;
        }
    }
    return any;
}

void console_help(const mtc_kind *kind, mtc_scan *topic)
{
    bool any = false;
    for (const script_statement *const *table = tool_statements(kind); *table; table++) {
        any |= print_statements(*table, topic);
    }
    if (!print_statements(CONSOLE_STATEMENTS, topic) && !any) {
        cli_say("help: there is no such statement; 'help' alone lists them");
    }
}

static void add_if_fits(mtc_writer *candidates, const char *typed, const char *candidate)
{
    if (strncasecmp(candidate, typed, strlen(typed)) == 0) {
        mtc_write_bytes(candidates, candidate, strlen(candidate) + 1);
    }
}

static void add_paths(mtc_writer *candidates, const char *typed)
{
    mtc_writer pattern = {0};
    mtc_write(&pattern, "%s*", typed);
    glob_t found = {0};
    if (!pattern.failed && glob(pattern.chars, GLOB_MARK, NULL, &found) == 0) {
        for (size_t i = 0; i < found.gl_pathc; i++) {
            add_if_fits(candidates, typed, found.gl_pathv[i]);
        }
    }
    globfree(&found);
    free(pattern.chars);
    add_if_fits(candidates, typed, "blank");
}

/* Compiles the line with nonsense in place of the word: what the compiler tried there is what can
 * stand there. */
void console_complete(const mtc_machine_config *config, const char *line, size_t word,
                      mtc_writer *candidates)
{
    mtc_writer trial = {0};
    mtc_write(&trial, "%.*s?", (int)word, line);
    const mtc_text text = {.name = "", .chars = mtc_writer_finish(&trial), .length = word + 1};
    if (!text.chars) {
        return;
    }
    script_compiler compiler;
    script program;
    script_compile_part(&compiler, &program, &text, 0, config, NULL);
    const mtc_scan *scan = &compiler.scan;
    if (scan->tried_at == text.chars + word) {
        for (unsigned i = 0; i < scan->tried_count; i++) {
            add_if_fits(candidates, line + word, scan->tried[i]);
        }
        if (scan->tried_path) {
            add_paths(candidates, line + word);
        }
    }
    for (const script_statement *own = CONSOLE_STATEMENTS; own->name && word == 0; own++) {
        add_if_fits(candidates, line, own->name);
    }
    script_free(&program);
    free(text.chars);
}
