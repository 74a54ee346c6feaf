#include "tools/replace.h"

#include "base/error.h"
#include "tools/temporary.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define LONGEST_EXTENSION 16

static struct {
    bool active;
    bool force;
    int old;               /* the locked file that is being replaced, or -1 */
    char name[PATH_MAX];   /* as the user gave it */
    char target[PATH_MAX]; /* the same, or where its symbolic links lead */
    char temporary[PATH_MAX];
} job = {.old = -1};

static void finish(void)
{
    if (job.active) {
        temporary_forget();
    }
    if (job.old >= 0) {
        close(job.old);
    }
    job.old = -1;
    job.active = false;
}

static bool cannot(const char *what, mtc_error *error)
{
    return mtc_fail_system(error, errno, "%s: cannot %s", job.name, what);
}

static bool exists_already(mtc_error *error)
{
    return mtc_fail(error, MTC_ERROR_IN_USE, "%s: already exists; --force replaces it", job.name);
}

static bool lock_old(mtc_error *error)
{
    /* NFS gives an exclusive lock only on a file that is open for writing. */
    job.old = open(job.target, O_RDWR | O_CLOEXEC | O_NONBLOCK);
    if (job.old < 0) {
        job.old = open(job.target, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    }
    if (job.old < 0) {
        return cannot("open", error);
    }
    if (flock(job.old, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        return mtc_fail(error, MTC_ERROR_IN_USE, "%s: in use: it is mounted", job.name);
    }
    return true;
}

static bool claim(const char *source, mtc_error *error)
{
    struct stat old;
    struct stat other;
    if (lstat(job.name, &old) != 0) {
        return (errno == ENOENT && job.name[0] != '\0') || cannot("create", error);
    }
    if (stat(job.name, &old) != 0 || !S_ISREG(old.st_mode)) {
        return mtc_fail(error, MTC_ERROR_INVALID, "%s: not a regular file", job.name);
    }
    if (source && stat(source, &other) == 0 && other.st_dev == old.st_dev &&
        other.st_ino == old.st_ino) {
        return mtc_fail(error, MTC_ERROR_INVALID, "%s and %s are the same file", source, job.name);
    }
    if (!job.force) {
        return exists_already(error);
    }
    return realpath(job.name, job.target) ? lock_old(error) : cannot("open", error);
}

static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash - path) + 1 : 0;
}

static bool create_temporary(mtc_error *error)
{
    const char *extension = strrchr(job.name + folder_length(job.name), '.');
    if (!extension || strlen(extension) > LONGEST_EXTENSION) {
        extension = "";
    }
    if (snprintf(job.temporary, sizeof job.temporary, "%.*s.mtc9640-XXXXXX%s",
                 folder_length(job.target), job.target, extension) >= PATH_MAX) {
        errno = ENAMETOOLONG;
        return cannot("create", error);
    }
    temporary_hold_signals();
    const int file = mkstemps(job.temporary, (int)strlen(extension));
    job.active = file >= 0 || cannot("create", error);
    if (job.active) {
        close(file);
        temporary_watch(AT_FDCWD, job.temporary);
    }
    temporary_release_signals();
    return job.active;
}

const char *replace_begin(const char *dest, const char *source, bool force, mtc_error *error)
{
    replace_abandon();
    job.force = force;
    if (snprintf(job.name, sizeof job.name, "%s", dest) >= PATH_MAX) {
        mtc_fail_system(error, ENAMETOOLONG, "%.200s...: cannot create", dest);
        return NULL;
    }
    memcpy(job.target, job.name, sizeof job.target);
    if (!claim(source, error) || !create_temporary(error)) {
        finish();
        return NULL;
    }
    return job.temporary;
}

/* Those of the file that is replaced, or those of any new file. Not every user or file system can
 * set them, which is no reason to lose the work. */
static void set_permissions(int file)
{
    const mode_t mask = umask(0);
    umask(mask);
    mode_t mode = 0666 & ~mask;
    struct stat old;
    if (job.old >= 0 && fstat(job.old, &old) == 0) {
        mode = old.st_mode & 0777;
        if (fchown(file, old.st_uid, old.st_gid) != 0 && fchown(file, (uid_t)-1, old.st_gid) != 0) {
            mode &= ~(mask & 0070); /* it was another group that had those rights */
        }
    }
    fchmod(file, mode);
}

static bool sync_and_close(int file, mtc_error *error)
{
    const bool synced = fsync(file) == 0 || errno == EINVAL || cannot("sync", error);
    close(file);
    return synced;
}

static bool make_durable(mtc_error *error)
{
    const int file = open(job.temporary, O_RDWR | O_CLOEXEC);
    if (file < 0) {
        return cannot("sync", error);
    }
    set_permissions(file);
    return sync_and_close(file, error);
}

static bool sync_folder(mtc_error *error)
{
    char path[PATH_MAX + 1];
    snprintf(path, sizeof path, "%.*s.", folder_length(job.target), job.target);
    const int folder = open(path, O_RDONLY | O_CLOEXEC);
    return folder < 0 || sync_and_close(folder, error);
}

/* Takes the name only if it is still free. */
static bool place_new(mtc_error *error)
{
    if (link(job.temporary, job.target) == 0) {
        unlink(job.temporary);
        return true;
    }
    /* On a file system without links, an empty file holds the name for a moment. */
    const int holder = open(job.target, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (holder < 0) {
        return errno == EEXIST ? exists_already(error) : cannot("create", error);
    }
    close(holder);
    if (rename(job.temporary, job.target) != 0) {
        cannot("create", error);
        unlink(job.target);
        return false;
    }
    return true;
}

static bool place(mtc_error *error)
{
    if (job.old < 0) {
        return place_new(error);
    }
    return rename(job.temporary, job.target) == 0 || cannot("replace", error);
}

bool replace_commit(mtc_error *error)
{
    /* The name may have been taken since the start. */
    if ((job.old < 0 && !claim(NULL, error)) || !make_durable(error)) {
        replace_abandon();
        return false;
    }
    temporary_hold_signals();
    const bool placed = place(error);
    if (!placed) {
        unlink(job.temporary);
    }
    finish();
    temporary_release_signals();
    return placed && sync_folder(error);
}

void replace_abandon(void)
{
    if (job.active) {
        unlink(job.temporary);
    }
    finish();
}
