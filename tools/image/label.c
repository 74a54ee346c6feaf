#include "tools/image/label.h"

#include "base/error.h"
#include "tools/ebcdic.h"

#include <string.h>

/* User labels may have any character in the fourth place; the others have their number there. */
static bool is_identifier(const char *text)
{
    static const char KINDS[][4] = {"VOL", "HDR", "EOF", "EOV", "UVL", "UHL", "UTL"};
    for (size_t i = 0; i < MTC_COUNT(KINDS); i++) {
        if (memcmp(text, KINDS[i], 3) == 0) {
            return text[0] == 'U' || (text[3] >= '1' && text[3] <= '9');
        }
    }
    return false;
}

bool map_read_label(const magtape_record *block, map_label *label)
{
    if (block->length != MAP_LABEL_SIZE) {
        return false;
    }
    ebcdic_translate(ebcdic_to_latin1, label->text, block->data, 4);
    label->ebcdic = is_identifier(label->text);
    if (label->ebcdic) {
        ebcdic_translate(ebcdic_to_latin1, label->text, block->data, MAP_LABEL_SIZE);
    } else if (is_identifier((const char *)block->data)) {
        memcpy(label->text, block->data, MAP_LABEL_SIZE);
    } else {
        return false;
    }
    for (label->length = MAP_LABEL_SIZE; label->text[label->length - 1] == ' ';) {
        label->length--;
    }
    return true;
}
