// A tree of boxes over straight segments, for finding those that are near each other.
#ifndef DC_MESH_SEGMENTS_H
#define DC_MESH_SEGMENTS_H

#include "pool.h"
#include <stdint.h>

typedef struct {
  double ends[2][2];
  double size;   // the caller's, of which each box keeps the least
  int32_t owner; // the caller's
} dc_segment;

typedef struct {
  double low[2], high[2], size;
} dc_segment_box;

// Node k has the children 2k and 2k + 1. Leaf `leaves` + j is segment j.
typedef struct {
  int32_t count, leaves;
  dc_segment *segments;
  dc_segment_box *boxes;
} dc_segment_tree;

// Reorders the segments.
bool dc_segment_tree_build(dc_segment *segments, int32_t count, dc_pool *pool,
                           dc_segment_tree *tree, dc_error *error);

// The least of `bound` and of weight × size + slope × distance, over the segments that `counts`,
// which may be null for all.
typedef struct {
  double point[2], weight, slope;
  bool (*counts)(const dc_segment *segment, const void *context);
  const void *context;
} dc_segment_query;
double dc_least_over_segments(const dc_segment_tree *tree, const dc_segment_query *query,
                              double bound);

// A segment that passes through the inside of another, or null.
const dc_segment *dc_find_crossing(const dc_segment_tree *tree);

#endif
