// What a small dispersive object in a plane wave asks of a levelled step.
#ifndef DC_ENGINE_OBJECT_STEP_H
#define DC_ENGINE_OBJECT_STEP_H

#include "plan/problem.h"

// The longest step at which its widths are right relative to themselves; or infinity.
double dc_step_for_objects(const dc_problem *problem);

#endif
