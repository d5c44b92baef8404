// Finds plain leapfrog's limit on the step, and says what sets it.
#ifndef DC_PLANE_PLAIN_LIMIT_H
#define DC_PLANE_PLAIN_LIMIT_H

#include "engine/hardware.h"
#include "plan/problem.h"

// With `remarks`, it speaks up if a sliver or the layers cut the step.
bool dc_find_plain_limit(const dc_problem *problem, const dc_hardware *hardware, const dc_log *log,
                         bool remarks, double *dt_max, dc_error *error);

#endif
