/* The statements for memory. */
#include "config/faults.h"
#include "tools/script/statement.h"

#include <inttypes.h>
#include <string.h>

enum { ADDRESS, COUNT, BYTE };

static const mtc_quantity BYTE_COUNT = {
    .what = "a number of bytes up to 16M", .most = MEGABUS_MAX_MEMORY, .units = mtc_byte_units};

static bool scan_address(script_compiler *compiler, script_op *op)
{
    return mtc_scan_u32(&compiler->scan, &mtc_bus_address, &op->operands[ADDRESS]);
}

static bool check_span(const script_compiler *compiler, const script_op *op)
{
    const uint64_t end = (uint64_t)op->operands[ADDRESS] + op->operands[COUNT];
    return end <= compiler->config.memory_bytes ||
           mtc_scan_fail(&compiler->scan,
                         "it reaches address 0x%" PRIX64 ": expected no more than 0x%" PRIX32
                         ", where memory ends",
                         end - (op->operands[COUNT] > 0), compiler->config.memory_bytes - 1);
}

/* One byte, as in C1, 0xC1 or 7, or several that are run together. */
static bool scan_hex(mtc_scan *scan, mtc_writer *bytes)
{
    mtc_token token = mtc_scan_peek(scan);
    if (token.end - token.start > 2 && token.start[0] == '0' && (token.start[1] | 0x20) == 'x') {
        token.start += 2;
    }
    const size_t digits = (size_t)(token.end - token.start);
    bool good = digits == 1 || (digits > 0 && digits % 2 == 0);
    unsigned byte = 0;
    for (size_t i = 0; good && i < digits; i++) {
        good = mtc_digit_value(token.start[i]) < 16;
        byte = byte << 4 | mtc_digit_value(token.start[i]);
        if (i % 2 == 1 || digits == 1) {
            mtc_write_bytes(bytes, &(uint8_t){(uint8_t)byte}, 1);
        }
    }
    if (!good) {
        return mtc_scan_expected(scan, "\"text\" or hex bytes such as C1 C2 00");
    }
    scan->at = token.after;
    return true;
}

static bool scan_data(script_compiler *compiler, script_op *op)
{
    mtc_scan *scan = &compiler->scan;
    mtc_writer bytes = {0};
    bool good = true;
    do {
        good = mtc_scan_at_quote(scan) ? mtc_scan_quoted(scan, &bytes) : scan_hex(scan, &bytes);
    } while (good && !mtc_scan_done(scan));
    op->operands[COUNT] = (uint32_t)bytes.length;
    op->data = mtc_writer_finish(&bytes);
    return good && (op->data || mtc_fail_memory(scan->error)) && check_span(compiler, op);
}

static uint8_t *span_of(const script_runner *runner, const script_op *op)
{
    return session_memory(runner->session) + op->operands[ADDRESS];
}

static bool compile_poke(script_compiler *compiler, script_op *op)
{
    return scan_address(compiler, op) && scan_data(compiler, op);
}

static bool run_poke(script_runner *runner, script_op *op)
{
    memcpy(span_of(runner, op), op->data, op->operands[COUNT]);
    return true;
}

static bool compile_fill(script_compiler *compiler, script_op *op)
{
    static const mtc_quantity VALUE = {.what = "a byte up to 0xFF", .most = UINT8_MAX};
    return scan_address(compiler, op) &&
           mtc_scan_u32(&compiler->scan, &BYTE_COUNT, &op->operands[COUNT]) &&
           mtc_scan_u32(&compiler->scan, &VALUE, &op->operands[BYTE]) && check_span(compiler, op);
}

static bool run_fill(script_runner *runner, script_op *op)
{
    memset(span_of(runner, op), (int)op->operands[BYTE], op->operands[COUNT]);
    return true;
}

static bool compile_peek(script_compiler *compiler, script_op *op)
{
    static const mtc_quantity SHOWN = {.what = "'= DATA' or a number of bytes to show",
                                       .least = 1,
                                       .most = MEGABUS_MAX_MEMORY,
                                       .units = mtc_byte_units};
    if (!scan_address(compiler, op)) {
        return false;
    }
    if (script_scan_expectation(compiler, op)) {
        return scan_data(compiler, op);
    }
    return mtc_scan_u32(&compiler->scan, &SHOWN, &op->operands[COUNT]) && check_span(compiler, op);
}

/* As a script would have it: in quotes if all of it is plain text. */
static void write_data(mtc_writer *seen, const uint8_t *bytes, size_t count)
{
    size_t plain = 0;
    while (plain < count && bytes[plain] >= ' ' && bytes[plain] <= '~' && bytes[plain] != '"') {
        plain++;
    }
    if (plain == count) {
        mtc_write(seen, "\"%.*s\"", (int)count, (const char *)bytes);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        mtc_write(seen, "%s%02X", i > 0 ? " " : "", bytes[i]);
    }
}

static void write_difference(mtc_writer *note, const script_op *op, const uint8_t *bytes)
{
    const uint8_t *expected = op->data;
    uint32_t first = 0;
    while (bytes[first] == expected[first]) {
        first++;
    }
    mtc_write(note, "the first difference is at 0x%" PRIX32 ": %02X, not %02X",
              op->operands[ADDRESS] + first, bytes[first], expected[first]);
}

static bool run_peek(script_runner *runner, script_op *op)
{
    const uint8_t *bytes = span_of(runner, op);
    const bool holds = !op->expects || memcmp(bytes, op->data, op->operands[COUNT]) == 0;
    if (script_is_quiet(op, holds)) {
        return true;
    }
    mtc_writer seen = {0};
    mtc_writer note = {0};
    write_data(&seen, bytes, op->operands[COUNT]);
    if (!holds) {
        write_difference(&note, op, bytes);
    }
    return script_observe(runner, op, holds, &seen, &note);
}

const script_statement script_memory_statements[] = {
    {"poke", "ADDRESS DATA", "store \"text\" or hex bytes", compile_poke, run_poke},
    {"peek", "ADDRESS = DATA | ADDRESS COUNT", "check or show memory", compile_peek, run_peek},
    {"fill", "ADDRESS COUNT BYTE", "store one byte many times", compile_fill, run_fill},
    {0},
};
