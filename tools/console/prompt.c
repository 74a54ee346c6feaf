#include "tools/console/prompt.h"

#include "tools/cli.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef MTC_WITH_LIBEDIT
#include <histedit.h>
#include <locale.h>
#endif

struct prompt {
    bool terminal;
    prompt_complete_fn *complete;
    void *user;
    char text[16];
#ifdef MTC_WITH_LIBEDIT
    EditLine *editor; /* null unless on a terminal */
    History *past;
#endif
};

static void add_line(mtc_writer *lines, const char *line, size_t length)
{
    mtc_write_bytes(lines, line, length);
    if (line[length - 1] != '\n') {
        mtc_write(lines, "\n");
    }
}

static prompt_result no_line(const prompt *input, bool interrupted)
{
    fputs(input->terminal ? "\n" : "", stdout);
    return interrupted ? PROMPT_INTERRUPTED : PROMPT_END;
}

static prompt_result read_plain(const prompt *input, mtc_writer *lines)
{
    fputs(input->terminal ? input->text : "", stdout);
    fflush(stdout);
    char *line = NULL;
    size_t capacity = 0;
    const ssize_t length = getline(&line, &capacity, stdin);
    const bool interrupted = ferror(stdin) && errno == EINTR;
    clearerr(stdin);
    if (length > 0) {
        add_line(lines, line, (size_t)length);
    }
    free(line);
    return length > 0 ? PROMPT_LINE : no_line(input, interrupted);
}

#ifdef MTC_WITH_LIBEDIT

enum { HISTORY_LINES = 1000 };

static prompt *prompt_of(EditLine *editor)
{
    void *input = NULL;
    el_get(editor, EL_CLIENTDATA, &input);
    return input;
}

static char *prompt_text(EditLine *editor)
{
    return prompt_of(editor)->text;
}

/* Adds what the candidates have in common beyond the `typed` bytes, or else lists them. */
static unsigned char offer(EditLine *editor, const mtc_writer *candidates, size_t typed)
{
    char *first = candidates->chars;
    const char *end = first + candidates->length;
    size_t common = strlen(first);
    const bool only = common + 1 == candidates->length;
    for (const char *other = first; other < end; other += strlen(other) + 1) {
        while (common > 0 &&
               (strncmp(first, other, common) != 0 || (first[common] & 0xC0) == 0x80)) {
            common--;
        }
    }
    if (common > typed || (only && common == typed)) {
        first[common] = '\0';
        el_insertstr(editor, first + typed);
        el_insertstr(editor, only && first[common - 1] != '/' ? " " : "");
        return CC_REFRESH;
    }
    fputc('\n', stdout);
    for (const char *other = first; other < end; other += strlen(other) + 1) {
        cli_print_text(stdout, other, strlen(other));
        fputs("  ", stdout);
    }
    fputc('\n', stdout);
    return CC_REDISPLAY;
}

static unsigned char complete_word(EditLine *editor, int key)
{
    (void)key;
    const prompt *input = prompt_of(editor);
    const LineInfo *info = el_line(editor);
    const size_t length = (size_t)(info->cursor - info->buffer);
    char *line = strndup(info->buffer, length);
    if (!line) {
        return CC_ERROR;
    }
    size_t word = length;
    while (word > 0 && !strchr(" =,+!", line[word - 1])) {
        word--;
    }
    mtc_writer candidates = {0};
    input->complete(input->user, line, word, &candidates);
    const unsigned char result = candidates.length > 0 && !candidates.failed
                                     ? offer(editor, &candidates, length - word)
                                     : CC_ERROR;
    free(candidates.chars);
    free(line);
    return result;
}

static void open_editor(prompt *input)
{
    setlocale(LC_CTYPE, "");
    input->past = history_init();
    input->editor = input->past ? el_init("mtc9640", stdin, stdout, stderr) : NULL;
    if (!input->editor) {
        return;
    }
    HistEvent event;
    history(input->past, &event, H_SETSIZE, HISTORY_LINES);
    history(input->past, &event, H_SETUNIQUE, 1);
    el_set(input->editor, EL_CLIENTDATA, input);
    el_set(input->editor, EL_EDITOR, "emacs");
    el_set(input->editor, EL_SIGNAL, 1);
    el_set(input->editor, EL_PROMPT, prompt_text);
    el_set(input->editor, EL_HIST, history, input->past);
    el_set(input->editor, EL_ADDFN, "complete", "Complete a word", complete_word);
    el_set(input->editor, EL_BIND, "^I", "complete", NULL);
}

static prompt_result read_edited(prompt *input, mtc_writer *lines)
{
    int count = 0;
    errno = 0;
    const char *line = el_gets(input->editor, &count);
    if (!line || *line == '\0') {
        return no_line(input, count < 0 && errno == EINTR);
    }
    if (line[strspn(line, " \n")] != '\0') {
        HistEvent event;
        history(input->past, &event, H_ENTER, line);
    }
    add_line(lines, line, strlen(line));
    return PROMPT_LINE;
}

#endif

prompt *prompt_open(prompt_complete_fn *complete, void *user)
{
    prompt *input = malloc(sizeof *input);
    if (!input) {
        return NULL;
    }
    *input = (prompt){.terminal = isatty(STDIN_FILENO), .complete = complete, .user = user};
#ifdef MTC_WITH_LIBEDIT
    if (input->terminal && isatty(STDOUT_FILENO)) {
        open_editor(input);
    }
#endif
    return input;
}

void prompt_close(prompt *input)
{
#ifdef MTC_WITH_LIBEDIT
    if (input->editor) {
        el_end(input->editor);
    }
    if (input->past) {
        history_end(input->past);
    }
#endif
    free(input);
}

bool prompt_is_terminal(const prompt *input)
{
    return input->terminal;
}

prompt_result prompt_read(prompt *input, const char *text, mtc_writer *lines)
{
    snprintf(input->text, sizeof input->text, "%s", text);
#ifdef MTC_WITH_LIBEDIT
    if (input->editor) {
        return read_edited(input, lines);
    }
#endif
    return read_plain(input, lines);
}
