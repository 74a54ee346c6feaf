#include "devices/image/p7b.h"

#include "devices/image/container.h"

#include <inttypes.h>
#include <string.h>

#define START_BITS UINT64_C(0x8080808080808080)

/* How far the search for the end of a record looks at first. */
#define FIRST_SPAN 4096U

static bool has_start(const uint8_t *eight_bytes)
{
    uint64_t word = 0;
    memcpy(&word, eight_bytes, sizeof word);
    return word & START_BITS;
}

/* How many of the first or the last of `count` bytes start no record. */
static size_t plain_at_front(const uint8_t *bytes, size_t count)
{
    size_t plain = 0;
    while (count - plain >= 8 && !has_start(bytes + plain)) {
        plain += 8;
    }
    while (plain < count && !(bytes[plain] & MAGTAPE_P7B_START)) {
        plain++;
    }
    return plain;
}

static size_t plain_at_back(const uint8_t *bytes, size_t count)
{
    size_t left = count;
    while (left >= 8 && !has_start(bytes + left - 8)) {
        left -= 8;
    }
    while (left > 0 && !(bytes[left - 1] & MAGTAPE_P7B_START)) {
        left--;
    }
    return count - left;
}

/* Counts the bytes from `offset` to the nearest start of a record or end of the image. Each look
 * takes in the last, so the whole record is in the window afterwards. */
static bool measure(magtape_image *image, uint64_t offset, magtape_reach travel, uint32_t *plain,
                    mtc_error *error)
{
    const bool ahead = travel == MAGTAPE_AHEAD;
    const uint64_t room = ahead ? image->window.length - offset : offset;
    *plain = 0;
    for (size_t span = FIRST_SPAN; *plain < room; span *= 2) {
        span = room < span ? (size_t)room : span;
        const uint8_t *bytes =
            magtape_look(&image->window, ahead ? offset : offset - span, span, travel, error);
        if (!bytes) {
            return false;
        }
        const size_t fresh = span - *plain;
        *plain +=
            (uint32_t)(ahead ? plain_at_front(bytes + *plain, fresh) : plain_at_back(bytes, fresh));
        if (*plain >= MAGTAPE_MAX_BLOCK) {
            return magtape_too_long(image);
        }
        if (*plain < span) {
            break;
        }
    }
    return true;
}

static bool no_start(magtape_image *image)
{
    return magtape_damaged(image, "a record lacks the start bit in its first byte");
}

static bool deliver(magtape_image *image, uint64_t start, uint32_t length, magtape_reach travel,
                    bool want_data, magtape_record *record, mtc_error *error)
{
    const uint8_t *bytes =
        magtape_look(&image->window, start, want_data ? length : 1, travel, error);
    if (!bytes) {
        return false;
    }
    if (length == 1 && bytes[0] == MAGTAPE_P7B_MARK) {
        record->kind = MAGTAPE_RECORD_MARK;
        return true;
    }
    if (want_data) {
        if (!magtape_buffer_reserve(&image->block, length, error)) {
            return false;
        }
        memcpy(image->block.bytes, bytes, length);
        image->block.bytes[0] &= MAGTAPE_P7B_FRAME;
        record->data = image->block.bytes;
    }
    record->kind = MAGTAPE_RECORD_BLOCK;
    record->length = length;
    return true;
}

static bool next(magtape_image *image, magtape_cursor *cursor, bool want_data,
                 magtape_record *record, mtc_error *error)
{
    const uint64_t start = cursor->offset;
    const uint8_t *first = magtape_look(&image->window, start, 1, MAGTAPE_AHEAD, error);
    if (!first) {
        return false;
    }
    if (!(*first & MAGTAPE_P7B_START)) {
        return no_start(image);
    }
    uint32_t plain = 0;
    if (!measure(image, start + 1, MAGTAPE_AHEAD, &plain, error)) {
        return false;
    }
    cursor->offset += plain + 1;
    return deliver(image, start, plain + 1, MAGTAPE_AHEAD, want_data, record, error);
}

static bool previous(magtape_image *image, magtape_cursor *cursor, bool want_data,
                     magtape_record *record, mtc_error *error)
{
    uint32_t plain = 0;
    if (!measure(image, cursor->offset, MAGTAPE_BEHIND, &plain, error)) {
        return false;
    }
    if (plain == cursor->offset) {
        return no_start(image);
    }
    cursor->offset -= plain + 1;
    return deliver(image, cursor->offset, plain + 1, MAGTAPE_BEHIND, want_data, record, error);
}

static bool cannot_hold(const magtape_image *image, uint64_t offset, const char *why,
                        mtc_error *error)
{
    return mtc_fail(error, MTC_ERROR_CANNOT_HOLD,
                    "%s: the p7b format cannot hold the block at offset %" PRIu64 ": %s",
                    image->window.name, offset, why);
}

static bool encode(magtape_image *image, magtape_cursor *cursor, const magtape_record *record,
                   mtc_error *error)
{
    static const uint8_t MARK = MAGTAPE_P7B_MARK & MAGTAPE_P7B_FRAME;
    const bool block = record->kind == MAGTAPE_RECORD_BLOCK;
    const uint8_t *frames = block ? record->data : &MARK;
    const uint32_t length = block ? record->length : 1;
    if (plain_at_front(frames, length) < length) {
        return cannot_hold(image, cursor->offset, "it has a byte of more than 7 bits", error);
    }
    if (block && length == 1 && frames[0] == MARK) {
        return cannot_hold(image, cursor->offset, "a lone 0x0F would be a tape mark", error);
    }
    if (!magtape_buffer_reserve(&image->output, length, error)) {
        return false;
    }
    memcpy(image->output.bytes, frames, length);
    image->output.bytes[0] |= MAGTAPE_P7B_START;
    cursor->offset += length;
    return true;
}

const magtape_container magtape_p7b_container = {next, previous, encode, NULL, false};
