#include "tools/volume/note.h"

#include "base/bytes.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define NOTE_SIZE 16

static bool find(char path[PATH_MAX], const char *image)
{
    char real[PATH_MAX];
    if (!realpath(image, real)) {
        return false;
    }
    const char *name = strrchr(real, '/') + 1;
    return snprintf(path, PATH_MAX, "%.*s.%.240s.mtc9640-put", (int)(name - real), real, name) <
           PATH_MAX;
}

static int open_note(const char *image, int flags)
{
    char path[PATH_MAX];
    return find(path, image) ? open(path, flags | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC, 0666) : -1;
}

bool note_read(const char *image, volume_note *note)
{
    const int file = open_note(image, O_RDONLY);
    if (file < 0) {
        return false;
    }
    uint8_t bytes[NOTE_SIZE] = {0};
    const bool whole = read(file, bytes, sizeof bytes) == NOTE_SIZE;
    close(file);
    *note = (volume_note){mtc_get64(bytes), mtc_get64(bytes + 8)};
    return whole;
}

void note_write(const char *image, volume_note note)
{
    const int file = open_note(image, O_WRONLY | O_CREAT);
    if (file < 0) {
        return;
    }
    uint8_t bytes[NOTE_SIZE];
    mtc_put64(bytes, note.position);
    mtc_put64(bytes + 8, note.hash);
    if (write(file, bytes, sizeof bytes) != NOTE_SIZE) {
        note_remove(image);
    }
    close(file);
}

void note_remove(const char *image)
{
    char path[PATH_MAX];
    if (find(path, image)) {
        unlink(path);
    }
}
