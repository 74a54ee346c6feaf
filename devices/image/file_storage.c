#include "devices/image/storage.h"

#include "base/error.h"
#include "devices/image/file.h"

#include <errno.h>

bool magtape_file_storage(magtape_storage *storage, const char *path, bool writable,
                          mtc_error *error)
{
    *storage = (magtape_storage){.size = sizeof *storage};
    const int cause = magtape_file_open(storage, path, writable);
    if (!writable) {
        storage->write = NULL;
        storage->truncate = NULL;
    }
    switch (cause) {
    case 0:
        return true;
    case ENOMEM:
        return mtc_fail_memory(error);
    case MAGTAPE_FILE_IN_USE:
        return mtc_fail(error, MTC_ERROR_IN_USE, "%s: in use: it is already mounted%s", path,
                        writable ? "" : " with a write ring");
    case MAGTAPE_FILE_IRREGULAR:
        return mtc_fail(error, MTC_ERROR_NOT_A_TAPE, "%s: not a tape image: not a regular file",
                        path);
    default:
        return mtc_fail_system(error, cause, "%s: cannot open%s", path,
                               writable ? " for writing" : "");
    }
}
