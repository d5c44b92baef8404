// How a mesh follows a slight change of its shapes, without being made again.
#ifndef DC_MESH_MOTION_H
#define DC_MESH_MOTION_H

#include "moorings.h"

// The displacement over one triangle, which has the form of a triangle's map.
typedef struct {
  double corner[3][2];
  dc_bend bend;
} dc_displacement;

// Each place is null unless there is such a one.
typedef struct {
  dc_displacement **triangles; // [triangle]: null for one that stays
  bool has_other_strokes;      // so that nothing else is known
  const double *torn;          // where an outline moves at a vertex that must stay
  const double *parting;       // where outlines that lie on each other move apart
  const double *slanted;       // where one moves into the PML of a mesh with layers, or out of it
} dc_motion;

// A micro-cell's map at a point, with a displacement that may be null.
dc_frame dc_displaced(dc_frame frame, const dc_displacement *d, int cell, double xi, double eta);

// Where there are layers, the PML's triangles follow the vertices that they go on from.
static inline int32_t dc_movable_count(const dc_domain *domain) {
  return domain->layers ? domain->count : domain->inner_count;
}

bool dc_move_mesh(const dc_moorings *moorings, const dc_geometry_case *changed, dc_pool *pool,
                  dc_motion *motion, dc_error *error);

#endif
