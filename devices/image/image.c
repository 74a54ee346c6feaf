#include "devices/image/container.h"

#include "base/ascii.h"
#include "base/hash.h"
#include "devices/image/codec.h"
#include "devices/image/detect.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Snapshots store these. */
enum { STATE_FORMAT = 0xFF, STATE_SETTLED = 0x100, STATE_COMPRESSES = 0x200 };

static const struct {
    const char *name;
    const char *extension;
    const magtape_container *container;
} FORMATS[] = {
    [MAGTAPE_FORMAT_AUTO] = {"auto", NULL, NULL},
    [MAGTAPE_FORMAT_SIMH] = {"simh", ".tap", &magtape_simh_container},
    [MAGTAPE_FORMAT_E11] = {"e11", ".e11", &magtape_simh_container},
    [MAGTAPE_FORMAT_TPC] = {"tpc", ".tpc", &magtape_tpc_container},
    [MAGTAPE_FORMAT_P7B] = {"p7b", ".p7b", &magtape_p7b_container},
    [MAGTAPE_FORMAT_AWS] = {"aws", ".aws", &magtape_aws_container},
    [MAGTAPE_FORMAT_HET] = {"het", ".het", &magtape_aws_container},
};

const char *magtape_format_name(magtape_format format)
{
    return (size_t)format < MTC_COUNT(FORMATS) ? FORMATS[format].name : NULL;
}

magtape_format magtape_format_of_path(const char *path)
{
    const char *extension = strrchr(path, '.');
    for (size_t format = 1; extension && format < MTC_COUNT(FORMATS); format++) {
        if (mtc_same_name(extension, FORMATS[format].extension)) {
            return (magtape_format)format;
        }
    }
    return MAGTAPE_FORMAT_AUTO;
}

void magtape_use_format(magtape_image *image, magtape_format format)
{
    image->format = format;
    image->container = FORMATS[format].container;
    image->settled = false;
    image->compresses = false;
    image->even_until = 0;
    free(image->index);
    image->index = NULL;
}

/* ---- Opening and closing -------------------------------------------------------------------- */

static void close_storage(const magtape_storage *storage)
{
    if (storage && storage->size >= sizeof *storage && storage->close) {
        storage->close(storage->user);
    }
}

static void free_image(magtape_image *image)
{
    magtape_codec_free(image->codec);
    free(image->index);
    free(image->packed.bytes);
    free(image->block.bytes);
    free(image->output.bytes);
    free(image->window.buffer.bytes);
    free(image->window.name);
    free(image);
}

static bool attach(magtape_image *image, const magtape_storage *storage, const char *name,
                   mtc_error *error)
{
    magtape_window *window = &image->window;
    magtape_storage *ours = &window->storage;
    if (!mtc_take_options(ours, sizeof *ours, storage, "magtape_storage", error)) {
        return false;
    }
    if (!ours->length || !ours->read) {
        return mtc_fail(error, MTC_ERROR_INVALID, "%s: a storage needs length and read", name);
    }
    if (image->writable && (!ours->write || !ours->truncate)) {
        return mtc_fail(error, MTC_ERROR_INVALID,
                        "%s: a storage with a write ring needs write and truncate", name);
    }
    const size_t size = strlen(name) + 1;
    window->name = malloc(size);
    if (!window->name) {
        return mtc_fail_memory(error);
    }
    memcpy(window->name, name, size);

    const int cause = ours->length(ours->user, &window->length);
    if (cause != 0) {
        return mtc_fail_system(error, cause, "%s: cannot find its length", name);
    }
    return window->length <= INT64_MAX ||
           mtc_fail(error, MTC_ERROR_INVALID, "%s: the storage gives no possible length", name);
}

magtape_image *magtape_image_open(const magtape_storage *storage, const char *name,
                                  magtape_format format, bool writable, mtc_error *error)
{
    magtape_image *image = calloc(1, sizeof *image);
    if (!image) {
        mtc_fail_memory(error);
    } else if (!magtape_format_name(format)) {
        mtc_fail(error, MTC_ERROR_INVALID, "%s: there is no image format %d", name, (int)format);
    } else {
        image->writable = writable;
        if (attach(image, storage, name, error) && magtape_detect(image, format, error)) {
            return image;
        }
    }
    if (image) {
        free_image(image);
    }
    close_storage(storage);
    return NULL;
}

bool magtape_image_close(magtape_image *image, mtc_error *error)
{
    if (!image) {
        return true;
    }
    const bool synced = magtape_image_sync(image, error);
    if (image->window.storage.close) {
        image->window.storage.close(image->window.storage.user);
    }
    free_image(image);
    return synced;
}

