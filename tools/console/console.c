/* mtc9640 console */
#include "tools/commands.h"
#include "tools/console/help.h"
#include "tools/console/prompt.h"
#include "tools/script/script.h"

#include <stdlib.h>
#include <string.h>

typedef struct console {
    session session;
    mtc_writer pending;  /* the lines of a loop that has not ended yet */
    unsigned long lines; /* before those */
    bool quit;
    cli_status status;
} console;

static volatile sig_atomic_t interrupted;

static void on_interrupt(int signal_number)
{
    (void)signal_number;
    interrupted = 1;
}

static void complete(void *user, const char *line, size_t word, mtc_writer *candidates)
{
    const console *state = user;
    console_complete(&state->session.machine->config, line, word, candidates);
}

static void drop_pending(console *state)
{
    for (size_t i = 0; i < state->pending.length; i++) {
        state->lines += state->pending.chars[i] == '\n';
    }
    state->pending.length = 0;
}

/* Returns false if the line is not one of the console's own statements. */
static bool obey_own(console *state, const mtc_text *text, size_t start)
{
    mtc_scan scan = mtc_scan_begin(text, NULL);
    scan.next += start;
    mtc_scan_line(&scan);
    if (mtc_scan_word(&scan, "help") || mtc_scan_word(&scan, "?")) {
        console_help(state->session.machine->config.kind, &scan);
        return true;
    }
    state->quit =
        (mtc_scan_word(&scan, "quit") || mtc_scan_word(&scan, "exit")) && mtc_scan_done(&scan);
    return state->quit;
}

/* Leaves the pending text as it was before the line at `start`, which still counts as a line. */
static void blank_out(console *state, size_t start)
{
    state->pending.length = start;
    mtc_write(&state->pending, "\n");
    if (start == 0) {
        drop_pending(state);
    }
}

static void run_pending(console *state, script *program)
{
    script_runner runner = {
        .program = program, .session = &state->session, .interrupt = &interrupted};
    interrupted = 0;
    if (script_run(&runner) == CLI_FOUND) {
        state->status = CLI_FOUND;
    }
    if (!state->session.machine) {
        state->status = CLI_CANNOT_RUN;
        state->quit = true;
    }
    drop_pending(state);
}

static void take_line(console *state, size_t start)
{
    const mtc_text text = {
        .name = "console", .chars = state->pending.chars, .length = state->pending.length};
    if (strlen(text.chars) != text.length) {
        cli_say("console: expected text in UTF-8");
        blank_out(state, start);
        return;
    }
    if (obey_own(state, &text, start)) {
        blank_out(state, start);
        return;
    }
    script_compiler compiler;
    script program;
    mtc_error error;
    if (!script_compile_part(&compiler, &program, &text, state->lines,
                             &state->session.machine->config, &error)) {
        cli_say("%s", error.message);
        blank_out(state, start);
    } else if (compiler.loop == 0) {
        run_pending(state, &program);
    }
    script_free(&program);
}

static void converse(console *state, prompt *input)
{
    if (prompt_is_terminal(input)) {
        /* Without SA_RESTART, so that Ctrl-C also drops a line that is being typed. */
        const struct sigaction action = {.sa_handler = on_interrupt};
        sigaction(SIGINT, &action, NULL);
        puts("mtc9640 " MTC_VERSION ": 'help' lists the statements, and 'quit' leaves.");
    }
    while (!state->quit) {
        const size_t start = state->pending.length;
        const prompt_result result =
            prompt_read(input, start > 0 ? "...> " : "mtc> ", &state->pending);
        if (state->pending.failed) {
            state->status = cli_fail("out of memory");
            return;
        }
        if (result == PROMPT_LINE) {
            take_line(state, start);
            continue;
        }
        if (start > 0) {
            cli_say("console: the loop had no 'end', and was not run");
        }
        drop_pending(state);
        state->quit = result == PROMPT_END;
    }
    /* Ctrl-C may have cut a write to the terminal short, which is no failure of the command. */
    if (prompt_is_terminal(input)) {
        clearerr(stdout);
    }
}

static cli_status run_console(const cli_arguments *arguments)
{
    mtc_machine_config config;
    console state = {0};
    const bool opened =
        session_configure(&config, arguments) &&
        session_open(&state.session, &config, cli_value(arguments, "trace") != NULL, NULL);
    mtc_config_free(&config);
    if (!opened) {
        return CLI_CANNOT_RUN;
    }
    prompt *input = prompt_open(complete, &state);
    if (input) {
        converse(&state, input);
        prompt_close(input);
    } else {
        state.status = cli_fail("out of memory");
    }
    free(state.pending.chars);
    return cli_worse(state.status, session_close(&state.session));
}

const cli_command console_command = {
    .name = "console",
    .operands = "",
    .summary = "Type bus statements at a prompt",
    .details =
        "The language is that of 'mtc9640 run'; 'help' lists it. A mistake drops only its own\n"
        "line, and Ctrl-C only what is being typed or the loop that is running.",
    .options = (const cli_option[]){SESSION_OPTIONS, {0}},
    .run = run_console,
};
