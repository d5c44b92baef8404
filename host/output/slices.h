// The planes that the pictures of a case show. A case in the plane has only that one.
#ifndef DC_OUTPUT_SLICES_H
#define DC_OUTPUT_SLICES_H

#include "mesh/locate.h"
#include "plan/problem.h"

// Those that the case asks for, or else a level one and an upright one. Gives their number.
int dc_slices_of(const dc_problem *problem, dc_slice slices[DC_MAX_SLICES]);

// Refuses one that misses the mesh.
bool dc_check_slices(const dc_problem *problem, int count, const dc_slice *slices, dc_error *error);

// The axis that runs to the right in its picture for 0, and the one that runs up for 1.
static inline int dc_slice_axis(dc_slice slice, int d) {
  return d ? (slice.axis == 2 ? 1 : 2) : slice.axis == 0;
}

// Its part of the box that has this plan and these heights, in those two coordinates.
dc_box dc_slice_box(dc_slice slice, dc_box plan, const double heights[2]);

#endif
