// A quick hash of words. It is part of the checkpoints' format, so it never changes.
#ifndef DC_HASH_H
#define DC_HASH_H

#include <stdint.h>
#include <string.h>

// Adds `count` words of 64 bits. A change in any one of them changes the hash.
static inline void dc_hash(uint64_t *hash, const void *words, size_t count) {
  uint64_t state = *hash;
  for (size_t k = 0; k < count; k++) {
    uint64_t word;
    memcpy(&word, (const char *)words + k * sizeof word, sizeof word);
    state = (state + word + 1) * 0x9E3779B97F4A7C15U;
    state ^= state >> 32;
  }
  *hash = state;
}

static inline void dc_hash_integer(uint64_t *hash, int64_t value) {
  dc_hash(hash, &value, 1);
}

static inline void dc_hash_bytes(uint64_t *hash, const char *bytes, size_t size) {
  dc_hash(hash, bytes, size / sizeof(uint64_t));
  for (size_t k = size - size % sizeof(uint64_t); k < size; k++)
    dc_hash_integer(hash, (unsigned char)bytes[k]);
  dc_hash_integer(hash, (int64_t)size);
}

// For what came through the maths library, whose last digit may differ between machines.
static inline void dc_hash_rounded(uint64_t *hash, double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  dc_hash_integer(hash, (int64_t)((bits + (1U << 11)) >> 12));
}

#endif
