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
} dc_motion;

bool dc_move_mesh(const dc_moorings *moorings, const dc_geometry_case *changed, dc_pool *pool,
                  dc_motion *motion, dc_error *error);

#endif
