// The order in which frontal.h eliminates. Each block begins as a front. Neighbouring fronts are
// merged in pairs, and each merger eliminates the unknowns that no other front has.
#ifndef DC_SECTION_MERGING_H
#define DC_SECTION_MERGING_H

#include "pool.h"

#include <stdint.h>

// The unknowns are [block][width], with -1 for none. Each stands in at most two places.
typedef struct {
  int32_t size, count;
  int width;
  const int32_t *unknowns;
} dc_pattern;

// An unknown's rank is its place in the order of elimination.
typedef struct {
  int32_t block;       // -1 for a merger,
  int32_t children[2]; // which has these
  int32_t parent;      // -1 for none
  int32_t descendants; // they are the fronts just before it
  int32_t first_rank;
  int own, size;
  int32_t *ranks;     // [size], ascending: so its own come first
  int32_t *in_parent; // [size], from `own` on
} dc_merger;

typedef struct {
  int32_t count;
  dc_merger *fronts; // each after its children
  int32_t *rank_of;  // [unknown]
} dc_merging;

bool dc_plan_merging(dc_pattern blocks, dc_pool *pool, dc_merging *merging, dc_error *error);

// The place of a rank that the front has.
int dc_place_in_front(const dc_merger *front, int32_t rank);

#endif
