#include "devices/image/container.h"

#include "base/hash.h"
#include "devices/image/codec.h"
#include "devices/image/detect.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A longer gap is written in pieces, so that it needs no more memory than this. */
#define GAP_PIECE (UINT32_C(1) << 20)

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

/* Not tolower, which follows the host's locale. */
static bool equals_lowered(const char *text, const char *lower)
{
    for (; *lower; text++, lower++) {
        if ((*text >= 'A' && *text <= 'Z' ? *text - 'A' + 'a' : *text) != *lower) {
            return false;
        }
    }
    return *text == '\0';
}

magtape_format magtape_format_of_path(const char *path)
{
    const char *extension = strrchr(path, '.');
    for (size_t format = 1; extension && format < MTC_COUNT(FORMATS); format++) {
        if (equals_lowered(extension, FORMATS[format].extension)) {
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

/* ---- Writing -------------------------------------------------------------------------------- */

static void note_written(magtape_image *image, uint64_t start, const magtape_record *record)
{
    if (image->container->written) {
        image->container->written(image, start, record);
    }
}

static bool cut(magtape_image *image, uint64_t length, mtc_error *error)
{
    magtape_window *window = &image->window;
    if (length == window->length && !image->ragged) {
        return true;
    }
    image->unsynced = true;
    image->hashed = false;
    const int cause = window->storage.truncate(window->storage.user, length);
    if (cause != 0) {
        return mtc_fail_system(error, cause, "%s: cannot cut at offset %" PRIu64, window->name,
                               length);
    }
    image->ragged = false;
    magtape_window_cut(window, length);
    note_written(image, length, &(magtape_record){.kind = MAGTAPE_RECORD_END});
    return true;
}

/* Cutting comes first, so that a kill never leaves old records behind a new one. */
static bool put(magtape_image *image, magtape_cursor *cursor, const magtape_record *record,
                mtc_error *error)
{
    magtape_window *window = &image->window;
    const uint64_t start = cursor->offset;
    if (!image->container->encode(image, cursor, record, error) || !cut(image, start, error)) {
        return false;
    }
    image->unsynced = true;
    image->hashed = false;
    const int cause = window->storage.write(window->storage.user, start, image->output.bytes,
                                            (size_t)(cursor->offset - start));
    if (cause != 0) {
        image->ragged = true;
        return mtc_fail_system(error, cause, "%s: cannot write at offset %" PRIu64, window->name,
                               start);
    }
    window->length = cursor->offset;
    note_written(image, start, record);
    return true;
}

static bool put_gap(magtape_image *image, magtape_cursor *cursor, uint32_t frames, mtc_error *error)
{
    bool done = cut(image, cursor->offset, error);
    while (done && frames > 0) {
        const magtape_record piece = {.kind = MAGTAPE_RECORD_GAP,
                                      .length = frames < GAP_PIECE ? frames : GAP_PIECE};
        done = put(image, cursor, &piece, error);
        frames -= piece.length;
    }
    return done;
}

static bool may_write(const magtape_image *image, uint64_t offset, const magtape_record *record,
                      mtc_error *error)
{
    const char *name = image->window.name;
    const bool block = record->kind == MAGTAPE_RECORD_BLOCK;
    if (!image->writable) {
        return mtc_fail(error, MTC_ERROR_INVALID, "%s: it has no write ring", name);
    }
    if (offset > image->window.length || record->kind == MAGTAPE_RECORD_ERROR) {
        return mtc_fail(error, MTC_ERROR_INVALID, "%s: no such write at offset %" PRIu64, name,
                        offset);
    }
    if (block && record->length > MAGTAPE_MAX_BLOCK) {
        return mtc_fail(error, MTC_ERROR_CANNOT_HOLD,
                        "%s: a block of %" PRIu32 " bytes is over the limit of %" PRIu32 " MB",
                        name, record->length, MAGTAPE_MAX_BLOCK >> 20);
    }
    if (block && record->length == 0 && !(record->bad && image->container->holds_flaws)) {
        return mtc_fail(error, MTC_ERROR_CANNOT_HOLD,
                        "%s: the %s format cannot hold the empty block at offset %" PRIu64, name,
                        FORMATS[image->format].name, offset);
    }
    return true;
}

static bool store(magtape_image *image, magtape_cursor *cursor, const magtape_record *record,
                  mtc_error *error)
{
    switch (record->kind) {
    case MAGTAPE_RECORD_END:
        return cut(image, cursor->offset, error);
    case MAGTAPE_RECORD_GAP:
        return put_gap(image, cursor, image->container->holds_flaws ? record->length : 0, error);
    default:
        return put(image, cursor, record, error);
    }
}

magtape_write_result magtape_image_write(magtape_image *image, magtape_cursor *cursor,
                                         const magtape_record *record, mtc_error *error)
{
    const magtape_cursor from = *cursor;
    if (!may_write(image, from.offset, record, error)) {
        return MAGTAPE_WRITE_FAILED;
    }
    if (!store(image, cursor, record, error)) {
        *cursor = from;
        if (image->ragged) {
            /* If this cut fails too, the next write or sync makes up for it. */
            magtape_window_cut(&image->window, from.offset);
            cut(image, from.offset, NULL);
        }
        return MAGTAPE_WRITE_FAILED;
    }
    const bool gap = record->kind == MAGTAPE_RECORD_GAP && record->length > 0;
    const bool bad = record->kind == MAGTAPE_RECORD_BLOCK && record->bad;
    if ((gap || bad) && !image->container->holds_flaws) {
        mtc_fail(error, MTC_ERROR_CANNOT_HOLD,
                 "%s: the %s format cannot hold %s at offset %" PRIu64, image->window.name,
                 FORMATS[image->format].name, gap ? "the erased gap" : "the bad flag of the block",
                 from.offset);
        return MAGTAPE_WRITE_LOSSY;
    }
    return MAGTAPE_WRITE_DONE;
}

bool magtape_image_sync(magtape_image *image, mtc_error *error)
{
    const magtape_window *window = &image->window;
    const bool whole = cut(image, window->length, error);
    if (image->unsynced && window->storage.sync) {
        const int cause = window->storage.sync(window->storage.user);
        if (cause != 0) {
            return mtc_fail_system(error, cause, "%s: cannot sync", window->name);
        }
    }
    image->unsynced = false;
    return whole;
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
