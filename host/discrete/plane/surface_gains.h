// The coefficients of sheets and of the walls of conductors.
#ifndef DC_PLANE_SURFACE_GAINS_H
#define DC_PLANE_SURFACE_GAINS_H

#include "rows.h"

// `rows` are those of the triangle's response.
void dc_set_surface_gains(const dc_response *kind, int32_t triangle, lane_rows rows);

#endif
