#include "base/hash.h"

#include "base/bytes.h"

#include <string.h>

#define GOLDEN UINT64_C(0x9E3779B97F4A7C15)

/* Each step is reversible, so a change within any one word always changes the result. */
static uint64_t mix(uint64_t hash, uint64_t word)
{
    hash = ((hash ^ word) + 1) * GOLDEN;
    return hash ^ hash >> 32;
}

uint64_t mtc_hash(uint64_t hash, const uint8_t *bytes, size_t count)
{
    for (; count >= 8; bytes += 8, count -= 8) {
        hash = mix(hash, mtc_get64(bytes));
    }
    if (count > 0) {
        uint8_t last[8] = {0};
        memcpy(last, bytes, count);
        hash = mix(hash, mtc_get64(last));
    }
    return hash;
}

uint64_t mtc_random(uint64_t *state)
{
    *state += GOLDEN;
    uint64_t value = *state;
    value = (value ^ value >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    value = (value ^ value >> 27) * UINT64_C(0x94D049BB133111EB);
    return value ^ value >> 31;
}
