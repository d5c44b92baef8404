// The taps for the power through the faces of prisms. They come in lines of n points, like those of
// an edge in the plane; see plan/wiring.h.
#ifndef DC_DISCRETE_PRISMS_FACES_H
#define DC_DISCRETE_PRISMS_FACES_H

#include "plan/coupler.h"

// For what leaves a column through this side between two heights, times `sign`.
void dc_tap_wall(dc_coupler *b, int32_t side, int sign, const double z[2]);

// For what rises through a column at a height between layers, times `sign`.
void dc_tap_lid(dc_coupler *b, int32_t triangle, int sign, double z);

#endif
