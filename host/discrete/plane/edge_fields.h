// The phasors on a curve whose edges were tapped by edge_taps.h.
#ifndef DC_DISCRETE_PLANE_EDGE_FIELDS_H
#define DC_DISCRETE_PLANE_EDGE_FIELDS_H

#include "discrete/discretisation.h"

bool dc_curve_fields_of(const struct dc_monitors *monitors, int spectrum, dc_pool *pool,
                        dc_curve_fields *fields, dc_error *error);

#endif
