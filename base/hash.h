/* The checksum of snapshots and images, and repeatable random numbers. Snapshots depend on both,
 * so neither may ever change. */
#ifndef BASE_HASH_H
#define BASE_HASH_H

#include <stddef.h>
#include <stdint.h>

/* Continues `hash`, which starts as 0. All parts but the last must be a multiple of 8 bytes. */
uint64_t mtc_hash(uint64_t hash, const uint8_t *bytes, size_t count);

/* The next number of the SplitMix64 sequence. */
uint64_t mtc_random(uint64_t *state);

#endif
