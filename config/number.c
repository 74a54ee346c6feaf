#include "config/number.h"

#include "base/clock.h"

#define MOST_DENOMINATOR UINT64_C(1000000000)

const mtc_unit mtc_time_units[] = {
    {"", 0},
    {"ns", 1},
    {"us", MTC_MICROSECOND},
    {"\xC2\xB5s", MTC_MICROSECOND},
    {"ms", MTC_MILLISECOND},
    {"s", MTC_SECOND},
    {NULL, 0},
};

const mtc_unit mtc_byte_units[] = {
    {"", 1},         {"K", 1U << 10},  {"KB", 1U << 10},  {"KiB", 1U << 10},
    {"M", 1U << 20}, {"MB", 1U << 20}, {"MiB", 1U << 20}, {NULL, 0},
};

static const mtc_unit NO_UNITS[] = {{"", 1}, {NULL, 0}};

typedef struct numeral {
    uint64_t whole;
    uint64_t numerator;
    uint64_t denominator;
} numeral;

unsigned mtc_digit_value(char c)
{
    if (c >= '0' && c <= '9') {
        return (unsigned)(c - '0');
    }
    const int lower = c | 0x20;
    return lower >= 'a' && lower <= 'f' ? (unsigned)(lower - 'a' + 10) : 16;
}

static unsigned take_base(mtc_token *token)
{
    if (token->end - token->start > 2 && token->start[0] == '0') {
        const int letter = token->start[1] | 0x20;
        if (letter == 'x' || letter == 'o') {
            token->start += 2;
            return letter == 'x' ? 16 : 8;
        }
    }
    return 10;
}

/* Leaves in `token` what follows the digits. */
static bool take_numeral(mtc_token *token, numeral *number)
{
    *number = (numeral){0, 0, 1};
    const unsigned base = take_base(token);
    const char *at = token->start;
    for (; at < token->end && mtc_digit_value(*at) < base; at++) {
        if (number->whole > (UINT64_MAX - mtc_digit_value(*at)) / base) {
            return false;
        }
        number->whole = number->whole * base + mtc_digit_value(*at);
    }
    if (base == 10 && token->end - at > 1 && at[0] == '.' && mtc_digit_value(at[1]) < 10) {
        for (at++; at < token->end && mtc_digit_value(*at) < 10; at++) {
            if (number->denominator == MOST_DENOMINATOR) {
                return false;
            }
            number->numerator = number->numerator * 10 + mtc_digit_value(*at);
            number->denominator *= 10;
        }
    }
    const bool any = at > token->start;
    token->start = at;
    return any;
}

static const mtc_unit *find_unit(const mtc_unit *units, mtc_token token)
{
    while (units->name && !mtc_token_is(token, units->name)) {
        units++;
    }
    return units->name ? units : NULL;
}

/* A plain count takes no fraction: 2.000 may be meant as two thousand. */
static bool apply_scale(const numeral *number, uint64_t scale, uint64_t *value)
{
    if (scale == 0) {
        *value = 0;
        return number->whole == 0 && number->numerator == 0;
    }
    const uint64_t part = number->numerator * scale / number->denominator;
    if ((scale == 1 && number->denominator > 1) ||
        number->numerator * scale % number->denominator != 0 ||
        number->whole > (UINT64_MAX - part) / scale) {
        return false;
    }
    *value = number->whole * scale + part;
    return true;
}

static bool take_number(mtc_scan *scan, const mtc_unit *units, uint64_t *value)
{
    mtc_token token = mtc_scan_peek(scan);
    numeral number;
    if (!take_numeral(&token, &number)) {
        return false;
    }
    scan->at = token.after;
    if (units && token.start == token.end) {
        const mtc_token apart = mtc_scan_peek(scan);
        if (apart.start < apart.end && find_unit(units, apart)) {
            token = apart;
        }
        scan->at = token.after;
    }
    const mtc_unit *unit = find_unit(units ? units : NO_UNITS, token);
    return unit && apply_scale(&number, unit->scale, value);
}

static bool try_number(mtc_scan *scan, const mtc_quantity *quantity, uint64_t *value)
{
    const char *start = scan->at;
    uint64_t number = 0;
    if (!take_number(scan, quantity->units, &number) || number < quantity->least ||
        number > quantity->most || (quantity->step > 0 && number % quantity->step != 0)) {
        scan->at = start;
        return false;
    }
    *value = number;
    return true;
}

bool mtc_scan_number(mtc_scan *scan, const mtc_quantity *quantity, uint64_t *value)
{
    return try_number(scan, quantity, value) || mtc_scan_expected(scan, quantity->what);
}

bool mtc_scan_u32(mtc_scan *scan, const mtc_quantity *quantity, uint32_t *value)
{
    uint64_t number = 0;
    const bool good = mtc_scan_number(scan, quantity, &number);
    *value = (uint32_t)number;
    return good;
}

bool mtc_scan_unsigned(mtc_scan *scan, const mtc_quantity *quantity, unsigned *value)
{
    uint32_t number = 0;
    const bool good = mtc_scan_u32(scan, quantity, &number);
    *value = number;
    return good;
}
