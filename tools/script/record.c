#include "tools/script/record.h"

#include "tools/script/statement.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct script_finding {
    char *seen;
    bool varies;
};

bool script_record_begin(script_recording *recording, script *program)
{
    for (size_t i = 0; i < program->count; i++) {
        program->ops[i].watched = true;
    }
    *recording =
        (script_recording){program, calloc(program->count + 1, sizeof(struct script_finding))};
    return recording->findings != NULL;
}

bool script_record(script_recording *recording, const script_op *op, const char *seen)
{
    struct script_finding *finding = &recording->findings[op - recording->program->ops];
    if (finding->seen) {
        finding->varies |= strcmp(finding->seen, seen) != 0;
    } else {
        finding->seen = strdup(seen);
    }
    return finding->seen != NULL;
}

static void put_utf16_unit(FILE *out, mtc_encoding encoding, uint32_t unit)
{
    const uint8_t halves[] = {(uint8_t)unit, (uint8_t)(unit >> 8)};
    fputc(halves[encoding == MTC_UTF16_BE], out);
    fputc(halves[encoding != MTC_UTF16_BE], out);
}

static void put_text(FILE *out, mtc_encoding encoding, const char *text, size_t length)
{
    if (encoding == MTC_UTF8) {
        fwrite(text, 1, length, out);
        return;
    }
    for (const char *end = text + length; text < end;) {
        uint32_t code = 0;
        mtc_utf8_next(&text, end, &code);
        if (code >= 0x10000) {
            put_utf16_unit(out, encoding, 0xD800 + ((code - 0x10000) >> 10));
            code = 0xDC00 + (code & 0x3FF);
        }
        put_utf16_unit(out, encoding, code);
    }
}

cli_status script_record_write(const script_recording *recording, FILE *out)
{
    const mtc_text *text = recording->program->text;
    cli_status status = CLI_OK;
    size_t done = 0;
    for (size_t i = 0; i < recording->program->count; i++) {
        const script_op *op = &recording->program->ops[i];
        const struct script_finding *finding = &recording->findings[i];
        if (!finding->seen || (!op->prints && op->failures == 0)) {
            continue;
        }
        if (finding->varies) {
            cli_say("%s:%" PRIu32 ": not recorded, as it differs from pass to pass", text->name,
                    op->line);
            status = cli_worse(status, op->failures > 0 ? CLI_FOUND : CLI_OK);
            continue;
        }
        put_text(out, text->encoding, text->chars + done,
                 (op->expects ? op->expectation : op->head_end) - done);
        put_text(out, text->encoding, " = ", op->expects ? 0 : 3);
        put_text(out, text->encoding, finding->seen, strlen(finding->seen));
        done = op->end;
    }
    put_text(out, text->encoding, text->chars + done, text->length - done);
    return status;
}

void script_record_free(script_recording *recording)
{
    for (size_t i = 0; recording->findings && i < recording->program->count; i++) {
        free(recording->findings[i].seen);
    }
    free(recording->findings);
    *recording = (script_recording){0};
}
