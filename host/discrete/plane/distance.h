// How far the fields are from an exact solution.
#ifndef DC_DISCRETE_PLANE_DISTANCE_H
#define DC_DISCRETE_PLANE_DISTANCE_H

#include "evaluate.h"

// The L2 norm of each component's difference from `exact` at `time`, by a Gauss rule finer than the
// nodes.
bool dc_measure_error(const dc_problem *problem, const dc_formula exact[DC_MAX_COMPONENTS],
                      const dc_view *view, double time, double norms[DC_MAX_COMPONENTS],
                      dc_error *error);

#endif
