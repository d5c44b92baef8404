// Couples signals and samples to the unknowns at a point; see dc_coupling_methods.
#ifndef DC_DISCRETE_PLANE_POINTS_H
#define DC_DISCRETE_PLANE_POINTS_H

#include "plan/coupler.h"

void dc_couple_point(dc_coupler *b, bool is_load, int component, dc_hit hit, double phase,
                     int32_t channel);

// The scalar as the unknowns hold it, which about an axis may carry the circumference.
void dc_tap_held_scalar(dc_coupler *b, dc_hit hit, double phase, int32_t channel);

#endif