/* ---- Reading -------------------------------------------------------------------------------- */

bool magtape_damaged(magtape_image *image, const char *reason, ...)
{
    va_list arguments;
    va_start(arguments, reason);
    vsnprintf(image->damage, sizeof image->damage, reason, arguments);
    va_end(arguments);
    return false;
}

bool magtape_cut_short(magtape_image *image, const char *what, uint64_t lacking)
{
    return magtape_damaged(image, "the image is cut short: %s lacks %" PRIu64 " byte%s", what,
                           lacking, lacking == 1 ? "" : "s");
}

bool magtape_too_long(magtape_image *image)
{
    return magtape_damaged(image, "a block is longer than the limit of %" PRIu32 " MB",
                           MAGTAPE_MAX_BLOCK >> 20);
}

static inline magtape_record_kind step(magtape_image *image, magtape_read_fn *read, uint64_t end,
                                       magtape_cursor *cursor, bool want_data,
                                       magtape_record *record, mtc_error *error)
{
    const magtape_cursor from = *cursor;
    *record = (magtape_record){.kind = MAGTAPE_RECORD_END};
    image->damage[0] = '\0';
    if (from.offset > image->window.length) {
        magtape_damaged(image, "the image ends before this place");
    } else if (from.offset == end || read(image, cursor, want_data, record, error)) {
        return record->kind;
    }
    if (image->damage[0] != '\0') {
        mtc_fail(error, MTC_ERROR_DAMAGED, "%s: damage at offset %" PRIu64 ": %s",
                 image->window.name, from.offset, image->damage);
    }
    *cursor = from;
    *record = (magtape_record){.kind = MAGTAPE_RECORD_ERROR};
    return record->kind;
}

magtape_record_kind magtape_image_next(magtape_image *image, magtape_cursor *cursor, bool want_data,
                                       magtape_record *record, mtc_error *error)
{
    return step(image, image->container->next, image->window.length, cursor, want_data, record,
                error);
}

magtape_record_kind magtape_image_previous(magtape_image *image, magtape_cursor *cursor,
                                           bool want_data, magtape_record *record, mtc_error *error)
{
    return step(image, image->container->previous, 0, cursor, want_data, record, error);
}

/* ---- Looking -------------------------------------------------------------------------------- */

const char *magtape_image_damage(const magtape_image *image)
{
    return image->damage;
}

const char *magtape_image_name(const magtape_image *image)
{
    return image->window.name;
}

const magtape_storage *magtape_image_storage(const magtape_image *image)
{
    return &image->window.storage;
}

uint64_t magtape_image_length(const magtape_image *image)
{
    return image->window.length;
}

magtape_format magtape_image_format(const magtape_image *image)
{
    return image->format;
}

uint32_t magtape_image_state(const magtape_image *image)
{
    return (uint32_t)image->format | (image->settled ? STATE_SETTLED : 0U) |
           (image->compresses ? STATE_COMPRESSES : 0U);
}

bool magtape_image_resume(magtape_image *image, uint32_t state)
{
    const uint32_t format = state & STATE_FORMAT;
    if (format == MAGTAPE_FORMAT_AUTO || format >= MTC_COUNT(FORMATS)) {
        return false;
    }
    const uint32_t allowed =
        (FORMATS[format].container == &magtape_simh_container ? STATE_SETTLED : 0U) |
        (format == MAGTAPE_FORMAT_HET ? STATE_COMPRESSES : 0U);
    if (state & ~(STATE_FORMAT | allowed)) {
        return false;
    }
    if (image) {
        magtape_use_format(image, (magtape_format)format);
        image->settled = state & STATE_SETTLED;
        image->compresses = state & STATE_COMPRESSES;
        image->even_until =
            image->window.length; /* the state covers all that a cursor has passed */
    }
    return true;
}

bool magtape_image_hash(magtape_image *image, uint64_t *hash, mtc_error *error)
{
    const magtape_window *window = &image->window;
    if (!image->hashed) {
        image->hash = 0;
        for (uint64_t offset = 0; offset < window->length; offset += MAGTAPE_WINDOW_SIZE) {
            const uint64_t left = window->length - offset;
            const size_t count = left < MAGTAPE_WINDOW_SIZE ? (size_t)left : MAGTAPE_WINDOW_SIZE;
            if (!magtape_buffer_reserve(&image->output, count, error) ||
                !magtape_window_read(window, offset, image->output.bytes, count, error)) {
                return false;
            }
            image->hash = mtc_hash(image->hash, image->output.bytes, count);
        }
        image->hashed = true;
    }
    *hash = image->hash;
    return true;
}
