// The triangles whose whole fields a run keeps for gradients.
#ifndef DC_PLANE_TAPPED_TRIANGLES_H
#define DC_PLANE_TAPPED_TRIANGLES_H

#include "discrete/variations.h"

typedef struct {
  const dc_problem *problem;
  const dc_changes *changes;
  int32_t *slots, count; // [triangle]: 1 + its place among them, or 0
} dc_tapped_triangles;

// Each micro-cell has all its nodes, so those that two share are tapped twice.
static inline int dc_tapped_nodes(const dc_problem *problem) {
  return 3 * problem->basis.n * problem->basis.n;
}

// Where a triangle's field begins in [tap][frequency]. It is [component][cell][i][j].
static inline int64_t dc_first_tap_of(const dc_tapped_triangles *t, int32_t triangle,
                                      dc_field field) {
  int64_t slot = t->slots[triangle] - 1;
  return (field == DC_SCALAR ? slot : t->count + 2 * slot) * dc_tapped_nodes(t->problem) *
         t->problem->band.count;
}

#endif
