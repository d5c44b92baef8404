// A tree of boxes over straight segments, for finding those that are near each other.
#ifndef DC_MESH_SEGMENTS_H
#define DC_MESH_SEGMENTS_H

#include "pool.h"
#include <math.h>
#include <stdint.h>

static inline double dc_distance(const double a[2], const double b[2]) {
  return sqrt((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]));
}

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

// The owners of the segments whose boxes meet a given box. Start a search with the first three
// members, and it gives one owner a call, and then -1.
typedef struct {
  const dc_segment_tree *tree;
  dc_segment box; // from its lower to its upper corner
  int32_t node;   // 1 at the start
} dc_search;
int32_t dc_next_found(dc_search *search);

static inline dc_search dc_search_near(const dc_segment_tree *tree, const double x[2],
                                       double reach) {
  return (dc_search){
      tree, {.ends = {{x[0] - reach, x[1] - reach}, {x[0] + reach, x[1] + reach}}}, 1};
}

// Whether each passes through the inside of the other.
bool dc_segments_cross(const dc_segment *a, const dc_segment *b);

// A segment that passes through the inside of another, or null.
const dc_segment *dc_find_crossing(const dc_segment_tree *tree);

#endif
