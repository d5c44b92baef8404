// The coefficients of what an axis adds to a triangle's response.
#ifndef DC_PLANE_AXIS_GAINS_H
#define DC_PLANE_AXIS_GAINS_H

#include "rows.h"

// `drain` is the sum of the `direct` of the vector's poles and conductivity.
void dc_set_axis_gains(const dc_response *kind, int32_t triangle, double drain, lane_rows rows);

#endif
