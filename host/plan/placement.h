// One rank's plan, with what the host needs to know about it.
#ifndef DC_PLACEMENT_H
#define DC_PLACEMENT_H

#include "plan.h"

// A run of the halo's numbers that goes to or comes from one rank.
typedef struct {
  int rank;
  int32_t first, count;
} dc_message;

typedef struct {
  int send_count, receive_count;
  dc_message *sends, *receives;
} dc_messages;

typedef struct {
  dc_plan plan;
  int32_t owned_count;
  int32_t *owned;                         // this rank's triangles, ascending
  int32_t *slot;                          // [owned]: batch × lanes + lane
  int32_t *fan_cell;                      // [fan batch][lane]: a fan's first micro-cell, or -1
  int32_t *rim_side;                      // [rim]: 2 × the finer side's micro-cell + its component
  dc_messages messages[DC_MAX_LEVEL + 1]; // of a sweep of each level
} dc_placement;

// The place in `owned` of the first triangle that is not below `triangle`.
int32_t dc_placement_search(const dc_placement *placement, int32_t triangle);

// Every index is in range.
bool dc_plan_is_valid(const dc_plan *plan);

#endif
