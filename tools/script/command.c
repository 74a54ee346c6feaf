/* mtc9640 run */
#include "tools/commands.h"
#include "tools/replace.h"
#include "tools/script/record.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef struct source {
    mtc_text text;
    script program;
} source;

typedef struct job {
    const cli_arguments *arguments;
    mtc_machine_config config;
    source *sources;
    bool tap;
    unsigned long points;
    vcd *waves;                  /* or null */
    script_recording *recording; /* or null */
} job;

static bool given(const job *run, const char *option)
{
    return cli_value(run->arguments, option) != NULL;
}

static cli_status compile_all(const job *run)
{
    cli_status status = CLI_OK;
    for (int i = 0; i < run->arguments->operand_count; i++) {
        const char *path = run->arguments->operands[i];
        source *one = &run->sources[i];
        mtc_error error;
        const bool read = strcmp(path, "-") == 0 ? mtc_text_read(&one->text, stdin, "stdin", &error)
                                                 : mtc_text_load(&one->text, path, &error);
        if (!read || !script_compile(&one->program, &one->text, &run->config, &error)) {
            status = cli_fail("%s", error.message);
        } else if (one->program.count == 0) {
            cli_say("%s: it has no statements", one->text.name);
        }
    }
    return status;
}

static cli_status run_one(job *run, script *program)
{
    session machine;
    cli_status ran = CLI_CANNOT_RUN;
    cli_status closed = CLI_OK;
    if (session_open(&machine, &run->config, given(run, "trace"), run->waves)) {
        script_runner runner = {
            .program = program, .session = &machine, .tap = run->tap, .recording = run->recording};
        ran = script_run(&runner);
        closed = session_close(&machine);
    }
    if (run->tap) {
        char description[1024];
        snprintf(description, sizeof description, "%s runs to its end", program->text->name);
        script_print_tap(program, &run->points);
        script_print_point(ran != CLI_CANNOT_RUN && closed == CLI_OK, &run->points, description);
    }
    return cli_worse(ran, closed);
}

static cli_status run_all(job *run)
{
    cli_status status = CLI_OK;
    for (int i = 0; i < run->arguments->operand_count; i++) {
        status = cli_worse(status, run_one(run, &run->sources[i].program));
    }
    return status;
}

/* The file of an option, which gets its name only in finish_output. */
static FILE *begin_output(const job *run, const char *option, const char *spared)
{
    const char *path = cli_value(run->arguments, option);
    mtc_error error;
    const char *temporary = replace_begin(path, spared, given(run, "force"), &error);
    FILE *out = temporary ? fopen(temporary, "wb") : NULL;
    if (temporary && !out) {
        mtc_fail_system(&error, errno, "%s: cannot create", path);
        replace_abandon();
    }
    if (!out) {
        cli_say("%s", error.message);
    }
    return out;
}

static cli_status finish_output(const job *run, const char *option, FILE *out)
{
    const bool failed = ferror(out);
    if (fclose(out) != 0 || failed) {
        const int cause = errno;
        replace_abandon();
        return cli_fail("%s: cannot write: %s", cli_value(run->arguments, option), strerror(cause));
    }
    mtc_error error;
    return replace_commit(&error) ? CLI_OK : cli_fail("%s", error.message);
}

static cli_status run_with_waves(job *run)
{
    if (!given(run, "vcd")) {
        return run_all(run);
    }
    FILE *out = begin_output(run, "vcd", run->arguments->operands[0]);
    if (!out) {
        return CLI_CANNOT_RUN;
    }
    vcd waves;
    vcd_begin(&waves, out, &run->config);
    run->waves = &waves;
    const cli_status status = run_all(run);
    run->waves = NULL;
    vcd_end(&waves);
    return cli_worse(status, finish_output(run, "vcd", out));
}

static cli_status write_recording(const job *run)
{
    FILE *out = begin_output(run, "record", NULL);
    if (!out) {
        return CLI_CANNOT_RUN;
    }
    const cli_status status = script_record_write(run->recording, out);
    return cli_worse(status, finish_output(run, "record", out));
}

static cli_status run_with_recording(job *run)
{
    if (!given(run, "record")) {
        return run_with_waves(run);
    }
    /* Find out that the file cannot be made before any tape is written. */
    FILE *trial = begin_output(run, "record", NULL);
    if (!trial) {
        return CLI_CANNOT_RUN;
    }
    fclose(trial);
    replace_abandon();

    script_recording recording;
    run->recording = &recording;
    cli_status status = script_record_begin(&recording, &run->sources->program)
                            ? run_with_waves(run)
                            : cli_fail("out of memory");
    if (status != CLI_CANNOT_RUN) {
        status = cli_worse(status, write_recording(run));
    }
    run->recording = NULL;
    script_record_free(&recording);
    return status;
}

static cli_status compile_and_run(job *run)
{
    const size_t count = (size_t)run->arguments->operand_count;
    run->sources = calloc(count, sizeof *run->sources);
    if (!run->sources) {
        return cli_fail("out of memory");
    }
    cli_status status = compile_all(run);
    if (status == CLI_OK) {
        status = run_with_recording(run);
    }
    for (size_t i = 0; i < count; i++) {
        script_free(&run->sources[i].program);
        mtc_text_free(&run->sources[i].text);
    }
    free(run->sources);
    return status;
}

static cli_status run_scripts(const cli_arguments *arguments)
{
    job run = {.arguments = arguments, .tap = cli_value(arguments, "tap") != NULL};
    if (given(&run, "record") && (arguments->operand_count > 1 || run.tap)) {
        return cli_fail("run: --record takes one script, and does not go with --tap");
    }
    fputs(run.tap ? "TAP version 13\n" : "", stdout);
    const cli_status status =
        session_configure(&run.config, arguments) ? compile_and_run(&run) : CLI_CANNOT_RUN;
    mtc_config_free(&run.config);
    if (run.points > 0) {
        printf("1..%lu\n", run.points);
    } else if (run.tap) {
        puts("Bail out! Nothing could be run.");
    }
    return status;
}

const cli_command run_command = {
    .name = "run",
    .operands = "SCRIPT...",
    .least_operands = 1,
    .most_operands = -1,
    .summary = "Run bus scripts, each on a new machine",
    .details = "The script - is standard input. All scripts are checked before any runs. A failed\n"
               "expectation is printed, the script goes on, and the exit status is 1.\n"
               "'help' in 'mtc9640 console' lists the statements.",
    .options =
        (const cli_option[]){
            SESSION_OPTIONS,
            {"vcd", "FILE", "write bus and drive signals for GTKWave"},
            {"tap", NULL, "report in the Test Anything Protocol"},
            {"record", "FILE", "write the script with what was found as its expectations"},
            {"force", NULL, "let --vcd and --record replace a file"},
            {0},
        },
    .run = run_scripts,
};
