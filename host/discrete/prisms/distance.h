// The L2 norm of each component's difference from a formula, over the user's prisms.
#ifndef DC_DISCRETE_PRISMS_DISTANCE_H
#define DC_DISCRETE_PRISMS_DISTANCE_H

#include "engine/fields.h"

bool dc_measure_prism_error(const dc_problem *problem, const dc_formula exact[DC_MAX_COMPONENTS],
                            const dc_view *view, double time, double norms[DC_MAX_COMPONENTS],
                            dc_error *error);

#endif
