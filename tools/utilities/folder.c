#include "tools/utilities/folder.h"

#include "tools/temporary.h"
#include "tools/utilities/options.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define NEW_FILE (O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC)

static bool cannot(const folder *into, const char *what, const char *name)
{
    cli_say("%s/%s: cannot %s: %s", into->path, name, what, strerror(errno));
    return false;
}

/* Whatever fails here shows when the folder is opened. */
static void make_folders(const char *path)
{
    char *copy = strdup(path);
    for (char *at = copy; at && *at; at++) {
        if (at[1] == '/' || at[1] == '\0') {
            const char next = at[1];
            at[1] = '\0';
            mkdir(copy, 0777);
            at[1] = next;
        }
    }
    free(copy);
}

bool folder_open(folder *into, const cli_arguments *arguments)
{
    const char *path = cli_value(arguments, "into");
    *into = (folder){.arguments = arguments, .path = path ? path : "."};
    make_folders(into->path);
    into->handle = open(into->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    return into->handle >= 0 || cannot(into, "make or open the folder", "");
}

void folder_close(folder *into)
{
    if (into->handle >= 0) {
        close(into->handle);
    }
}

static bool create_temporary(folder *into)
{
    int file = -1;
    unsigned attempt = 0;
    do {
        snprintf(into->temporary, sizeof into->temporary, ".mtc9640-%ld-%u.partial", (long)getpid(),
                 attempt++);
        file = openat(into->handle, into->temporary, NEW_FILE, 0666);
    } while (file < 0 && errno == EEXIST);
    if (file < 0) {
        return cannot(into, "make a file", "");
    }
    into->file = fdopen(file, "wb");
    if (!into->file) {
        cannot(into, "make a file", "");
        close(file);
        unlinkat(into->handle, into->temporary, 0);
    }
    return into->file != NULL;
}

bool folder_begin_file(folder *into)
{
    temporary_hold_signals();
    const bool made = create_temporary(into);
    if (made) {
        temporary_watch(into->handle, into->temporary);
    }
    temporary_release_signals();
    return made;
}

/* An empty file first claims the name, which works where there are no hard links. */
static bool claim(const folder *into, const char *name)
{
    const int holder = openat(into->handle, name, NEW_FILE, 0666);
    if (holder >= 0) {
        close(holder);
        return true;
    }
    struct stat old;
    if (errno != EEXIST || fstatat(into->handle, name, &old, AT_SYMLINK_NOFOLLOW) != 0) {
        return cannot(into, "create", name);
    }
    const char *objection = NULL;
    if (option_names_image(into->arguments, &old)) {
        objection = "is the tape itself; use --into";
    } else if (!cli_value(into->arguments, "force")) {
        objection = "already exists; --force replaces it";
    }
    if (objection) {
        cli_say("%s/%s: %s", into->path, name, objection);
    }
    return !objection;
}

static bool place(const folder *into, const char *name)
{
    return linkat(into->handle, into->temporary, into->handle, name, 0) == 0 ||
           (claim(into, name) &&
            (renameat(into->handle, into->temporary, into->handle, name) == 0 ||
             cannot(into, "replace", name)));
}

bool folder_end_file(folder *into, const char *name)
{
    errno = into->write_error;
    bool done = (into->write_error == 0 && fflush(into->file) == 0) || cannot(into, "write", name);
    if (fclose(into->file) != 0 && done) {
        done = cannot(into, "write", name);
    }
    temporary_hold_signals();
    done = done && place(into, name);
    unlinkat(into->handle, into->temporary, 0);
    temporary_forget();
    temporary_release_signals();
    into->write_error = 0;
    return done;
}

void folder_write(folder *into, const void *bytes, size_t count)
{
    if (into->write_error == 0 && fwrite(bytes, 1, count, into->file) != count) {
        into->write_error = errno;
    }
}
