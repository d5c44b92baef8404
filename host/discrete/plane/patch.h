// A part of a domain: some marked triangles and rings of their neighbours, cut out with free walls.
// Its fields are real.
#ifndef DC_PLANE_PATCH_H
#define DC_PLANE_PATCH_H

#include "domain.h"
#include "pool.h"

typedef struct {
  const dc_domain *whole;
  int32_t *ring;  // [triangle]: 1 if it is marked, 2 for a neighbour of one, and so on; else 0
  int32_t *queue; // the part's triangles
  int32_t count;
} dc_patch;

// The caller sets `ring` to 1 or 0 throughout, or to -1 for a triangle that must stay out. This
// adds the rings.
void dc_patch_grow(dc_patch *patch, int rings);

// Copies the part's triangles, in their order, into `triangles`. Leaves each one's new number in
// `queue`, by its old one.
dc_domain dc_patch_cut(const dc_patch *patch, dc_triangle *triangles);

#endif
