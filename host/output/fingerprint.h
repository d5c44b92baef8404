// Hashes that tell a damaged checkpoint, or another case's, from the right one. They are part of
// the format: what they give for the same input never changes.
#ifndef DC_FINGERPRINT_H
#define DC_FINGERPRINT_H

#include "solve/simulation.h"

// Adds `count` words of 64 bits. A change in any one of them changes the hash.
void dc_hash(uint64_t *hash, const void *words, size_t count);

// Of all that the stored state depends on: not of times, names, output or where the mesh is kept.
uint64_t dc_fingerprint(const dc_simulation *sim);

#endif
