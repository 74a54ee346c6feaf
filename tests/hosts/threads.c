/* Usage: threads INI INI   Runs two equal machines at once, for ThreadSanitizer. */
#include "tests/hosts/guest.h"

#include <pthread.h>
#include <stdlib.h>

enum { THREADS = 2, STEPS_BEFORE_SNAPSHOT = 100 };

typedef struct job {
    const char *ini;
    uint64_t digest;
} job;

static void *run(void *argument)
{
    job *self = argument;
    mtc_error error;
    guest_need(!magtape_reel_open("missing/reel.tap", NULL, &error), "a missing image was opened");
    mtc_machine *machine = mtc_machine_open(self->ini, NULL, &error);
    guest_need(machine, error.message);
    for (unsigned i = 0; i < STEPS_BEFORE_SNAPSHOT; i++) {
        guest_step(machine);
    }
    size_t count = 0;
    void *bytes = guest_save(machine, &count);
    guest_need(mtc_machine_close(machine, &error), error.message);
    machine = mtc_machine_restore(bytes, count, NULL, &error);
    free(bytes);
    guest_need(machine, error.message);
    self->digest = guest_finish(machine);
    return NULL;
}

int main(int argc, char **argv)
{
    guest_need(argc == 1 + THREADS, "usage: threads INI INI");
    job jobs[THREADS];
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) {
        jobs[i].ini = argv[1 + i];
        guest_need(pthread_create(&threads[i], NULL, run, &jobs[i]) == 0, "no thread");
    }
    for (int i = 0; i < THREADS; i++) {
        pthread_join(threads[i], NULL);
    }
    /* Only now, or it would set up whatever the library might set up on first use. */
    job alone = {.ini = argv[1]};
    run(&alone);
    guest_need(jobs[0].digest == alone.digest && jobs[1].digest == alone.digest,
               "a machine ran differently beside another");
    return 0;
}
