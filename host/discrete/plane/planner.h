// Builds one rank's plan.
#ifndef DC_PLANE_PLANNER_H
#define DC_PLANE_PLANNER_H

#include "discrete/discretisation.h"
#include "pool.h"

// Lays out the batches, fans, rim and halo. The coefficients wait for dc_plan_set_step.
bool dc_plan_build(const dc_plan_request *request, dc_pool *pool, dc_placement *placement,
                   dc_error *error);

#endif
