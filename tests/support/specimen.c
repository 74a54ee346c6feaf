#include "tests/support/specimen.h"

#include "base/bytes.h"
#include "base/hash.h"
#include "devices/image/storage.h"

#include <inttypes.h>
#include <stdio.h>

#define LONGEST 200000

enum { NOISE, ZEROS, TEXT, SIX_BITS, SMALL_NUMBERS, FILLINGS };

const char *specimen_name(magtape_format format)
{
    static const char *const NAMES[] = {"t.dat", "t.tap", "t.e11", "t.tpc",
                                        "t.p7b", "t.aws", "t.het"};
    return NAMES[format];
}

magtape_image *specimen_try(const void *bytes, size_t count, const char *name,
                            magtape_format format, mtc_error *error)
{
    magtape_storage storage;
    return magtape_memory_storage(&storage, bytes, count, error)
               ? magtape_image_open(&storage, name, format, true, error)
               : NULL;
}

magtape_image *specimen_open(const void *bytes, size_t count, const char *name)
{
    mtc_error error;
    magtape_image *image = specimen_try(bytes, count, name, MAGTAPE_FORMAT_AUTO, &error);
    ck_assert_msg(image != NULL, "%s", error.message);
    return image;
}

magtape_image *specimen_copy(const magtape_image *image, const char *name)
{
    size_t count = 0;
    const uint8_t *bytes = magtape_memory_storage_bytes(magtape_image_storage(image), &count);
    return specimen_try(bytes, count, name, MAGTAPE_FORMAT_AUTO, NULL);
}

magtape_record specimen_block(const void *data, size_t length)
{
    return (magtape_record){.kind = MAGTAPE_RECORD_BLOCK, .length = (uint32_t)length, .data = data};
}

void specimen_write(magtape_image *image, magtape_cursor *cursor, magtape_record record)
{
    mtc_error error;
    if (magtape_image_write(image, cursor, &record, &error) != MAGTAPE_WRITE_DONE) {
        ck_abort_msg("%s", error.message);
    }
}

const char *specimen_list(magtape_image *image, magtape_cursor *cursor, bool backward)
{
    static char text[1024];
    text[1] = '\0';
    magtape_record record = {0};
    for (size_t used = 0; used < sizeof text - 32 && record.kind != MAGTAPE_RECORD_ERROR;) {
        (backward ? magtape_image_previous : magtape_image_next)(image, cursor, true, &record,
                                                                 NULL);
        if (record.kind == MAGTAPE_RECORD_END) {
            break;
        }
        if (record.kind == MAGTAPE_RECORD_ERROR) {
            snprintf(text + used, 32, " X%" PRIu64, cursor->offset);
        } else if (record.kind == MAGTAPE_RECORD_MARK || record.is_private) {
            snprintf(text + used, 32, " %s", record.is_private ? "P" : "M");
        } else {
            snprintf(text + used, 32, " %s%s%" PRIu32, record.bad ? "!" : "",
                     record.kind == MAGTAPE_RECORD_GAP ? "G" : "", record.length);
        }
        used += strlen(text + used);
    }
    return text + 1;
}

specimen_style specimen_random_style(uint64_t *seed, magtape_format format)
{
    static const uint32_t BOUNDS[] = {3, 20, 100, 100, 300, 300, 3000, 3000, 20000, LONGEST};
    static const uint32_t MARK_ODDS[] = {2, 5, 20, 1000};
    uint32_t bound = BOUNDS[random_below(seed, MTC_COUNT(BOUNDS))];
    if (format == MAGTAPE_FORMAT_TPC && bound > 0xFFFF) {
        bound = 0xFFFF;
    }
    specimen_style style = {.format = format, .shortest = 1, .longest = bound};
    style.filling = random_below(seed, FILLINGS);
    style.mark_odds = MARK_ODDS[random_below(seed, MTC_COUNT(MARK_ODDS))];
    if (random_below(seed, 2) == 0) {
        style.shortest = style.longest = 1 + random_below(seed, bound);
    }
    return style;
}

specimen_record specimen_random_record(uint64_t *seed, const specimen_style *style)
{
    if (random_below(seed, style->mark_odds) == 0) {
        return (specimen_record){.record.kind = MAGTAPE_RECORD_MARK};
    }
    const uint32_t length =
        style->shortest + random_below(seed, style->longest - style->shortest + 1);
    return (specimen_record){specimen_block(NULL, length), mtc_random(seed)};
}

magtape_record specimen_fill(const specimen_record *record, const specimen_style *style)
{
    static const uint64_t MASKS[FILLINGS] = {[NOISE] = UINT64_MAX,
                                             [TEXT] = UINT64_C(0x000F0F0F000F0F0F),
                                             [SIX_BITS] = UINT64_C(0x3F3F3F3F3F3F3F3F),
                                             [SMALL_NUMBERS] = UINT64_C(0x0000000700000007)};
    static uint8_t data[LONGEST + 8];
    magtape_record filled = record->record;
    if (filled.kind != MAGTAPE_RECORD_BLOCK) {
        return filled;
    }
    const bool seven = style->format == MAGTAPE_FORMAT_P7B;
    const uint64_t mask =
        MASKS[style->filling] & (seven ? UINT64_C(0x7F7F7F7F7F7F7F7F) : UINT64_MAX);
    const uint64_t letters = style->filling == TEXT ? UINT64_C(0x2060606020606040) : 0;
    uint64_t seed = record->seed;
    for (size_t at = 0; at < filled.length; at += 8) {
        mtc_put64(data + at, (mtc_random(&seed) & mask) | letters);
    }
    if (seven && filled.length == 1 && data[0] == 0x0F) {
        data[0] = 0;
    }
    filled.data = data;
    return filled;
}
