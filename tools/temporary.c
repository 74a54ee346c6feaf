#include "tools/temporary.h"

#include "base/error.h"

#include <signal.h>
#include <unistd.h>

static const int SIGNALS[] = {SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM};

/* Static, because a signal handler needs the name. */
static struct {
    int folder;
    const char *name;
    struct sigaction former_actions[MTC_COUNT(SIGNALS)];
    sigset_t former_mask;
} watched;

static void remove_and_die(int number)
{
    unlinkat(watched.folder, watched.name, 0);
    signal(number, SIG_DFL);
    raise(number);
}

void temporary_hold_signals(void)
{
    sigset_t held;
    sigemptyset(&held);
    for (size_t i = 0; i < MTC_COUNT(SIGNALS); i++) {
        sigaddset(&held, SIGNALS[i]);
    }
    sigprocmask(SIG_BLOCK, &held, &watched.former_mask);
}

void temporary_release_signals(void)
{
    sigprocmask(SIG_SETMASK, &watched.former_mask, NULL);
}

void temporary_watch(int folder, const char *name)
{
    watched.folder = folder;
    watched.name = name;
    struct sigaction action = {.sa_handler = remove_and_die};
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < MTC_COUNT(SIGNALS); i++) {
        sigaction(SIGNALS[i], NULL, &watched.former_actions[i]);
        if (watched.former_actions[i].sa_handler != SIG_IGN) {
            sigaction(SIGNALS[i], &action, NULL);
        }
    }
}

void temporary_forget(void)
{
    for (size_t i = 0; watched.name && i < MTC_COUNT(SIGNALS); i++) {
        sigaction(SIGNALS[i], &watched.former_actions[i], NULL);
    }
    watched.name = NULL;
}
