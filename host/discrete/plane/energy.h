// The energy in the user's triangles. It is rank 0's.
#ifndef DC_PLANE_ENERGY_H
#define DC_PLANE_ENERGY_H

#include "engine/fields.h"
#include "plan/problem.h"

// `view` is the engine's present state.
bool dc_measure_energy(const dc_problem *problem, const dc_view *view, dc_energy *energy,
                       dc_error *error);

#endif
